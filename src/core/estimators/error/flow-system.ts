// The saddle matrix [A Bᵀ; B −S] of a Stokes flow, with a block triangular preconditioner (Elman, Silvester and Wathen
// 2014, section 9.2): a multigrid cycle for each component of the velocity, and a diagonal for the pressure.
import type { Fluid } from "../../equations/stokes/fluid";
import { pressureNodes, saddleMatrix, velocityNodes, velocitySize } from "../../equations/stokes/patch";
import { byNode, componentsIn, interleaved } from "../../fem/components";
import type { Pause } from "../../linalg/cholesky";
import { applyStored, written } from "../../linalg/elements";
import { Multigrid } from "../../linalg/multigrid/multigrid";
import type { Preconditioned } from "../../linalg/schwarz/schwarz";

/** A for one component, and each triangle's rows [B −S], which together are a third of its element. */
function blocksOf({ whole }: Fluid) {
  const [{ pattern, write }, count, each] = [
    saddleMatrix(whole),
    velocityNodes(whole.element),
    pressureNodes(whole.element),
  ];
  const [triangles, width] = [pattern.starts.length - 1, 2 * count + each];
  const [element, values] = [new Float64Array(width ** 2), new Float64Array(triangles * count ** 2)];
  const [rows, diagonal] = [new Float64Array(triangles * each * width), new Float64Array(pattern.size)];
  for (let t = 0, next = 0; t < triangles; t++) {
    write(t, element, 0);
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) values[next++] = element[2 * (i * width + j)];
    for (let k = 0; k < each * width; k++) rows[t * each * width + k] = element[2 * count * width + k];
    for (let i = 0; i < width; i++) diagonal[pattern.unknowns[t * width + i]] += Math.abs(element[i * (width + 1)]);
  }
  return { viscous: { pattern: whole.nodes, values }, rows, diagonal, unknowns: pattern.unknowns, width, each };
}

/** `diagonal` has that of A, and then that of the pressure's Schur complement. `multiply` counts given velocities too. */
export async function flowSystem(fluid: Fluid, pause: Pause): Promise<Preconditioned & { diagonal: Float64Array }> {
  const [{ viscous, rows, diagonal, unknowns, width, each }, first] = [blocksOf(fluid), velocitySize(fluid.whole)];
  const multigrid = await Multigrid.of(written(viscous), fluid.fixed, pause);
  /** Calls `visit` for each pressure of each triangle, with the places at which its row and its triangle's unknowns start. */
  const overRows = (visit: (pressure: number, row: number, element: number) => void) => {
    for (let element = 0, row = 0; element < unknowns.length; element += width)
      for (let m = width - each; m < width; m++, row += width) visit(unknowns[element + m], row, element);
  };
  // The Schur complement is taken as the diagonal of B diag(A)⁻¹Bᵀ + S. Unlike the mass matrix, that knows of drag.
  overRows((pressure, row, element) => {
    for (let j = 0; j < width - each; j++) diagonal[pressure] += rows[row + j] ** 2 / diagonal[unknowns[element + j]];
  });
  const addGradient = (into: Float64Array, x: Float64Array, sign: number) =>
    overRows((pressure, row, element) => {
      const value = sign * x[pressure];
      for (let j = 0; j < width - each; j++) into[unknowns[element + j]] += value * rows[row + j];
    });
  return {
    diagonal: diagonal.map((entry, k) => (fluid.fixed[k >> 1] ? 0 : entry)),
    multiply(x) {
      const image = new Float64Array(x.length);
      image.set(applyStored(viscous, byNode(x.subarray(0, first), 2)).data);
      addGradient(image, x, 1);
      overRows((pressure, row, element) => {
        let total = 0;
        for (let j = 0; j < width; j++) total += rows[row + j] * x[unknowns[element + j]];
        image[pressure] += total;
      });
      return image;
    },
    precondition(residual) {
      const x = residual.slice();
      for (let i = first; i < x.length; i++) x[i] /= -diagonal[i];
      addGradient(x, x, -1);
      x.set(interleaved(componentsIn(x.subarray(0, first), 2).map((load) => multigrid.precondition(load))));
      return x;
    },
    release: () => multigrid.release(),
  };
}
