import { basisOnCell } from "../../fem/basis";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";

/** The von Mises stress at the centre of each fine cell. Plane strain adds the stress λ div u across the plane. */
export function vonMises({ cells: coarseCells, whole }: Model, u: Float64Array): Float64Array {
  const stress = new Float64Array(whole.kappa.length);
  const mu = formsOf(whole).moduli(whole).shear;
  for (const { cells, operator, offset } of coarseCells) {
    const { starts, unknowns } = operator.mesh.cells;
    for (let c = 0; c < cells.length; c++) {
      const [{ functions }] = basisOnCell(operator.mesh, c, "centre");
      let [xx, yy, shear] = [0, 0, 0];
      for (let i = 0; i < functions.length; i++) {
        const { gradient } = functions[i];
        const at = offset + 2 * unknowns[starts[c] + i];
        xx += gradient[0] * u[at];
        yy += gradient[1] * u[at + 1];
        shear += gradient[1] * u[at] + gradient[0] * u[at + 1];
      }
      // Only differences of the normal stresses count, so λ drops out.
      stress[cells[c]] = mu * operator.kappa[c] * Math.sqrt(4 * (xx * xx - xx * yy + yy * yy) + 3 * shear * shear);
    }
  }
  return stress;
}
