// The parts of an estimate for unknowns at nodes: the function to correct, and rough solutions of a(e, v) = r(v).
import type { Pause } from "../../linalg/cholesky";
import { diagonalOf } from "../../linalg/elements";
import { addScaled, extremes, maxNorm, minus, positionsOf } from "../../linalg/matrix";
import type { Preconditioned } from "../../linalg/schwarz/schwarz";
import { raised } from "../../physics/boundary/level";
import { dgNorm } from "../../physics/dg/norm";
import { isConstant } from "../../physics/errors";
import { cellEnergies, copiedToCells, summedAtNodes, valuesAtNodes } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { naturalStiffness } from "../../physics/operator";
import { fieldSizeOf } from "../../physics/region";
import type { Attempt } from "./attempts";
import { diagonalIn, isDefinite, preconditioned } from "./preconditioner";
import { descending, minimising, type Settling } from "./settling";

/** Smaller jumps than this share of a field are rounding. */
const ROUNDING = 1e-12;

/** Takes fields to the mean of the cells' values at each node. Each counts by its stiffness, so the softer side gives way. */
function averaging(model: Model) {
  const weights = new Float64Array(fieldSizeOf(model));
  for (const { operator, offset } of model.cells) weights.set(diagonalOf(naturalStiffness(operator)), offset);
  const totals = summedAtNodes(model, weights);
  return (field: Float64Array) =>
    summedAtNodes(
      model,
      field.map((value, k) => value * weights[k]),
    ).map((total, k) => total / totals[k]);
}

const agree = (a: Float64Array, b: Float64Array) => maxNorm(minus(a, b)) <= ROUNDING * maxNorm(b);

/** Takes fields to values at the nodes, which are 0 at held unknowns. If `sample` does not jump, none of them does. */
export function freeValues(model: Model, sample: Float64Array): (field: Float64Array) => Float64Array {
  const plain = (field: Float64Array) => valuesAtNodes(model, field);
  const [atNodes, held] = [
    agree(copiedToCells(model, plain(sample)), sample) ? plain : averaging(model),
    positionsOf(model.whole.fixed, 1),
  ];
  return (field) => {
    const values = atNodes(field);
    for (const unknown of held) values[unknown] = 0;
    return values;
  };
}

/** A function of the fine space with the Dirichlet data that is close to a field: the field itself, if it is one. */
export function conforming(model: Model, { dirichlet }: Loads, field: Float64Array): Float64Array {
  const own = addScaled(copiedToCells(model, freeValues(model, field)(field)), 1, dirichlet);
  return agree(own, field) ? field : own;
}

/** A field beside the function `corrected`, which was found by correcting `start`. */
export function compared(
  model: Model,
  loads: Loads,
  { field, start, corrected }: Record<"field" | "start" | "corrected", Float64Array>,
): Attempt {
  const off = minus(field, corrected);
  const squares = cellEnergies(model, off);
  const error = dgNorm(model, off, undefined, squares);
  const correction = start === field ? error : dgNorm(model, minus(corrected, start));
  return { field: off, squares, error, norm: normOf(model, loads, corrected), correction };
}

/** The energy norm, or 0 for a function that is constant to rounding once it has the level of its data. */
function normOf(model: Model, loads: Loads, field: Float64Array): number {
  const [norm, [softest]] = [dgNorm(model, field, loads), extremes(model.whole.kappa)];
  const rounded = raised(model, loads.level, raised(model, loads.level, field), -1);
  return isConstant(model, rounded, norm / Math.sqrt(softest)) ? 0 : norm;
}

/** Holds the preconditioner of one model at a time. */
export class Corrector {
  private system?: Preconditioned;

  constructor(private readonly pause: Pause) {}

  /**
   * The model's inverse on fields. What it adds to a `guess`, which is given at the nodes, is right to about the tolerance
   * times its own size. Each load starts from what was added for the last.
   */
  async inverseOf(model: Model): Promise<(load: Float64Array, guess?: Float64Array) => Settling> {
    this.release();
    const system = await preconditioned(model, this.pause);
    this.system = system;
    let added: Float64Array | undefined;
    return (load, guess) => {
      const residual = summedAtNodes(model, load);
      if (guess) addScaled(residual, -1, system.multiply(guess));
      const settling = isDefinite(model)
        ? descending(system, residual, added)
        : minimising(system, diagonalIn(model), residual);
      return (tolerance) => {
        added = settling(tolerance);
        return copiedToCells(model, guess ? addScaled(added.slice(), 1, guess) : added);
      };
    };
  }

  release(): void {
    this.system?.release();
    this.system = undefined;
  }
}

export async function withCorrector<T>(pause: Pause, work: (corrector: Corrector) => Promise<T>): Promise<T> {
  const corrector = new Corrector(pause);
  try {
    return await work(corrector);
  } finally {
    corrector.release();
  }
}
