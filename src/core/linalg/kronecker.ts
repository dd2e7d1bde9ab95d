// Products with Kronecker structure. Vectors have a block of rows at each node, such as its time levels.
import { type ElementMatrix, residentProduct } from "./elements";
import { type Matrix, sum } from "./matrix";
import { padded, withWorkspace } from "./workspace";

/** Σ (I ⊗ Wₖ)Xₖ */
export function blockwiseSum(terms: [weights: Matrix, x: Matrix][]): Matrix {
  const [[first, { rows, columns }]] = terms;
  const blocks = rows / first.columns;
  return withWorkspace((space) => {
    const total = space.zeros(blocks * first.rows * columns);
    for (const [w, x] of terms)
      space.borrowing(() => {
        const [weights, from] = [space.put(w.data), space.put(x.data)];
        space.kernels.blockwiseProduct(blocks, w.rows, w.columns, columns, weights, from, columns, total, columns);
      });
    return space.takeRows(total, blocks * first.rows, columns, columns);
  });
}

/** The form A ⊗ I on the vectors U = [(I ⊗ W₀)X₀, (I ⊗ W₁)X₁, …], where each Xₖ is the first few columns of X. */
export interface MixedForm {
  matrix: ElementMatrix;
  /** The nodes of X that are the matrix's unknowns. */
  nodes: ArrayLike<number>;
  weights: Matrix[];
}

/**
 * The sum of Uᵀ(A ⊗ I)U over each list of forms, where Xₖ has `counts[k]` columns. A block of X is made of the `parts`' blocks, one below
 * another. U is far larger than X or the result, so it never leaves the heap.
 */
export function mixedGrams(parts: Matrix[], counts: number[], forms: MixedForm[][]): Matrix[] {
  const [{ rows, columns }, size] = [parts[0], sum(counts)];
  const [block, width] = [forms[0][0].weights[0].columns, padded(size)];
  const each = (block / parts.length) * columns;
  return withWorkspace((space) => {
    const { kernels } = space;
    const x = space.allocate(parts.length * rows * columns);
    for (const [j, { data }] of parts.entries())
      for (let from = 0, to = x / 8 + j * each; from < data.length; from += each, to += block * columns)
        space.doubles.set(data.subarray(from, from + each), to);
    const add = (result: number, { matrix, nodes, weights }: MixedForm) =>
      space.borrowing(() => {
        const levels = weights[0].rows;
        const [u, images] = [0, 1].map(() => space.zeros(nodes.length * levels * width));
        for (let k = 0, first = 0; k < counts.length; first += counts[k++]) {
          const w = space.put(weights[k].data);
          for (let i = 0; i < nodes.length; i++) {
            const [from, to] = [x + 8 * nodes[i] * block * columns, u + 8 * (i * levels * width + first)];
            kernels.blockwiseProduct(1, levels, block, counts[k], w, from, columns, to, width);
          }
        }
        residentProduct(space, matrix)(u, images, levels * width);
        const work = space.allocate(2 * width * nodes.length * levels);
        kernels.symmetricProduct(width, nodes.length * levels, u, images, result, work);
      });
    return forms.map((terms) => {
      const result = space.zeros(width * width);
      for (const term of terms) add(result, term);
      return space.takeRows(result, size, size, width);
    });
  });
}
