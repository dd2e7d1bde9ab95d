import * as z from "zod";
import { type Cost, cellsOf, factorCost, nodesPerCell, type Sizes, total } from "../cost";
import { defineMethod } from "../method";

export function hatsCost(sizes: Sizes): Cost {
  const cell = factorCost(sizes.refine + 1, sizes.refine + 1);
  const nodes = cellsOf(sizes) * nodesPerCell(sizes);
  return total(factorCost(...sizes.coarse), {
    bytes: cell.bytes + 100 * nodes,
    work: cellsOf(sizes) * cell.work + 3000 * nodes,
  });
}

export const fine = defineMethod({
  label: "Fine grid only",
  summary: "The reference solution alone: linear or bilinear elements on every fine cell.",
  options: z.strictObject({ type: z.literal("fine") }),
  cost: () => ({ bytes: 0, work: 0 }),
});

export const fem = defineMethod({
  label: "Coarse FEM",
  summary: "Ordinary hats on the coarse grid, which know nothing of the medium.",
  options: z.strictObject({ type: z.literal("fem") }),
  inspects: "node",
  cost: hatsCost,
  load: async () => (await import("./solvers")).femSolver,
});

export const msfem = defineMethod({
  label: "MsFEM",
  summary: "Hats on the coarse edges that solve the equation inside each cell.",
  citation: "T. Y. Hou and X.-H. Wu, J. Comput. Phys. 134 (1997)",
  options: z.strictObject({ type: z.literal("msfem") }),
  inspects: "node",
  cost: hatsCost,
  load: async () => (await import("./solvers")).msfemSolver,
});
