// Matrices whose elements follow each other.
import { apply, applyStored, blockDiagonal, type ElementMatrix, type Stencil, stored } from "./elements";
import { asColumn, equal, type Matrix, stacked } from "./matrix";

const NONE = new Float64Array(0);

/** The stencils of all the parts' elements in turn, if the parts differ only in their weights. */
export function sharedStencils(parts: ElementMatrix[]): Stencil[] | undefined {
  const lists = parts.filter(({ pattern }) => pattern.unknowns.length).map(({ stencils }) => stencils ?? []);
  const [shared = []] = lists;
  const isShared = ({ matrix }: Stencil, t: number) => matrix === shared[t].matrix || equal(matrix, shared[t].matrix);
  if (!shared.length || !lists.every((own) => own.length === shared.length && own.every(isShared))) return undefined;
  return shared.map(({ matrix }, t) => ({
    matrix,
    weights: stacked(lists.map((own) => asColumn(own[t].weights))).data,
  }));
}

/**
 * The product with matrices on unknowns of their own, one after another, for use again and again. Of stencils only the
 * weights are kept: one number for a voxel, where its matrix has 64.
 */
export function blockProduct(parts: ElementMatrix[]): (x: Matrix) => Matrix {
  const stencils = sharedStencils(parts);
  const whole = blockDiagonal(stencils ? parts.map(({ pattern }) => ({ pattern, values: NONE })) : parts.map(stored));
  if (!stencils) return (x) => applyStored(whole, x);
  const write: ElementMatrix["write"] = (e, out, offset) => {
    for (let k = 0; k < stencils[0].matrix.length; k++)
      out[offset + k] = stencils.reduce((total, { matrix, weights }) => total + weights[e] * matrix[k], 0);
  };
  return (x) => apply({ pattern: whole.pattern, stencils, write }, x);
}
