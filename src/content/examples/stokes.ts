// Flows past obstacles, and what to see in Jankowiak and Lozinski (2023), Feng, Allaire and Omnes (2022) and Wang (2018).
import type { Part } from "../../core/io/view";
import type { SceneInput } from "../../core/study/scene/load";
import { variant } from "../scenes/methods";
import { disc, rectangle, squares } from "../scenes/shapes";
import { CAVITY, CHANNEL, channelOf, discArray, nineToACell, PUSHED, STIRRED, SWEPT, specks } from "../scenes/stokes";
import { comparing, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

const CR3 = variant("stokes-cr3");
const still = (field: string, part: Part) => ({ field, part, streamlines: false });
const SIDE_BY_SIDE = ["reference", "solution"].map((field) => ({ field, particles: true }));

const OBSTACLES = {
  domain: { size: [2, 1] },
  mesh: { cells: "fitted", coarse: [6, 3], refine: 10 },
  perforations: [
    disc(0.45, 0.52, 0.13),
    disc(0.82, 0.2, 0.09),
    disc(0.86, 0.78, 0.08),
    disc(1.18, 0.47, 0.1),
    disc(1.52, 0.2, 0.07),
    disc(1.6, 0.7, 0.11),
  ],
  problem: CHANNEL,
  method: CR3,
} satisfies SceneInput;

/** A square channel, which fills four panels better than a long one. */
const shortChannel = (id: string, partition: "triangles" | "grid", cells: number): SceneInput => ({
  mesh: { cells: "fitted", partition, coarse: [cells, cells], refine: 36 / cells },
  perforations: [
    disc(0.16, 0.42, 0.05),
    disc(0.38, 0.62, 0.045),
    disc(0.4, 0.15, 0.05),
    disc(0.6, 0.86, 0.05),
    disc(0.62, 0.38, 0.055),
    disc(0.86, 0.62, 0.05),
  ],
  problem: CHANNEL,
  method: variant(id),
});

const specked = (id: string): SceneInput => ({
  ...channelOf(2, 32, "triangles"),
  perforations: specks(32),
  method: variant(id),
});

/** The pillars are squares, so that a fine mesh of 20 × 20 fits them exactly. */
const PILLARS = [
  [2, 3],
  [12, 2],
  [6, 7],
  [16, 8],
  [11, 12],
  [2, 13],
  [7, 16],
  [16, 16],
].map(([i, j]) => rectangle([i / 20, j / 20], [(i + 2) / 20, (j + 2) / 20]));

const pushed = (id: string, changes?: object): SceneInput => ({
  mesh: squares(4, 5),
  perforations: PILLARS,
  problem: PUSHED,
  method: variant(id, changes),
});

export const STOKES_FLOW = pinnedExamples([
  {
    id: "stokes-channel",
    title: "A channel with obstacles",
    note: "Drag an obstacle, or draw another. CR3 follows the fine flow with under a hundredth of its unknowns, and no coarse cell gains or loses fluid.",
    scene: OBSTACLES,
    view: { ...panels(...SIDE_BY_SIDE), selection: [0.59, 0.5] },
  },
  {
    id: "stokes-cavity",
    title: "A cavity with a sliding lid",
    note: "The lid drags the fluid to the right, and it comes back among the pillars. Most of the energy error lies in the two top corners, where the walls' velocity jumps.",
    scene: {
      mesh: { cells: "fitted", ...squares(6, 7) },
      perforations: [disc(0.25, 0.58, 0.06), disc(0.74, 0.42, 0.07), disc(0.42, 0.25, 0.05)],
      problem: CAVITY,
      method: CR3,
    },
    view: { ...panels(...SIDE_BY_SIDE, "map:local-error", "error"), selection: [0.25, 0.58], contours: false },
  },
  {
    id: "stokes-rock",
    title: "The permeability of a rock",
    note: "A unit drop in pressure drives fluid between fifty random grains, and sealed pores are left out. CR3 finds the permeability within 10%. Change the seed for another rock.",
    scene: {
      mesh: squares(6, 12),
      perforations: [{ type: "random", kind: "discs", count: 50, size: [0.03, 0.07], seed: 1 }],
      problem: { type: "stokes", boundary: { left: { pressure: 1 } } },
      method: CR3,
    },
    view: panels(...SIDE_BY_SIDE, still("reference", "pressure"), still("solution", "pressure")),
  },
  {
    id: "stokes-array",
    title: "A periodic array, stirred",
    note: "A force turns the fluid round the centre. On the same coarse grid CR2 misses nearly all of that flow, and CR3 has under half its error in L².",
    scene: nineToACell("stokes-cr3"),
    view: comparing(["fine", "stokes-cr2", "stokes-cr3"]),
  },
  {
    id: "stokes-through-a-cell",
    title: "Round the corners, or through the pores",
    note: "CR2's flow from the left side of a cell to the right mostly slips round its corners. Change the weights to CR3, and over five times as much passes between the discs.",
    scene: nineToACell("stokes-cr2"),
    view: { ...panels("stage:through"), selection: [0.5, 0.5], camera: { zoom: 2.6 }, controls: ["method.weights"] },
  },
  {
    id: "stokes-error-against-h",
    title: "CR2 and CR3 against H",
    note: "CR3's error falls with H. CR2's stays above 60% until the cells are smaller than the period ε.",
    scene: { ...discArray(6), mesh: squares(6, 8), problem: STIRRED, method: CR3 },
    view: sweeping(
      { coarse: "2, 3, 4, 6, 8, 12" },
      { methods: ["stokes-cr2", "stokes-cr3"], y: "errors.l2", marks: [{ at: 6, label: "H = ε" }] },
    ),
  },
  {
    id: "stokes-pressures",
    title: "Two pressures, and a jump",
    note: "The coarse pressure is a constant per cell, and the basis functions' own pressures improve it. The velocity jumps across the selected edge, but three moments of that jump vanish.",
    scene: shortChannel("stokes-cr3", "grid", 4),
    view: {
      ...panels(
        still("solution", "coarsePressure"),
        still("solution", "pressure"),
        { field: "solution", part: "x" },
        still("reference", "pressure"),
      ),
      site: "edge",
      selection: [0.5, 0.375],
    },
  },
  {
    id: "stokes-basis",
    title: "The basis of one triangle",
    note: "CR4_high has four functions on each edge and two inside the cell. Step through them: each is a Stokes flow with its own pressure. Click an edge to see both halves of its four.",
    scene: shortChannel("stokes-cr4-high", "triangles", 2),
    view: {
      panels: ["stage:basis", "stage:bubbles"].flatMap((field) => [{ field }, { field, part: "pressure" as const }]),
      selection: [0.45, 0.62],
      camera: { center: [0.25, 0.75], zoom: 1.9 },
    },
  },
  {
    id: "stokes-weights",
    title: "More weights on the coarsest grid",
    note: "CR3's third weight about halves CR2's error in L², and CR4's fourth adds little. Order 2 halves it again. Choose Errors to hold each against the fine flow.",
    scene: specked("stokes-cr3"),
    view: comparing(["stokes-cr2", "stokes-cr3", "stokes-cr4", "stokes-cr-high-n"]),
  },
  {
    id: "stokes-tilted-pressure",
    title: "Steps or tilted planes",
    note: "CR4_high's coarse pressure is a plane on each cell. Change the method to CR4, and it becomes steps, while the velocity and the full pressure stay as they are.",
    scene: shortChannel("stokes-cr4-high", "triangles", 2),
    view: {
      ...panels(
        still("solution", "coarsePressure"),
        still("solution", "pressure"),
        "solution",
        still("reference", "pressure"),
      ),
      controls: ["method"],
    },
  },
  {
    id: "stokes-weights-against-unknowns",
    title: "More weights, or more cells",
    note: "Every method gains from a finer grid, but CR3 on one grid beats CR2 on the next, with fewer unknowns. Plot against the coarse cells to see the rates.",
    scene: specked("stokes-cr3"),
    view: sweeping(
      { coarse: "2, 4, 8" },
      { methods: ["stokes-cr2", "stokes-cr3", "stokes-cr4", "stokes-cr-high-n"], x: "dofs.coarse", y: "errors.l2" },
    ),
  },
  {
    id: "stokes-snapshots-to-basis",
    title: "From snapshots to a Stokes basis",
    note: "A snapshot, a mode, its product with χ, and that product extended into the cells as a Stokes flow. The obstacles lift λ₁ off zero.",
    scene: pushed("gmsfem-perf-stokes", { modes: 2 }),
    view: {
      ...panels("stage:snapshots", "stage:modes", "stage:products", "stage:basis"),
      selection: [0.5, 0.5],
      camera: { zoom: 1.8 },
    },
  },
  {
    id: "stokes-online",
    title: "Online enrichment of a flow",
    note: "Press Play. Each step adds local flows at the nodes with the largest residuals, and six steps divide the error by more than a hundred.",
    scene: pushed("stokes-online-residual"),
    view: {
      ...panels("step:indicator", "solution", "step:added", "error"),
      frame: 0,
      contours: false,
      selection: [0.5, 0.5],
    },
  },
  {
    id: "stokes-online-against-offline",
    title: "Online against offline flows",
    note: "Offline modes know nothing of the force. With fewer unknowns, each online method leaves under a hundredth of their error.",
    scene: pushed("stokes-online-uniform", { iterations: 2 }),
    view: comparing(
      [
        "stokes-randomized",
        variant("stokes-online-uniform", { iterations: 2 }),
        "stokes-online-residual",
        "stokes-online-eigen",
      ],
      { show: "error" },
    ),
  },
  {
    id: "stokes-dg-seams",
    title: "Seams that fade, and mass that stays",
    note: "With 8, 16 and 32 modes per cell the coarse grid fades from the flow. However few the modes, no cell gains or loses fluid.",
    scene: {
      mesh: squares(5, 8),
      perforations: PILLARS,
      problem: { ...SWEPT, elements: "p2-p0" },
      method: variant("dg-gmsfem-stokes"),
    },
    view: {
      ...comparing([...[8, 16, 32].map((modes) => variant("dg-gmsfem-stokes", { modes })), "fine"], {
        streamlines: false,
      }),
      grid: false,
      contours: false,
    },
  },
]);
