// CEM for the Helmholtz form B = R − iD (Jin, Ye and Chung, equations 3, 8 and 12). The absorbing boundary stays in the skeleton,
// so cells are condensed in real numbers, and D joins in a small dense problem at the end of each patch's factorisation.
// A complex matrix of n rows has 2n real ones, real and imaginary by turns. Read as n rows, it has its imaginary columns
// after its real ones, and a real operator treats all alike.
import { damping, realPart } from "../../equations/helmholtz/helmholtz";
import { factorise } from "../../linalg/cholesky";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { solveDense } from "../../linalg/lu";
import { asColumn, column, type Matrix, pickRows, positionsOf, sideBySide, zeros } from "../../linalg/matrix";
import { FREE, HELD, KEPT } from "../../linalg/plan";
import type { CondensedFrame, InteriorFrame } from "../../multiscale/patches/condensed-cell";
import { type Member, Neighbourhood } from "../../multiscale/patches/patch";
import type { SkeletonMember, SkeletonSystem } from "../../multiscale/patches/skeleton";
import { summedAtNodes } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { type Operator, stiffness } from "../../physics/operator";
import { eliminate } from "../../solvers/direct";

export const abreast = ({ rows, columns, data }: Matrix): Matrix => ({ rows: rows / 2, columns: 2 * columns, data });
export const byTurns = ({ rows, columns, data }: Matrix): Matrix => ({ rows: 2 * rows, columns: columns / 2, data });

export const withZeroImaginary = (real: Matrix): Matrix => byTurns(sideBySide([real, zeros(real.rows, real.columns)]));

export const conjugate = (values: Matrix): Matrix => ({
  ...values,
  data: values.data.map((value, k) => (Math.floor(k / values.columns) % 2 ? -value : value)),
});

/** Each column ψ, followed by iψ: a complex coefficient is two real ones. */
export function withQuarterTurns({ rows, columns, data }: Matrix): Matrix {
  const both = zeros(rows, 2 * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      both.data[2 * (i * columns + j)] = data[i * columns + j];
      both.data[2 * (i * columns + j) + 1] = i % 2 ? data[(i - 1) * columns + j] : -data[(i + 1) * columns + j];
    }
  }
  return both;
}

/** The interior must stay definite at a k² this much higher, so that it is never near a resonance. */
const MARGIN = 1.25;

/**
 * A cell's real problem, and D on its absorbing nodes. Those join the skeleton, and so do the nodes that a factorisation
 * has to hold to stay definite: about one for each standing wave that fits in the cell.
 */
export function waveCell(member: Member, operator: Operator, given: Uint8Array) {
  const roles = given.slice();
  const absorbing = damping(operator);
  const weights = apply(absorbing, asColumn(new Float64Array(roles.length).fill(1))).data;
  const damped = positionsOf(
    roles.map((role, i) => Number(weights[i] > 0 && role !== HELD)),
    1,
  );
  for (const node of damped) roles[node] = KEPT;
  const plan = new Neighbourhood([member]).plan(roles);
  const { factor } = factorise(plan, stiffness(realPart(operator, MARGIN)));
  for (const node of factor.droppedUnknowns ?? []) if (roles[node] === FREE) roles[node] = KEPT;
  const units = zeros(roles.length, damped.length);
  for (const [k, node] of damped.entries()) units.data[node * damped.length + k] = 1;
  const skeleton = positionsOf(roles, KEPT);
  return {
    roles,
    member: { ...member, operator: { ...realPart(operator), fixed: member.operator.fixed } },
    damped: {
      nodes: damped.map((node) => skeleton.indexOf(node)),
      matrix: damped.length ? pickRows(apply(absorbing, units), damped) : zeros(0, 0),
    },
  };
}

/** A pivot this small leaves a patch's solution to rounding. */
const RESONANT = 1e-12;

