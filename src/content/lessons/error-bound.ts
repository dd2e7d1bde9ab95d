import { ADAPTED_SLIT, ADAPTED_WAVY, WAVY } from "../scenes/bound";
import { TWIN_CHANNELS } from "../scenes/common";
import { type Steps, showing } from "../views";

export const errorBound: Steps = [
  {
    title: "No fine solution",
    text: "A multiscale method is for problems whose fine solution is out of reach. So here it is switched off, and the error is unknown. Yet one thing is certain: the energy error is at most {bound.energy}.",
    ask: "Choose an oversampled MsFEM. Can you tell that it is better, without the answer?",
    scene: WAVY,
    view: showing(["medium", "solution"], ["method"], { reference: false }),
  },
  {
    title: "A flux that balances",
    text: String.raw`The true flux $q=\kappa\nabla u$ does two things: it balances the source, and it is κ times a gradient. That of $u_H$ does only the second, and jumps across coarse edges. So build a $\hat q$ that does only the first. Agree on one flux through each edge, such that every cell balances, and solve inside each cell with it.`,
    ask: "The inspector has the flux through one edge, from either side. Click other edges: do the two sides ever agree?",
    scene: WAVY,
    view: showing(["solution"], ["inspector"], { reference: false, site: "edge", selection: [0.4, 0.1] }),
  },
  {
    title: "Pythagoras",
    text: String.raw`The two mistakes are orthogonal: $$\begin{aligned}\|\hat q-\kappa\nabla u_H\|^2={}&\|q-\kappa\nabla u_H\|^2\\&+\|\hat q-q\|^2,\end{aligned}$$ with $\|p\|^2=\int|p|^2/\kappa$. The left side is known, and the first term on the right is the squared error. Now the fine solution is on, to check: the bound is {bound.energy}, and the error {errors.energy}.`,
    ask: "Compare the two maps. Does the bound also know where the error is?",
    scene: WAVY,
    view: showing(["map:bound", "map:local-error"], ["method"]),
  },
  {
    title: "Any method, any contrast",
    text: "Nothing in the argument asks how the solution was made. Two channels need two modes per cell, and this CEM basis keeps {scene.method.modes}. With too few the picture still looks plausible, but the bound is not fooled. It is {bound.energy}, and the error is {errors.energy}.",
    ask: "Keep two modes. How close is the bound to the error now?",
    scene: { ...TWIN_CHANNELS, method: { ...TWIN_CHANNELS.method, modes: 1 } },
    view: showing(["solution", "map:bound"], ["method.modes", "contrast"]),
  },
  {
    title: "What is to blame?",
    text: "MsFEM errs in three ways: the local mesh $h$ misses the medium, straight edge data cause layers that oversampling by $d$ removes, and cells of size $H$ miss the solution's shape. An indicator estimates each. From plain hats, {history.count} steps bring the bound to {bound.energy}.",
    ask: "Press Play, and watch the three bars. Why is splitting left to the last?",
    scene: ADAPTED_WAVY,
    view: showing(["step:local-step", "step:layer", "step:size", "solution"], ["method.tolerance"], { frame: 0 }),
  },
  {
    title: "Only where it is needed",
    text: "The indicators are local, so each cell gets its own $h$, $d$ and $H$. At a crack, if any cells need splitting, they are those round the tip. With {dofs.coarse} unknowns the bound is {bound.energy}, and the fine solution was never used.",
    ask: "Loosen the tolerance to 0.5. Is any cell split now?",
    scene: ADAPTED_SLIT,
    view: showing(["solution", "step:size"], ["method.tolerance"], { reference: false }),
  },
];
