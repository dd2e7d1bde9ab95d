// The mixed system, solved for c on the edges. The sparse LU pivots only within a front, which a saddle system would
// defeat, so each triangle eliminates its own unknowns first (Arnold and Brezzi 1985). The solution is the same.
import { planOn } from "../../../fem/triangle";
import type { ElementMatrix } from "../../../linalg/elements";
import { factoriseLu, factoriseLuPausing, type LuFactor, solveLu } from "../../../linalg/lu";
import { type Matrix, sum, zeros } from "../../../linalg/matrix";
import { uniformPattern } from "../../../mesh/mesh";
import type { Context } from "../../context";
import { couplingsOf, type Elements, ROWS, type System, VALUE } from "./elements";

/** A solver. The loads are laid out like functions, and `outflows` has the flux out through each edge, by default 0. */
export type MixedSolve = (loads: Matrix, outflows?: Matrix) => Matrix;

/** Static condensation. With λ on its sides and the loads g and F, a triangle has c = (F + β·(λ − g))/d and Q = αc − W(λ − g). */
function condensed(elements: Elements, form: System, rate: number) {
  const { mass, areas } = elements;
  const [a, b] = couplingsOf(elements, form);
  const [w, alpha, beta] = [mass, a, a].map(({ length }) => new Float64Array(length));
  const d = areas.map((area) => rate * area);
  for (let t = 0; t < areas.length; t++) {
    const m = (i: number, j: number) => mass[9 * t + 3 * (i % 3) + (j % 3)];
    const cofactor = (i: number, j: number) => m(i + 1, j + 1) * m(i + 2, j + 2) - m(i + 1, j + 2) * m(i + 2, j + 1);
    const determinant = m(0, 0) * cofactor(0, 0) + m(0, 1) * cofactor(0, 1) + m(0, 2) * cofactor(0, 2);
    for (let k = 0, side = 3 * t; k < 3; k++, side++) {
      for (let l = 0; l < 3; l++) {
        w[3 * side + l] = cofactor(k, l) / determinant;
        alpha[side] += w[3 * side + l] * a[3 * t + l];
        beta[side] += w[3 * side + l] * b[3 * t + l];
      }
      d[t] += b[side] * alpha[side];
    }
  }
  return { w, alpha, beta, d };
}

/** The system for λ. A steady problem (`rate` 0) has one more unknown, a constant source, and one more equation, ∫c = 0. */
function hybridSystem(elements: Elements, form: System, rate: number) {
  const { corners, edges, areas, diffusivity } = elements;
  const { w, alpha, beta, d } = condensed(elements, form, rate);
  const [count, width] = [areas.length, rate ? 3 : 4];
  // The source is scaled so that its row and column are of the size of the others.
  const scale = rate ? 0 : (diffusivity * count) / sum(areas);
  const unknowns = new Int32Array(width * count).map((_, k) =>
    k % width < 3 ? edges.unknowns[3 * Math.floor(k / width) + (k % width)] : edges.size,
  );
  const pattern = uniformPattern(edges.size + width - 3, unknowns, width);
  const [gains, weights] = [alpha, beta].map((own) =>
    Float64Array.from(unknowns, (_, k) => {
      const t = Math.floor(k / width);
      return k % width < 3 ? own[3 * t + (k % width)] : scale * areas[t];
    }),
  );
  const matrix: ElementMatrix = {
    pattern,
    write(t, out, offset) {
      for (let k = 0; k < width; k++)
        for (let l = 0; l < width; l++)
          out[offset + k * width + l] =
            (k < 3 && l < 3 ? w[9 * t + 3 * k + l] : 0) - (gains[width * t + k] * weights[width * t + l]) / d[t];
    },
  };

  /** Each triangle's Q and c for given values of the unknowns. */
  const recover = ({ rows, columns, data: loads }: Matrix, { data: found }: Matrix): Matrix => {
    const [result, drops] = [zeros(rows, columns), new Float64Array(4)];
    for (let t = 0; t < count; t++) {
      for (let j = 0, at = ROWS * t * columns; j < columns; j++, at++) {
        let c = loads[at + VALUE * columns];
        for (let k = 0; k < width; k++) {
          drops[k] = found[unknowns[width * t + k] * columns + j] - (k < 3 ? loads[at + k * columns] : 0);
          c += weights[width * t + k] * drops[k];
        }
        c /= d[t];
        result.data[at + VALUE * columns] = c;
        for (let k = 0, n = 9 * t; k < 3; k++, n += 3)
          result.data[at + k * columns] =
            alpha[3 * t + k] * c - w[n] * drops[0] - w[n + 1] * drops[1] - w[n + 2] * drops[2];
      }
    }
    return result;
  };

  /** The residual: the jump of the flux on each edge, and the mean of c. */
  const mismatch = ({ columns, data }: Matrix, outflows?: Matrix): Matrix => {
    const result = zeros(pattern.size, columns);
    for (let k = 0; outflows && k < outflows.data.length; k++) result.data[k] = -outflows.data[k];
    for (let t = 0; t < count; t++) {
      for (let k = 0; k < width; k++) {
        const factor = k < 3 ? 1 : scale * areas[t];
        for (let j = 0; j < columns; j++)
          result.data[unknowns[width * t + k] * columns + j] += factor * data[(ROWS * t + k) * columns + j];
      }
    }
    return result;
  };

  const solveWith =
    (factor: LuFactor): MixedSolve =>
    (loads, outflows) => {
      const found = zeros(pattern.size, loads.columns);
      let solution = recover(loads, found);
      // The second pass is iterative refinement: a strong flow makes small pivots.
      for (let pass = 0; pass < (factor.smallestPivot < 1e-3 ? 2 : 1); pass++) {
        const { data } = solveLu(factor, mismatch(solution, outflows));
        for (let k = 0; k < data.length; k++) found.data[k] += data[k];
        solution = recover(loads, found);
      }
      return solution;
    };
  return { plan: planOn(corners, pattern), matrix, solveWith };
}

/** The solver of a local problem on connected triangles. A constant source balances the net flux of its data. */
export function steadySolver(elements: Elements, form: System): MixedSolve {
  const { plan, matrix, solveWith } = hybridSystem(elements, form, 0);
  return solveWith(factoriseLu(plan, matrix).factor);
}

/** A step of backward Euler, of length 1/`rate`. */
export async function stepSolver(elements: Elements, form: System, rate: number, { pause }: Context) {
  const { plan, matrix, solveWith } = hybridSystem(elements, form, rate);
  return solveWith(await factoriseLuPausing(plan, matrix, pause));
}
