import { basisOnCell } from "../../fem/basis";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";

/** The von Mises stress at the centre of each fine cell. Plane strain adds the stress λ div u across the plane. */
export function vonMises({ cells: coarseCells, whole }: Model, u: Float64Array): Float64Array {
  const stress = new Float64Array(whole.kappa.length);
  const mu = formsOf(whole).moduli(whole).shear;
  const [{ dimension }, gradient] = [whole.mesh, new Float64Array(9)];
  for (const { cells, operator, offset } of coarseCells) {
    const { starts, unknowns } = operator.mesh.cells;
    for (let c = 0; c < cells.length; c++) {
      const [{ functions }] = basisOnCell(operator.mesh, c, "centre");
      gradient.fill(0);
      for (let i = 0; i < functions.length; i++) {
        const at = offset + dimension * unknowns[starts[c] + i];
        for (let a = 0; a < dimension; a++)
          for (let d = 0; d < dimension; d++) gradient[3 * a + d] += functions[i].gradient[d] * u[at + a];
      }
      const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = gradient;
      // Only differences of the normal stresses count, so λ drops out.
      const normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2;
      const shear = (xy + yx) ** 2 + (xz + zx) ** 2 + (yz + zy) ** 2;
      stress[cells[c]] = mu * operator.kappa[c] * Math.sqrt(2 * normal + 3 * shear);
    }
  }
  return stress;
}
