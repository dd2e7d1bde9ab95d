import type { ViewInput } from "../../core/io/view";
import { grids } from "../scenes/shapes";
import { COARSE_Q1, duct, waveCem } from "../scenes/wave";
import { cutAt, panels, type Steps, showing } from "../views";

const alongTheDuct = (controls: string[]): ViewInput =>
  showing(["reference", "solution"], controls, { cut: cutAt(0.54), contours: false });

const decay = (controls: string[]): ViewInput => ({
  ...panels({ field: "stage:unlocalised", part: "modulus", logarithmic: true }, "solution"),
  selection: [0.45, 0.55],
  contours: false,
  controls,
});

export const pollution: Steps = [
  {
    title: "Six cells to a wavelength",
    text: "The wave $u = e^{ikx}$ enters on the left and leaves on the right. With $kH = 1$ a wavelength spans about six coarse cells, and bilinear elements follow it fairly well: the $L^2$ error is {errors.l2}.",
    ask: "Follow the cut from left to right. Where do the two curves part?",
    scene: { ...duct(8), mesh: grids(8, 96), method: COARSE_Q1 },
    view: alongTheDuct(["problem.wavenumber"]),
  },
  {
    title: "The same six cells, more waves",
    text: "Now $k$ is four times as large and the cells a quarter as wide, so each wave is drawn as well as before. Yet the error is {errors.l2}. The coarse wave is too long by a share $(kH)^2/24$, and the gap adds up from crest to crest. That is pollution.",
    ask: "The phase error at the far end is about $k^3H^2/24$. How must $H$ shrink with $k$ to hold it?",
    scene: { ...duct(32), mesh: grids(32, 96), method: COARSE_Q1 },
    view: alongTheDuct(["problem.wavenumber"]),
  },
  {
    title: "A basis that knows the wave",
    text: "CEM's basis functions solve the Helmholtz equation on patches of the fine grid, so they carry the fine wavelength. With cells four times as wide, and {dofs.coarse} unknowns, the error is {errors.l2}.",
    ask: "Take one layer away, then add two. What does each layer gain?",
    scene: { ...duct(32), mesh: grids(8, 96), method: waveCem(2) },
    view: alongTheDuct(["method.layers"]),
  },
  {
    title: "Why it can be local",
    text: String.raw`A wave reaches everywhere, but a basis function dies away within a few cells if the penalty on each cell's modes outweighs $k^2$. That holds while $\rho = k^2/\tilde\kappa = (kH)^2/24$ is below 1. At $k = 32$ it is 2/3, and $k$ is now {scene.problem.wavenumber}.`,
    ask: String.raw`Raise $k$ slowly. $\rho$ reaches 1 at $k = 39$: what happens to the picture?`,
    scene: { ...duct(32), mesh: grids(8, 96), method: waveCem(2) },
    view: decay(["problem.wavenumber"]),
  },
  {
    title: "Cells too large for the wave",
    text: "At $k = 54$ a cell is wider than a wavelength. With four modes the basis function radiates, and the patch cuts off a wave in full swing. More modes, under a stronger penalty, make it decay again. The error is {errors.l2}.",
    ask: "Add a layer. Then set the modes to Auto instead. Which helps?",
    scene: { ...duct(54), mesh: grids(8, 96), method: waveCem(2) },
    view: decay(["method.layers", "method.modes"]),
  },
];
