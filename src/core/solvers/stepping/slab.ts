// Space-time slabs: functions that are continuous and linear in time over a few steps, and may jump between slabs
// (Chung, Efendiev, Leung and Ye 2016, section 2.1). A slab of r steps has r + 1 time levels. They are stored like the
// components of a vector: level k at node n is the unknown (r + 1)n + k.
import { repeated, unknownsAt } from "../../fem/components";
import { apply, type ElementMatrix, largestElement, type Pattern } from "../../linalg/elements";
import { type Matrix, sliceColumns, zeros } from "../../linalg/matrix";
import { analyse, type Plan } from "../../linalg/plan";
import type { Model } from "../../physics/model";

/** The steps `first` to `first + steps − 1` of a run, counted from 0. */
export interface Slab {
  first: number;
  steps: number;
}

/** A form in time on the two levels of one step, by rows. Rows are test functions. */
export type TimeMatrix = [number, number, number, number];

/** ∫u̇v */
export const DERIVATIVE: TimeMatrix = [-0.5, 0.5, -0.5, 0.5];
/** uv at the step's start, and at its end. */
export const AT_START: TimeMatrix = [1, 0, 0, 0];
export const AT_END: TimeMatrix = [0, 0, 0, 1];
/** ∫uv over a step of length τ. */
export const overStep = (tau: number): TimeMatrix => [tau / 3, tau / 6, tau / 6, tau / 3];

/** The Kronecker product of a form in time on one step of a slab, and a form in space. */
export interface SlabTerm {
  step: number;
  time: TimeMatrix;
  space: ElementMatrix;
}

/** A sum of such terms. */
export interface SlabForm {
  steps: number;
  terms: SlabTerm[];
}

/** A slab's pattern, which has an element for each element in space and each step. */
function slabPattern({ size, starts, unknowns }: Pattern, steps: number): Pattern {
  const count = starts.length - 1;
  const pattern = {
    size: size * (steps + 1),
    starts: new Int32Array(count * steps + 1),
    unknowns: new Int32Array(2 * steps * unknowns.length),
  };
  for (let e = 0, next = 0; e < count * steps; e++) {
    const [own, step] = [Math.floor(e / steps), e % steps];
    for (let k = starts[own]; k < starts[own + 1]; k++) {
      pattern.unknowns[next++] = unknowns[k] * (steps + 1) + step;
      pattern.unknowns[next++] = unknowns[k] * (steps + 1) + step + 1;
    }
    pattern.starts[e + 1] = next;
  }
  return pattern;
}

/** The form as a matrix to factor. Its terms must share one pattern in space. */
export function slabMatrix({ steps, terms }: SlabForm): ElementMatrix {
  const { pattern } = terms[0].space;
  const byStep = Array.from({ length: steps }, (_, k) => terms.filter(({ step }) => step === k));
  const part = new Float64Array(largestElement(pattern) ** 2);
  return {
    pattern: slabPattern(pattern, steps),
    write(e, out, offset) {
      const own = Math.floor(e / steps);
      const n = pattern.starts[own + 1] - pattern.starts[own];
      out.fill(0, offset, offset + 4 * n * n);
      for (const { time, space } of byStep[e % steps]) {
        space.write(own, part, 0);
        for (let i = 0; i < n; i++) {
          for (let j = 0, at = offset + 4 * i * n; j < n; j++, at += 2) {
            const entry = part[i * n + j];
            out[at] += time[0] * entry;
            out[at + 1] += time[1] * entry;
            out[at + 2 * n] += time[2] * entry;
            out[at + 2 * n + 1] += time[3] * entry;
          }
        }
      }
    },
  };
}

/** Orders a slab's matrix by dissecting space and time. `centres` has a point for each element in space, and `roles` one entry per node. */
export function slabPlan({ pattern }: ElementMatrix, steps: number, centres: Float64Array, roles: Uint8Array): Plan {
  const count = pattern.starts.length - 1;
  const dimension = (centres.length * steps) / count;
  const placed = new Float64Array(count && (dimension + 1) * count);
  for (let e = 0, next = 0; e < count; e++) {
    for (let axis = 0; axis < dimension; axis++) placed[next++] = centres[dimension * Math.floor(e / steps) + axis];
    placed[next++] = e % steps;
  }
  return analyse(pattern, placed, repeated(roles, steps + 1));
}

/** Adds `time` times two levels of `from`, from column `source` on, to two levels of `to`. A level has `width` columns. */
function mix(time: TimeMatrix, from: Matrix, source: number, to: Matrix, target: number, width: number): void {
  const [a, b, c, d] = Float64Array.from(time);
  const [given, sums] = [from.data, to.data];
  for (let i = source, k = target; i < given.length; i += from.columns, k += to.columns) {
    for (let j = 0; j < width; j++) {
      const early = given[i + j];
      const late = given[i + width + j];
      sums[k + j] += a * early + b * late;
      sums[k + width + j] += c * early + d * late;
    }
  }
}

/** The form's matrix times each column. The terms' patterns may differ, and terms with one `space` share its product. */
export function applySlab(
  { steps, terms }: SlabForm,
  x: Matrix,
  multiply = ({ space }: SlabTerm, levels: Matrix) => apply(space, levels),
): Matrix {
  const { columns } = x;
  const byNode = { rows: x.rows / (steps + 1), columns: (steps + 1) * columns, data: x.data };
  const result = zeros(byNode.rows, byNode.columns);
  for (const space of new Set(terms.map((term) => term.space))) {
    const own = terms.filter((term) => term.space === space);
    const [first, last] = [Math.min, Math.max].map((pick) => pick(...own.map(({ step }) => step)));
    const levels = last - first + 1 === steps ? byNode : sliceColumns(byNode, first * columns, (last + 2) * columns);
    const product = multiply(own[0], levels);
    for (const { step, time } of own) mix(time, product, (step - first) * columns, result, step * columns, columns);
  }
  return { ...x, data: result.data };
}

/** A value, such as a matrix, for each step. Consecutive steps with the same medium get the same object. */
export function perStep<Medium, Value>(media: Medium[], make: (medium: Medium) => Value): Value[] {
  const values: Value[] = [];
  for (const [k, medium] of media.entries()) values.push(medium === media[k - 1] ? values[k - 1] : make(medium));
  return values;
}

/**
 * A scalar model whose components are a slab's time levels. It numbers the unknowns for coarse spaces and for sums over
 * cells, but its operators are still those in space.
 */
export const slabModel = (model: Model, steps: number): Model => ({
  ...model,
  components: steps + 1,
  fixedBy: repeated(model.fixedBy, steps + 1),
  cells: model.cells.map((cell) => ({
    ...cell,
    nodes: unknownsAt(cell.nodes, steps + 1),
    offset: (steps + 1) * cell.offset,
  })),
});
