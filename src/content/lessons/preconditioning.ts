import { mediumA, plus, schwarz } from "../scenes/channel";
import { type Steps, showing } from "../views";

const sceneWith = (contrast: number, modes: object) => ({ ...mediumA(contrast), method: schwarz(modes) });
const ONE = { modes: 1 };
/** The same step throughout, so that its errors compare. */
const WATCHED = { frame: 20 };

export const preconditioning: Steps = [
  {
    title: "Two levels",
    text: "Now we want the fine solution itself, by conjugate gradients. Each step solves on every coarse cell, grown a little, and once on the coarse grid. The first removes rough error and the second smooth error. At this low contrast the condition number is {history.condition}, and {history.count} steps gain ten digits.",
    ask: "Press Play. Then change the overlap: what does a wider one buy?",
    scene: sceneWith(3, ONE),
    view: showing(["medium", "error"], ["method.overlap"], { frame: 3 }),
  },
  {
    title: "Contrast stalls it",
    text: "At a contrast of {scene.parameters.contrast} the condition number is {history.condition}, and it takes {history.count} steps. The error that lingers is flat along each channel. No cell holds a whole channel, and one function per node cannot move two neighbouring channels apart.",
    ask: "Divide the contrast by a hundred. What happens to the condition number?",
    scene: sceneWith(1e6, ONE),
    view: showing(["medium", "error"], ["parameters.contrast"], WATCHED),
  },
  {
    title: "The modes know that error",
    text: String.raw`Where two channels pass a node, a mode that is high on one and low on the other has a tiny eigenvalue. The marked node has $\lambda_2$ = {inspect.eigenvalues.1} and $\lambda_3$ = {inspect.eigenvalues.2}. The condition number is bounded by a multiple of $1/\lambda$, for the smallest $\lambda$ that the coarse space leaves out.`,
    ask: "Click other nodes. Which have a second small eigenvalue?",
    scene: sceneWith(1e6, ONE),
    view: showing(["medium", "stage:modes"], ["inspector"], {
      selection: [0.5, 0.3],
      functionIndex: 1,
      camera: { center: [0.5, 0.35], zoom: 1.5 },
      timelineChart: false,
    }),
  },
  {
    title: "Put them in the coarse space",
    text: "One function per node made a coarse space of 121. This one holds every mode below the gap, and has {dofs.coarse}. The condition number is {history.condition}, and it takes {history.count} steps. Neither grows with the contrast any more.",
    ask: "Add modes above the gap. Is a more accurate coarse space a much better preconditioner?",
    scene: sceneWith(1e6, plus(0)),
    view: showing(["medium", "error"], ["parameters.contrast", "method.spareModes"], WATCHED),
  },
];
