// What the medium does inside a coarse cell, and the causes that several methods have in common.

import { extremes } from "../../linalg/matrix";
import { hasInnerBoundary } from "../../mesh/mesh";
import type { Fix } from "../../multiscale/verdict";
import type { Model, ModelCell } from "../../physics/model";
import type { Suspect } from "./blame";

/** A cell in which κ varies by less than this factor is as good as uniform. */
const UNIFORM = 2;

/** The median of κ over the fine cells. */
export const usualKappa = ({ whole: { kappa } }: Model): number => kappa.toSorted()[kappa.length >> 1];

export const holdsHole = ({ operator: { mesh, reaction } }: ModelCell): boolean =>
  hasInnerBoundary(mesh) || (reaction?.some(Boolean) ?? false);

/** Whether a cell has a hole, a fracture or a κ that varies. */
export function hasFineScale(cell: ModelCell): boolean {
  const { kappa, lines } = cell.operator;
  const [low, high] = extremes(kappa);
  return high >= UNIFORM * low || holdsHole(cell) || (lines?.conductance.some((side) => side.some(Boolean)) ?? false);
}

/** What remains if the medium is not to blame: the error that any coarse grid has. */
export const coarseGrid = (fixes: Fix[]): Suspect => ({
  verdict: "coarse-grid",
  title: "The coarse cells are too large for this solution.",
  message: "The medium is not to blame. The solution curves more within one cell than so few functions can follow.",
  fixes,
});

/** The fix for a method that knows nothing of the medium within a cell, or keeps nothing of it. */
export const TO_MSFEM: Fix[] = [
  { label: "Use MsFEM with bubbles", method: { type: "msfem", edges: "linear", operator: "full", bubbles: true } },
  {
    label: "Use oscillatory MsFEM with bubbles",
    method: { type: "msfem", edges: "oscillatory", operator: "full", bubbles: true },
  },
  {
    label: "Use MsFEM of order 3, with bubbles",
    method: { type: "msfem", edges: "linear", order: 3, operator: "full", bubbles: true },
  },
];
