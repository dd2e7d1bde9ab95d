// Tracers among holes, and what to see in chapter 5 of Wang (2018).
import type { SceneInput } from "../../core/study/scene/load";
import { variant } from "../scenes/methods";
import { squares } from "../scenes/shapes";
import { CIRCLES, DIPOLE } from "../scenes/wang";
import { showing } from "../views";
import { pinnedExamples } from "./example";

const HOLED = { mesh: squares(10, 6), perforations: CIRCLES } satisfies SceneInput;
const dipole = (id: string, changes?: object): SceneInput => ({
  ...HOLED,
  problem: DIPOLE,
  method: variant(id, changes),
});
const DIFFUSIVE = "mixed-pg-transport-diffusive";

export const MIXED = pinnedExamples([
  {
    id: "stokes-tracer",
    title: "Dye among pillars",
    note: "The fluid sticks to the pillars, so the dye races through the gaps and is slow to fill the wakes behind them. Press Play, or drag a pillar.",
    scene: {
      ...HOLED,
      problem: { type: "transport", flow: "stokes", endTime: 1.2, steps: 24 },
      method: { type: "fine" },
    },
    view: showing(["velocity", "reference"], ["problem.diffusivity"], { grid: false, frame: 10 }),
  },
  {
    id: "mixed-interior",
    title: "Interior modes sharpen a plume",
    note: "Set the interior modes to 0: each cell then has one value, and the error is over 25%, though the cells' means are right within 2%. Four modes bring it to about 6%.",
    scene: dipole("transport-interior-basis"),
    view: showing(["velocity", "error", "solution", "reference"], ["method.interiorModes", "method.modes"], {
      selection: [0.35, 0.65],
    }),
  },
  {
    id: "mixed-first-mode",
    title: "One flux for each edge",
    note: "A uniform flux through each coarse edge gets the cells' means within 5%. Make the first mode the lowest eigenmode, which may carry almost nothing across, and their error passes 100%.",
    scene: dipole(DIFFUSIVE, { modes: 1 }),
    view: showing(["stage:basis", "stage:test", "solution", "reference"], ["method.firstMode", "method.modes"], {
      selection: [0.4, 0.55],
    }),
  },
  {
    id: "mixed-online",
    title: "A basis that never saw the flow",
    note: "These trial fluxes were built for diffusion alone, and by themselves miss over 20% of the flux. One online flux per edge brings that to about 5%. No tracer is lost either way.",
    scene: dipole("transport-diffusion-basis", { enrich: "uniform" }),
    view: showing(["stage:online", "extra:flux", "solution", "reference"], ["method.enrich", "method.builtFor"], {
      selection: [0.4, 0.55],
    }),
  },
]);
