// The saddle matrix [A Bᵀ; B −S] of a Stokes flow, with a block triangular preconditioner (Elman, Silvester and Wathen
// 2014, section 9.2): a multigrid cycle for each component of the velocity, and a diagonal for the pressure.
import type { Fluid } from "../../equations/stokes/fluid";
import { pressureNodes, saddleMatrix, velocityNodes, velocitySize } from "../../equations/stokes/patch";
import { byNode, componentsIn, interleaved } from "../../fem/components";
import type { Pause } from "../../linalg/cholesky";
import { applyStored, written } from "../../linalg/elements";
import { Multigrid } from "../../linalg/multigrid/multigrid";
import type { Preconditioned } from "../../linalg/schwarz/schwarz";

/** The rows [B −S], triangle by triangle. A triangle has `width` unknowns, of which the last `each` are pressures. */
interface PressureRows {
  entries: Float64Array;
  unknowns: Int32Array;
  width: number;
  each: number;
}

/** The saddle matrix without its zeros and its repetitions: A for one component, the pressures' rows, and the diagonal. */
function blocksOf({ whole }: Fluid) {
  const [{ pattern, write }, count, each] = [
    saddleMatrix(whole),
    velocityNodes(whole.element),
    pressureNodes(whole.element),
  ];
  const [{ starts, unknowns, size }, width] = [pattern, 2 * count + each];
  const [values, entries] = [count ** 2, each * width].map((length) => new Float64Array((starts.length - 1) * length));
  const [element, diagonal] = [new Float64Array(width ** 2), new Float64Array(size)];
  const pressures = element.subarray(2 * count * width);
  const split = (t: number) => {
    write(t, element, 0);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < count; j++) values[(t * count + i) * count + j] = element[2 * (i * width + j)];
    for (let i = 0; i < width; i++) diagonal[unknowns[t * width + i]] += Math.abs(element[i * (width + 1)]);
    entries.set(pressures, t * each * width);
  };
  for (let t = 0; t + 1 < starts.length; t++) split(t);
  return { viscous: { pattern: whole.nodes, values }, rows: { entries, unknowns, width, each }, diagonal };
}

/** Adds [B −S]x to the pressures of `into`. */
function addDivergence(into: Float64Array, { entries, unknowns, width, each }: PressureRows, x: Float64Array): void {
  for (let first = 0, next = 0; first < unknowns.length; first += width) {
    for (let m = width - each; m < width; m++) {
      let total = 0;
      for (let j = 0; j < width; j++) total += entries[next++] * x[unknowns[first + j]];
      into[unknowns[first + m]] += total;
    }
  }
}

/** Adds a multiple of Bᵀp to the velocities of `into`, for the pressures p of x. */
function addGradient(into: Float64Array, factor: number, rows: PressureRows, x: Float64Array): void {
  const { entries, unknowns, width, each } = rows;
  for (let first = 0, next = 0; first < unknowns.length; first += width) {
    for (let m = width - each; m < width; m++, next += each) {
      const pressure = factor * x[unknowns[first + m]];
      for (let j = 0; j < width - each; j++) into[unknowns[first + j]] += pressure * entries[next++];
    }
  }
}

/** `diagonal` has that of A, and then that of the pressure's Schur complement. `multiply` counts given velocities too. */
export async function flowSystem(fluid: Fluid, pause: Pause): Promise<Preconditioned & { diagonal: Float64Array }> {
  const [{ viscous, rows, diagonal }, first] = [blocksOf(fluid), velocitySize(fluid.whole)];
  const multigrid = await Multigrid.of(written(viscous), fluid.fixed, pause);
  // The Schur complement is taken as the diagonal of B diag(A)⁻¹Bᵀ + S. Unlike the mass matrix, that knows of drag.
  const [squares, reciprocals] = [rows.entries.slice(), new Float64Array(diagonal.length)];
  for (let k = 0; k < squares.length; k++) squares[k] *= squares[k];
  for (let i = 0; i < first; i++) reciprocals[i] = 1 / diagonal[i];
  addDivergence(diagonal, { ...rows, entries: squares }, reciprocals);
  for (let i = 0; i < first; i++) if (fluid.fixed[i >> 1]) diagonal[i] = 0;
  return {
    diagonal,
    multiply(x) {
      const image = new Float64Array(x.length);
      image.set(applyStored(viscous, byNode(x.subarray(0, first), 2)).data);
      addGradient(image, 1, rows, x);
      addDivergence(image, rows, x);
      return image;
    },
    precondition(residual) {
      const x = residual.slice();
      for (let i = first; i < x.length; i++) x[i] /= -diagonal[i];
      addGradient(x, -1, rows, x);
      x.set(interleaved(componentsIn(x.subarray(0, first), 2).map((load) => multigrid.precondition(load))));
      return x;
    },
    release: () => multigrid.release(),
  };
}
