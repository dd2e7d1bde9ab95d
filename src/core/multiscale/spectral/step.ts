// The spectral step of every generalised multiscale method: from snapshots to their lowest modes, and the cut among those.

import { stackedRows, symmetricProduct } from "../../linalg/dense";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply, type ElementMatrix } from "../../linalg/elements";
import { type Matrix, sliceColumns, zeros } from "../../linalg/matrix";
import { independentPart, ritzPairs } from "../../linalg/ritz";

/** A bilinear form, given by its matrix or by that matrix's product with some columns. */
type Form = ElementMatrix | ((columns: Matrix) => Matrix);

/** The eigenproblem a(ψ, v) = λ s(ψ, v). The shift is the size of a typical small eigenvalue. */
interface Pencil {
  energy: Form;
  mass: Form;
  shift: number;
}

/** The `count` lowest pairs in the span of independent columns, or as many as there are. */
export function modesInBasis(basis: Matrix, { energy, mass, shift }: Pencil, count: number): Eigenpairs {
  if (!basis.columns) return { values: new Float64Array(0), vectors: basis };
  const gram = (form: Form) => symmetricProduct(basis, typeof form === "function" ? form(basis) : apply(form, basis));
  return ritzPairs(basis, gram(energy), gram(mass), shift, count);
}

/** The same among snapshots that may depend on each other. */
export const modesAmong = (snapshots: Matrix, pencil: Pencil, count: number): Eigenpairs =>
  modesInBasis(independentPart(snapshots).basis, pencil, count);

/** The first `count` columns, or all if there are fewer. */
export const firstColumns = (matrix: Matrix, count: number): Matrix =>
  sliceColumns(matrix, 0, Math.min(count, matrix.columns));

/** The first `count` modes on each coarse cell in turn, where `maps` lists each cell's rows. Each row is multiplied by its factor. */
export function modesByCell(
  { maps, vectors }: { maps: Int32Array[]; vectors: Matrix },
  count: number,
  factors?: Float64Array,
): Matrix {
  return stackedRows(vectors, maps, Math.min(count, vectors.columns), factors);
}

/** Data for snapshots: a column for each of some unknowns, which is 1 there and 0 elsewhere. */
export function unitColumns(rows: number, unknowns: number[] | Int32Array): Matrix {
  const units = zeros(rows, unknowns.length);
  for (const [j, unknown] of unknowns.entries()) units.data[unknown * unknowns.length + j] = 1;
  return units;
}

/** The seed of one site's random snapshots. Each site has its own, so that the order of work changes nothing. */
export const siteSeed = (seed: number, site: number): number => Math.imul(seed, 0x9e3779b1) + site;

/** How many modes are kept when `wanted` are asked for, and the first eigenvalue left out, which is `next` if all are kept. */
export const cutAt = (values: ArrayLike<number>, wanted: number, next = Infinity) => ({
  kept: Math.min(wanted, values.length),
  leftOut: values[wanted] ?? next,
});

/** Λ of the error bounds: the smallest eigenvalue that any site leaves out. */
export function firstLeftOut(sites: { leftOut: number }[]): number | undefined {
  const least = sites.reduce((smallest, { leftOut }) => Math.min(smallest, leftOut), Infinity);
  return Number.isFinite(least) ? least : undefined;
}

/** The inspector's plot of eigenvalues among which no gap is expected. */
export const plainSpectrum = (values: ArrayLike<number>, wanted: number, shown = Infinity) => ({
  values: Array.from(values).slice(0, shown),
  kept: cutAt(values, wanted).kept,
  threshold: 0,
});
