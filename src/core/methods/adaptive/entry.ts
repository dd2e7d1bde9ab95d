import * as z from "zod";
import { gridOf, isRegular } from "../../mesh/grid";
import { defineMethod } from "../../multiscale/method";
import type { Geometry } from "../../scene/geometry";
import { amountOption, choiceOption, countOption, formulasOption, scaleOption } from "../../scene/options";
import { coordinate } from "../../scene/values";
import { cellsOf, factorCost, nodesPerCell } from "../../solvers/cost";

const options = z.strictObject({
  type: z.literal("adaptive"),
  tolerance: scaleOption(0.1, [1e-6, 10], {
    label: "Tolerance",
    help: "It stops once the energy error is guaranteed to be below this.",
    range: [0.02, 1],
  }),
  period: formulasOption(
    [0, 0],
    { label: "Period ε", help: "The medium's scale along x and y, and a layer's width. 0 takes a quarter of a cell." },
    coordinate,
  ),
  iterations: countOption(10, { label: "Steps", help: "The most that it may take.", range: [0, 20], most: 60 }),
  splits: countOption(3, {
    label: "Splits",
    help: "How often a coarse cell may be halved, while its fine cells divide by two.",
    range: [0, 4],
    most: 6,
    advanced: true,
  }),
  marking: amountOption(0.5, [0, 1], {
    label: "Marking γ",
    help: "A cell is refined if its indicator is at least this share of the largest.",
    range: [0, 1],
    advanced: true,
  }),
  equilibration: choiceOption({
    label: "Equilibration",
    help: "Take the smaller of the universal and the weighted bound, or the universal one alone.",
    choices: { sharpest: "Sharpest", universal: "Universal" },
    advanced: true,
  }),
});

export type AdaptiveOptions = z.output<typeof options>;

/** The scene's mesh with each coarse cell halved as often as it may be. A field on it can jump wherever a cell may end. */
export type HalvedMesh = Geometry["mesh"] & { halvings?: number };

/** A cell keeps at least this many fine cells along a side. */
const SMALLEST = 2;

function halvedMesh(scene: Geometry, { splits }: AdaptiveOptions): HalvedMesh {
  const { coarse, fine } = gridOf(scene);
  const divides = (parts: number) =>
    coarse.every((count, d) => fine[d] % (parts * count) === 0 && fine[d] >= SMALLEST * parts * count);
  let halvings = 0;
  while (halvings < splits && divides(2 << halvings)) halvings++;
  return { ...scene.mesh, coarse: [coarse[0] << halvings, coarse[1] << halvings], fine, halvings };
}

export const adaptive = defineMethod({
  label: "Adaptive MsFEM",
  family: "MsFEM",
  summary: "Chooses each cell's size, oversampling and local mesh, until a guaranteed error bound meets the tolerance.",
  citation: "L. Chamoin and F. Legoll, Comput. Methods Appl. Mech. Engrg. 336 (2018)",
  options,
  variants: { "msfem-adaptive-cre": { label: "MsFEM, adaptive", options: {} } },
  objection({ problem, transient, nonlinear, fractured, mesh }) {
    if (problem !== "diffusion" || transient || nonlinear) return "its error bound is for steady linear diffusion";
    if (fractured) return "its boxes cannot see a fracture";
    return isRegular(mesh) && (mesh.partition ?? "grid") === "grid"
      ? undefined
      : "it splits rectangles of a regular fine grid";
  },
  mesh: halvedMesh,
  inspects: "cell",
  findsBound: true,
  cost(sizes, { iterations, splits }) {
    const nodes = cellsOf(sizes) * nodesPerCell(sizes);
    const smallest = cellsOf(sizes) * Math.min(4 ** splits, Math.ceil(sizes.refine / SMALLEST) ** 2);
    const box = factorCost(2 * sizes.refine + 1, 2 * sizes.refine + 1);
    return {
      bytes: box.bytes + (400 + 100 * Math.min(iterations, 20)) * nodes + 9000 * smallest,
      // Most runs meet their tolerance in under ten steps.
      work: (Math.min(iterations, 10) + 1) * (cellsOf(sizes) * box.work + 4e4 * nodes + 1e5 * smallest),
    };
  },
  load: async () => (await import("./solver")).adaptiveSolver,
});
