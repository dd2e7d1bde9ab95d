// What to see in chapter 3 of Wang (2018), and stiff fibres in an elastic body.
import type { ViewInput } from "../../core/io/view";
import { solvedBy, variant } from "../scenes/methods";
import { squares } from "../scenes/shapes";
import { FIBRES, HOLED, PULLED, SPOT } from "../scenes/wang";
import { comparing, ENRICHMENT_PANELS, panels } from "../views";
import { pinnedExamples } from "./example";

const stressOf = (field: string) => ({ field, part: "stress" as const, logarithmic: true });

/** The node at (0.5, 0.5), with a hole in its neighbourhood. */
const CENTRE: ViewInput = { selection: [0.5, 0.5], camera: { zoom: 3 } };

const ONLINE = ["online-uniform", "online-adaptive-residual", "online-adaptive-eigen"];

export const ONLINE_ENRICHMENT = pinnedExamples([
  {
    id: "holes-snapshots-to-basis",
    title: "From snapshots to a basis function",
    note: "A snapshot, a mode, the hat, and their product. Holes held at zero lift λ₁ off zero; let no flux cross them, and it drops to 0.",
    scene: solvedBy(HOLED, "gmsfem-perf"),
    view: {
      ...panels({ field: "stage:snapshots", logarithmic: true }, "stage:modes", "stage:partition", "stage:basis"),
      ...CENTRE,
    },
  },
  {
    id: "holes-random-snapshots",
    title: "Nine random snapshots in place of 87",
    note: "Random data on a wider outline are smooth by the time they arrive. The error is about that of all harmonic snapshots.",
    scene: solvedBy(HOLED, "randomized-snapshots"),
    view: {
      ...panels("stage:snapshots", "stage:modes", "stage:partition", "stage:basis"),
      ...CENTRE,
      functionIndex: 1,
    },
  },
  {
    id: "online-adaptive",
    title: "Enrichment, step by step",
    note: "Press Play. The first steps mark a few nodes at the source, and later ones follow the error outwards.",
    scene: { ...HOLED, problem: SPOT, method: variant("online-adaptive-residual") },
    view: { ...ENRICHMENT_PANELS, frame: 0, selection: [0.25, 0.25] },
  },
  {
    id: "online-against-offline",
    title: "Online against offline",
    note: "For about the same unknowns, four offline modes leave an error over a hundred times that of any online method.",
    scene: { ...HOLED, mesh: squares(8, 8), method: variant("online-uniform") },
    view: comparing(["gmsfem-perf", ...ONLINE], { show: "error" }),
  },
  {
    id: "online-elastic-holes",
    title: "A plate pinned by its holes",
    note: "The load hangs on the clamped rims, where the stress peaks. The offline basis falls well short of those peaks. Press Play: two iterations find them.",
    scene: {
      ...HOLED,
      mesh: squares(8, 10),
      problem: PULLED,
      method: variant("online-uniform", { iterations: 2 }),
    },
    view: {
      ...panels({ field: "solution", part: "stress" }, { field: "reference", part: "stress" }),
      frame: 0,
      contours: false,
    },
  },
]);

export const ELASTIC_GMSFEM = pinnedExamples([
  {
    id: "elastic-fibres",
    title: "Stiff fibres in a beam",
    note: "The fibres carry the stress. Two of them pass the selected node, and each can shift and turn: six small eigenvalues.",
    scene: { ...FIBRES, method: { type: "gmsfem", modes: 8 } },
    view: { ...panels(stressOf("solution"), "stage:modes"), selection: [0.3, 0.4], functionIndex: 3, contours: false },
  },
  {
    id: "elastic-fibres-locked",
    title: "Fibres that cannot slide",
    note: "With the rigid motions alone, neighbouring fibres are tied together, and the beam sags too little. Raise the modes.",
    scene: { ...FIBRES, method: { type: "gmsfem", modes: 3 } },
    view: { ...panels(...["solution", "reference"].map(stressOf)), selection: [0.3, 0.4], contours: false },
  },
]);
