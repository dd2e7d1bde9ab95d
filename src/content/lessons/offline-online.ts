import { TWIN_CHANNELS } from "../scenes/common";
import { type Steps, showing } from "../views";

const scene = { ...TWIN_CHANNELS, method: { type: "gmsfem", modes: 5 } };
const spot = { ...scene, problem: { ...scene.problem, source: "100*exp(-((x-0.7)^2 + (y-0.7)^2)/0.02)" } };
const [moved, ...others] = [...scene.medium.features].reverse();

export const offlineOnline: Steps = [
  {
    title: "Offline: build the basis",
    text: String.raw`Offline, we solve a small problem around each coarse node, collect the results as the columns of $\Psi$, and factor $\Psi^{\mathsf T}\!A\Psi$. That took {seconds.offline}, and shrank {dofs.fine} unknowns to {dofs.coarse}. Each small problem sees only its own four cells, so they run in parallel.`,
    ask: "Click other nodes to see their functions. Which of them feel a channel?",
    scene,
    view: showing(["medium", "stage:basis"], ["method.modes"]),
  },
  {
    title: "Online: a new source",
    text: String.raw`The basis never saw the source, so a new $f$ needs only the small system $\Psi^{\mathsf T}\!A\Psi\,c=\Psi^{\mathsf T}b$ and the sum $u=\Psi c$. That took {seconds.online}, with an error of {errors.energy}.`,
    ask: "Type another source. How long does the offline stage take now?",
    scene: spot,
    view: showing(["medium", "solution"], ["problem.source"]),
  },
  {
    title: "A local change has a local cost",
    text: "We have moved the inclusion at the upper left. Only the nodes whose cells a shape has left or entered need new functions. After the last change, the offline stage took {seconds.offline}.",
    ask: "Drag it yourself, then drag a long channel. Which keeps up better, and why?",
    scene: {
      ...spot,
      medium: {
        ...scene.medium,
        features: [...others.reverse(), { ...moved, shape: { ...moved.shape, center: [0.19, 0.78] } }],
      },
    },
    view: showing(["medium", "solution"], ["contrast"]),
  },
];