/** (T − iD)x = b on a patch's skeleton. `widths` are the complex columns of each load, which stand abreast in `right`. */
export function solveWaves(
  { plan, matrix, kept, maps }: SkeletonSystem,
  members: SkeletonMember[],
  right: Matrix,
  widths: number[],
) {
  // T is definite while the coarse cells are short against the wave, and Cholesky is the cheaper test of that.
  let real = eliminate(plan, matrix, false);
  if (real.dropped || real.smallestPivot < 1e-6) real = eliminate(plan, matrix, true);
  let resonant = real.dropped > 0 || real.smallestPivot < RESONANT;
  const swept = real.forward(right);
  if (kept.length) {
    const n = kept.length;
    const places = new Map(Array.from(kept, (node, k) => [node, k]));
    // [[S, D], [−D, S]] on real parts above imaginary ones.
    const system = zeros(2 * n, 2 * n);
    for (let i = 0; i < n; i++)
      for (const at of [2 * n * i, 2 * n * (n + i) + n])
        system.data.set(real.schur.data.subarray(i * n, (i + 1) * n), at);
    for (const [k, { damped }] of members.entries()) {
      const own = Array.from(damped?.nodes ?? [], (node) => places.get(maps[k][node]) ?? -1);
      for (const [a, i] of own.entries()) {
        for (const [b, j] of own.entries()) {
          if (i < 0 || j < 0) continue;
          const entry = damped?.matrix.data[a * own.length + b] as number;
          system.data[2 * n * i + n + j] += entry;
          system.data[2 * n * (n + i) + j] -= entry;
        }
      }
    }
    let first = 0;
    const columns = widths.flatMap((width) => {
      first += 2 * width;
      return Array.from({ length: width }, (_, j) => [first - 2 * width + j, first - width + j]);
    });
    const placeOf = (row: number, j: number) => kept[row % n] * swept.columns + columns[j][Math.floor(row / n)];
    const loads = zeros(2 * n, columns.length);
    for (let k = 0; k < loads.data.length; k++)
      loads.data[k] = swept.data[placeOf(Math.floor(k / columns.length), k % columns.length)];
    const { x, dropped } = solveDense(system, loads);
    for (let k = 0; k < x.data.length; k++)
      swept.data[placeOf(Math.floor(k / columns.length), k % columns.length)] = x.data[k];
    resonant ||= dropped > 0;
  }
  return { solution: real.backward(swept), resonant };
}

/** Complex coordinates over a real frame. Loads come with their imaginary parts negated, as `stiffness` has them. */
export class WaveFrame implements InteriorFrame {
  readonly size: number;

  constructor(
    private readonly real: CondensedFrame,
    private readonly damped: NonNullable<SkeletonMember["damped"]>,
  ) {
    this.size = 2 * real.size;
  }

  expand = (coordinates: Matrix) => byTurns(this.real.expand(abreast(coordinates)));
  reduce = (loads: Matrix) => byTurns(this.real.reduce(abreast(loads)));
  interiorSolution = (load: Matrix) => byTurns(this.real.interiorSolution(abreast(conjugate(load))));
  bubbleEnergy = (load: Matrix) =>
    [0, 1].reduce((total, c) => total + this.real.bubbleEnergy(asColumn(column(abreast(load), c))), 0);

  /** The real part of ψᵀBψ′ with a plain transpose: the test functions are the conjugates (equation 10). */
  writeEnergy(functions: Matrix[], out: Float64Array, offset: number): void {
    if (!functions.length) return;
    // The real rows of ψ and iψ are Re ψ and −Im ψ, which say all.
    const all = sideBySide(functions);
    const parts = pickRows(
      all,
      Int32Array.from({ length: all.rows / 2 }, (_, i) => 2 * i),
    );
    const n = parts.columns;
    const products = zeros(n, n);
    this.real.writeEnergy([parts], products.data, 0);
    const { nodes, matrix } = this.damped;
    const edge = pickRows(parts, nodes);
    const damped = nodes.length ? multiplyTransposed(edge, multiply(matrix, edge)).data : undefined;
    const { data } = products;
    for (let i = 0; i < n; i += 2) {
      for (let k = i * n; k < (i + 1) * n; k += 2) {
        let [re, im] = [data[k] - data[k + n + 1], -data[k + 1] - data[k + n]];
        if (damped) {
          re -= damped[k + 1] + damped[k + n];
          im -= damped[k] - damped[k + n + 1];
        }
        out[offset + k] = re;
        out[offset + k + 1] = -im;
        out[offset + k + n] = -im;
        out[offset + k + n + 1] = -re;
      }
    }
  }
}

/** A load with each node's share given to the last cell that has the node. */
export function gathered(model: Model, load: Float64Array): Float64Array {
  const [totals, owned] = [summedAtNodes(model, load), new Float64Array(load.length)];
  for (const { nodes, offset } of model.cells.toReversed()) {
    for (const [i, node] of nodes.entries()) [owned[offset + i], totals[node]] = [totals[node], 0];
  }
  return owned;
}
