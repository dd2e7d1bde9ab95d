// Chooses the preconditioner of a model's error equation.
import type { Pause } from "../../linalg/cholesky";
import { diagonalOf } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { Multigrid } from "../../linalg/multigrid/multigrid";
import { type Preconditioned, schwarz } from "../../linalg/schwarz/schwarz";
import type { Model } from "../../physics/model";
import { formsOf, fullOperator, naturalStiffness } from "../../physics/operator";
import { productOf } from "../../scene/axes";
import { rolesIn } from "../../solvers/reference";

/** Multigrid slows down where cells, as κ sees them, are this many times longer than they are wide. */
const STRETCHED = 16;
/** A box keeps at least this share of its usual cells along each axis, so that its walls leave something between them. */
const NARROWEST = 0.375;

export const isDefinite = ({ whole }: Model): boolean => formsOf(whole).symmetry === "definite";

function sidesOf({ mesh: { dimension, spacing }, grid, kept }: Model): number[] {
  return spacing ?? grid.size.map(() => (productOf(grid.size) / kept.length) ** (1 / dimension));
}

/** For each axis, how many cells a box should have along it to look square to κ, as a multiple of the usual count. */
function stretchOf(model: Model): number[] {
  const { kappa, tensor } = model.whole;
  const reach = sidesOf(model).map(
    (side, d) => Math.sqrt(tensor ? sum(tensor[d].map((own, c) => own / kappa[c])) : 1) / side,
  );
  const unit = Math.min(productOf(reach) ** (1 / reach.length), Math.min(...reach) / NARROWEST);
  return reach.map((own) => own / unit);
}

/** The model's matrix and preconditioner. Multigrid is the cheapest, but is for one unknown of a definite problem. */
export function preconditioned(model: Model, pause: Pause): Promise<Preconditioned> {
  const { whole, components, mesh } = model;
  const [matrix, roles, definite, stretch] = [fullOperator(whole), rolesIn(model), isDefinite(model), stretchOf(model)];
  if (definite && components === 1 && Math.max(...stretch) < STRETCHED * Math.min(...stretch))
    return Multigrid.of(matrix, roles, pause);
  const [{ dimension }, units] = [mesh, sidesOf(model).map((side, d) => side * stretch[d])];
  const points = mesh.points.map((x, k) => x / units[k % dimension]);
  return schwarz(matrix, roles, { dimension, components, points }, definite, pause);
}

/** The diagonal of the model's energy, and 0 at held unknowns. */
export const diagonalIn = ({ whole }: Model): Float64Array =>
  diagonalOf(naturalStiffness(whole)).map((entry, k) => (whole.fixed[k] ? 0 : entry));
