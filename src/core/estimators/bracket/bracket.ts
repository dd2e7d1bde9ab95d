// Two guaranteed bounds on the exact conductivity of the fine cells' medium. No continuous function with the data has
// less energy than the exact solution (Dirichlet's principle), and no balanced flux dissipates less than the exact
// flux with the same total (Thomson's principle).

import { byNode } from "../../fem/components";
import { withPins } from "../../fem/nodal";
import { connectedPieces, diagonalOf, elementSquares } from "../../linalg/elements";
import { asColumn, gather, pickRows, sum } from "../../linalg/matrix";
import { analyse, FIXED, FREE } from "../../linalg/plan";
import { orderingCentres } from "../../mesh/mesh";
import { labelsIn } from "../../mesh/partition";
import { cellEnergies } from "../../physics/fields";
import { type Drop, unitAt } from "../../physics/fluxes/drop";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { solveConduction } from "../../solvers/refinement";
import { type Network, networkOf } from "./networks";

export interface Bracket {
  conductivity: [lower: number, upper: number];
  /** How far the two energies differ on each coarse cell. */
  gaps: Float64Array;
}

/** Both ends move outwards by this share. The error of a solve enters them squared, so this is ample for rounding. */
const MARGIN = 1e-10;

/** What each element dissipates under a unit drop. */
async function dissipation({ mesh, grid }: Model, { matrix, owners, ends }: Network, { pause }: Context) {
  const { pattern } = matrix;
  const { count, piece } = connectedPieces(pattern);
  const reached = new Uint8Array(count);
  for (let i = 0; i < ends.length; i++) if (ends[i] >= 0) reached[piece[i]] |= 1 << ends[i];
  if (!reached.includes(3)) return new Float64Array(owners.length);
  const held = Uint8Array.from(ends, (end) => (end < 0 ? FREE : FIXED));
  // Cells that touch the others only at corners exchange no flux with them, and float.
  const roles = withPins(pattern, held, undefined, diagonalOf(matrix));
  const plan = () => analyse(pattern, pickRows(byNode(orderingCentres(mesh), mesh.dimension), owners).data, roles);
  const lift = Float64Array.from(ends, (end) => Math.max(0, end));
  const load = new Float64Array(lift.length);
  const potential = await solveConduction({ roles, shape: grid.fine, plan }, matrix, { load, lift }, pause);
  return elementSquares(matrix, asColumn(potential), true);
}

/** `field` is a continuous function on the model's cells that has the drop's data. */
export async function bracketOf(model: Model, drop: Drop, field: Float64Array, context: Context) {
  const network = networkOf(model, drop.ends);
  if (!network) return undefined;
  context.announce("Bounds on the conductivity");
  const [energies, parts] = [cellEnergies(model, unitAt(drop, field, 1)), await dissipation(model, network, context)];
  const [labels, gaps] = [gather(labelsIn(model.partition), network.owners), energies.slice()];
  for (let k = 0; k < parts.length; k++) gaps[labels[k]] -= parts[k];
  const [lower, upper] = [parts, energies].map((each) => drop.slenderness * Math.max(0, sum(each)));
  const bracket: Bracket = { conductivity: [(1 - MARGIN) * lower, (1 + MARGIN) * upper], gaps: gaps.map(Math.abs) };
  return bracket;
}
