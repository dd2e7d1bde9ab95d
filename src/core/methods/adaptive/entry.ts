import { gridOf, isRegular } from "../../mesh/grid";
import { defineMethod } from "../../multiscale/method";
import { BOUND, ITERATIONS, JUMPS } from "../../physics/quantities";
import type { Geometry } from "../../scene/geometry";
import { cellsOf, factorCost, nodeCount } from "../../solvers/cost";
import { type AdaptiveOptions, adaptiveOptions, type HalvedMesh } from "./options";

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
  options: adaptiveOptions,
  variants: { "msfem-adaptive-cre": { label: "MsFEM, adaptive", options: {} } },
  lines: { "msfem-adaptive-cre": "Each step refines whichever source of error the bound finds largest." },
  objection({ equation, transient, nonlinear, fractured, mesh }) {
    if (!equation.pureDiffusion || transient || nonlinear) return "its error bound is for steady linear diffusion";
    if (fractured) return "its boxes cannot see a fracture";
    return isRegular(mesh) && (mesh.partition ?? "grid") === "grid"
      ? undefined
      : "it splits rectangles of a regular fine grid";
  },
  mesh: halvedMesh,
  dimensions: [2],
  inspects: () => ["cell"],
  findsBound: true,
  errorTolerance: ({ tolerance }) => tolerance,
  quantities: [...JUMPS, BOUND, ...ITERATIONS],
  cost(sizes, { iterations, splits }) {
    const nodes = nodeCount(sizes);
    const smallest = cellsOf(sizes) * Math.min(4 ** splits, Math.ceil(sizes.refine / SMALLEST) ** 2);
    const box = factorCost([2 * sizes.refine + 1, 2 * sizes.refine + 1]);
    return {
      bytes: box.bytes + (400 + 100 * Math.min(iterations, 20)) * nodes + 9000 * smallest,
      // Most runs meet their tolerance in under ten steps.
      work: (Math.min(iterations, 10) + 1) * (cellsOf(sizes) * box.work + 4e4 * nodes + 1e5 * smallest),
    };
  },
  load: async () => (await import("./solver")).adaptiveSolver,
});
