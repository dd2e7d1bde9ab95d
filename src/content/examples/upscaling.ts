import { bandLimited, nestedWaves, obliqueLayers } from "../papers/efendiev/media";
import { solvedBy, variant } from "../scenes/methods";
import { type Pair, squares } from "../scenes/shapes";
import { comparing, panels } from "../views";
import { pinnedExamples } from "./example";

const BLOCKS = { ...obliqueLayers(0.2), mesh: squares(5, 24) };
const BLOCK_VIEW = {
  selection: [0.5, 0.5] as Pair,
  ...panels("medium", "stage:fluctuation", "solution", "error"),
  controls: ["method.conditions", "method.margin"],
};

export const UPSCALING = pinnedExamples([
  {
    id: "correctors",
    title: "Homogenization, with correctors",
    note: "The homogenized solution has the right values but no oscillation, so its gradient is far off. The correctors put the oscillation back.",
    scene: {
      ...obliqueLayers(1 / 8),
      mesh: squares(16, 12),
      method: variant("homogenized-correctors", { period: ["eps", "eps"] }),
    },
    view: { ...panels("medium", "stage:homogenized", "solution", "error"), controls: ["method.correctors"] },
  },
  {
    id: "reiterated",
    title: "Two periods, homogenized in turn",
    note: "The short period is homogenized at each place in the long one, and then the long one. One constant tensor gives the values to 2%.",
    scene: {
      ...nestedWaves(1 / 4, 1 / 28),
      mesh: squares(16, 14),
      method: variant("homogenized-reiterated", { period: ["eps1", "eps1"], inner: ["eps2", "eps2"], samples: 8 }),
    },
    view: { ...panels("medium", "solution", "reference", "error"), controls: ["method.samples"] },
  },
  {
    id: "three-conditions",
    title: "Three conditions, three tensors",
    note: "Each ellipse is a block's tensor, longest along the layers. The inspector shows that it depends on the local conditions. Widen the margin, and the three merge.",
    scene: solvedBy(BLOCKS, "upscale-dirichlet"),
    view: BLOCK_VIEW,
  },
  {
    id: "three-conditions-oversampled",
    title: "Three conditions, one tensor",
    note: "With a margin of half a block, the three conditions agree to half a percent.",
    scene: solvedBy(BLOCKS, "upscale-os", { margin: 0.5 }),
    view: BLOCK_VIEW,
  },
  {
    id: "upscaled-log-normal",
    title: "Upscaling a log-normal rock",
    note: "A linear pressure all round makes the blocks too permeable, and the pressure too low. Other conditions, or a margin, halve the error in L².",
    scene: { ...bandLimited(8, 128), mesh: squares(8, 16), method: variant("upscale-dirichlet") },
    view: comparing(["upscale-dirichlet", "upscale-periodic", "upscale-noflow", "upscale-os"], { show: "error" }),
  },
  {
    id: "upscaled-fractal",
    title: "Upscaling a fractal rock",
    note: "The medium has every scale and no favoured direction, yet single blocks do: most ellipses are not round.",
    scene: {
      medium: { noise: { type: "power", cells: [128, 128], contrast: 1e4 } },
      mesh: squares(8, 16),
      method: variant("upscale-os"),
    },
    view: { ...BLOCK_VIEW, selection: [0.44, 0.56] },
  },
  {
    id: "upscaled-streaks",
    title: "Upscaling a streaky rock",
    note: "Long thin streaks carry the flow along x and bar it along y, so every block's ellipse lies flat. Judge upscaling in L²: it has no fine gradients, so its energy error is large.",
    scene: {
      medium: { noise: { type: "ellipse", radii: [0.3, 0.01], sigma: 2 } },
      mesh: squares(10, 10),
      method: variant("upscale-noflow"),
    },
    view: { ...BLOCK_VIEW, selection: [0.45, 0.55] },
  },
]);
