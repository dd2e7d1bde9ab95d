import type { ViewInput } from "../../core/io/view";
import type { SceneInput } from "../../core/study/scene/load";
import { type Method, msfem } from "../scenes/methods";
import { squares, TRIANGLES } from "../scenes/shapes";
import { cutAt, panels, type Steps, showing } from "../views";

const wind = (method: Method): SceneInput => ({
  parameters: { alpha: 0.01 },
  mesh: { ...TRIANGLES, ...squares(8, 24) },
  medium: { background: "alpha * (1 + 0.6*cos(2*pi*x/0.06)*sin(2*pi*y/0.06))" },
  problem: { type: "advection-diffusion", velocity: [1, 0.4] },
  method,
});

const CUT = { cut: cutAt(0.44) };

/** The solution's range is locked, since spikes in the outflow corners would take most of its colours. */
const closeUp = (field: string, controls: string[]): ViewInput => ({
  ...CUT,
  ...panels({ field, surface: true }, { field: "solution", range: [0, 1] }),
  controls,
  selection: [0.5, 0.44],
  site: "edge",
  camera: { center: [0.5, 0.44], zoom: 1.8, azimuth: -0.25, elevation: 0.35 },
});

export const advection: Steps = [
  {
    title: "Wiggles travel upstream",
    text: String.raw`The flow carries $u$ to the right, where it must drop to zero in a layer of width about $\alpha$. While that is much thinner than a cell, a basis that knows only $\kappa$ cannot draw it, and oscillates instead. Away from the outflow, its $H^1$ error is {errors.h1Inner}.`,
    ask: String.raw`Raise $\alpha$. The wiggles stop near a Péclet number $|b|H/2\alpha$ of 1: at which $\alpha$ is that?`,
    scene: wind({ type: "msfem" }),
    view: showing(["reference", "solution"], ["parameters.alpha"], CUT),
  },
  {
    title: "Stabilize it",
    text: "SUPG adds just enough diffusion along the streamlines. The wiggles go, and the error away from the outflow falls to {errors.h1Inner}. The layer is smeared over a whole cell, though, so over the whole domain it is still {errors.h1Full}.",
    ask: "Follow the cut into the last cell. How wide is the layer in each curve?",
    scene: wind({ type: "msfem", stabilization: "supg" }),
    view: showing(["reference", "solution"], ["parameters.alpha"], CUT),
  },
  {
    title: "Let the basis feel the flow",
    text: "With the advection in the local problems, a basis function is swept downstream, and where the flow dominates it ends in a steep step. Such steps can draw the outflow layer, but they also appear in every other cell, where the true solution has none. Away from the outflow the error is {errors.h1Inner}.",
    ask: String.raw`Raise $\alpha$ and watch the step relax into a hat.`,
    scene: wind(msfem("crouzeix-raviart", { operator: "full" })),
    view: closeUp("stage:basis", ["parameters.alpha"]),
  },
  {
    title: "A bubble cancels the step",
    text: "The bubble is a ramp that gathers the source along the flow, and it ends in the opposite step. With Crouzeix-Raviart edges the two together are smooth inside and sharp at the outflow, with no parameter to tune. The chosen method's errors are {errors.h1Inner} away from the layer and {errors.h1Full} with it.",
    ask: "Try the linear variant with bubbles. Why do its straight edges get in the way of the flow?",
    scene: wind(msfem("crouzeix-raviart", { operator: "full", bubbles: true })),
    view: closeUp("stage:bubble", ["method", "parameters.alpha"]),
  },
];
