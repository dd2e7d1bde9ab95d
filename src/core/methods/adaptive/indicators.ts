// Which of three sources the error comes from (Chamoin and Legoll 2018, section 5.2). These are estimates, not bounds.
// The paper's enrichment spaces are empty if read literally, so each indicator is the change that a remedy would make.

import { solveSemidefinite } from "../../linalg/cholesky";
import { symmetricProduct } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { difference, dot, type Matrix, product, transpose, transposedProduct, zeros } from "../../linalg/matrix";
import { type CellShape, partOf } from "../../mesh/partition";
import type { ModelCell } from "../../physics/model";
import { energy, naturalStiffness } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import { type Adapted, sidesOf } from "./elements";
import { functionsOn, type Setting, withNextLayer } from "./functions";

const DEGREE = 4;

/** Products of Chebyshev polynomials up to `DEGREE` in x and in y, but for the constant. */
function polynomialsOn({ hats: { rows, data } }: CellShape): Matrix {
  const values = zeros(rows, (DEGREE + 1) ** 2 - 1);
  const [xs, ys] = [new Float64Array(DEGREE + 1).fill(1), new Float64Array(DEGREE + 1).fill(1)];
  for (let i = 0, next = 0; i < rows; i++) {
    xs[1] = 2 * (data[4 * i + 1] + data[4 * i + 2]) - 1;
    ys[1] = 2 * (data[4 * i + 2] + data[4 * i + 3]) - 1;
    for (let n = 2; n <= DEGREE; n++) {
      xs[n] = 2 * xs[1] * xs[n - 1] - xs[n - 2];
      ys[n] = 2 * ys[1] * ys[n - 1] - ys[n - 2];
    }
    for (let k = 1; k <= values.columns; k++)
      values.data[next++] = xs[k % (DEGREE + 1)] * ys[Math.floor(k / (DEGREE + 1))];
  }
  return values;
}

/** The map from a local error to the energy norm of the part that plain polynomials can hold, and so a finer coarse mesh. */
function smoothPartOn({ operator }: ModelCell, polynomials: Matrix): (error: Float64Array) => number {
  const images = apply(naturalStiffness(operator), polynomials);
  const projection = solveSemidefinite(symmetricProduct(polynomials, images), transpose(images));
  return (error) => Math.sqrt(Math.max(0, dot(transposedProduct(images, error), product(projection, error))));
}

/** A run remembers that map for each square. */
const smoothPartsIn = perObject((_: Setting) => new Map<string, ReturnType<typeof smoothPartOn>>());

export interface Solved {
  functions: Matrix[];
  corners: Float64Array[];
  /** The local errors w − u as a field, from the equilibrated fluxes. */
  errors: Float64Array;
}

/** Each source's indicator on each element. */
export async function indicatorsOf(setting: Setting, adapted: Adapted, { functions, corners, errors }: Solved) {
  const { tiles, context } = setting;
  const [{ cells }, { elements }] = [adapted.model, adapted];
  const changes = (from: Matrix[], to: Matrix[]) =>
    Float64Array.from(cells, ({ operator, nodes }, id) => {
      if (from[id] === to[id] || !nodes.length) return 0;
      const change = product(difference(to[id], from[id]), corners[id]);
      return Math.sqrt(energy(operator, change));
    });
  // First each element gets the fine grid for its local mesh, and then one more layer as well.
  const refined = elements.map((element) => (element.step > 1 ? { ...element, step: 1 } : undefined));
  const grown = elements.map((element) => withNextLayer(setting, element)).map((next) => next && { ...next, step: 1 });
  const exact = await functionsOn(setting, refined, functions);
  const wider = await functionsOn(setting, grown, exact);
  const [micro, over] = [changes(functions, exact), changes(exact, wider)];
  const macro = new Float64Array(cells.length);
  const [polynomials, known] = [perObject(polynomialsOn), smoothPartsIn(setting)];
  for (const [id, cell] of cells.entries()) {
    if (!cell.nodes.length || Math.min(...sidesOf(tiles, elements[id])) < DEGREE) continue;
    const name = `${elements[id].at} ${elements[id].span}`;
    const smoothPart = known.get(name) ?? smoothPartOn(cell, polynomials(cell.shape));
    known.set(name, smoothPart);
    macro[id] = smoothPart(partOf(errors, cell));
    await context.pause();
  }
  return { micro, over, macro };
}
