// A first-order estimate of what the cells' misplaced outlines do to the solution's energy. It needs no second mesh.

import { asColumn, sum } from "../../linalg/matrix";
import { valuesAtNodes } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { energyDensities, formsOf } from "../../physics/operator";
import { timeOf } from "../../physics/posed";
import { productOf, stridesOf } from "../../scene/axes";
import { isDiffusive } from "../../solvers/fine-cost";

/** κ|∇u|² in each cell of the grid, and 0 in holes. It is given only where u has the least energy, and the cells are boxes. */
export function energiesOnGrid(model: Model, field: Float64Array): Float64Array | undefined {
  const { whole, grid, kept, geometry, components } = model;
  const minimises = components === 1 && isDiffusive(formsOf(whole)) && !timeOf(geometry.problem);
  if (!minimises || geometry.mesh.cells !== "quads") return undefined;
  const [densities, energies] = [
    energyDensities(whole, asColumn(valuesAtNodes(model, field))),
    new Float64Array(productOf(grid.fine)),
  ];
  for (let cell = 0; cell < kept.length; cell++) energies[kept[cell]] = densities[cell];
  return energies;
}

/**
 * The share of the energy that could change if the outlines moved to their true places. An outline that sweeps over
 * a small volume changes the energy by about that volume times the larger density on its two sides (Hadamard's
 * formula). Gains and losses are added here, though most cancel. It says nothing of a gap that opens or closes.
 */
export function shareAtStake(counts: number[], misplaced: Float64Array, energies: Float64Array): number {
  const strides = stridesOf(counts);
  let total = 0;
  for (let cell = 0; cell < misplaced.length; cell++) {
    if (!misplaced[cell]) continue;
    const around = counts.flatMap((count, d) => {
      const index = Math.floor(cell / strides[d]) % count;
      return [index > 0 ? energies[cell - strides[d]] : 0, index + 1 < count ? energies[cell + strides[d]] : 0];
    });
    total += misplaced[cell] * Math.max(energies[cell], ...around);
  }
  return total / sum(energies);
}
