// Krylov steps on an error equation, until its solution has settled. One or two digits of an error are enough.
import { conjugateGradients } from "../../linalg/conjugate-gradients";
import { gmres } from "../../linalg/gmres";
import { addScaled, asColumn, dot, minus, scaledRows } from "../../linalg/matrix";
import type { Preconditioned } from "../../linalg/schwarz/schwarz";

/** Thrown where an iteration does not settle. There is then no estimate. */
export class Unsettled extends Error {}

export type System = Pick<Preconditioned, "multiply" | "precondition">;

/** A solution to about `tolerance` of its size. Asked for a closer one, the iteration goes on from where it stopped. */
export type Settling = (tolerance: number) => Float64Array;

const MOST_STEPS = { descending: 60, minimising: 200 };
/** GMRES keeps a vector for each step, and gives up before they hold more numbers than this. */
const MOST_KEPT = 3e7;
/** A share of a residual, or of an energy, that is only rounding. */
const ROUNDING = 1e-9;

/**
 * Conjugate gradients, for a definite matrix. The energy of their iterates rises to that of the solution (Strakoš and
 * Tichý 2002). It has settled when the later half of the steps has added little, which suits slow and fast rises alike.
 * `start` is a guess, such as the last time step's solution.
 */
export function descending(system: System, load: Float64Array, start?: Float64Array): Settling {
  const [multiply, precondition] = [system.multiply.bind(system), system.precondition.bind(system)];
  // The best multiple of the guess can do no harm, however fast the error decays from one time step to the next.
  const [image, work] = start ? [multiply(start), dot(load, start)] : [load, 0];
  const share = start && work ? work / dot(image, start) : 0;
  const rest = addScaled(load.slice(), -share, image);
  const [steps, energies] = [conjugateGradients(multiply, precondition, rest), [] as number[]];
  let x: Float64Array = rest;
  const hasSettled = (tolerance: number, step = energies.length - 1) =>
    step > 0 && energies[step] - energies[step >> 1] <= tolerance ** 2 * energies[step];
  const isExact = () => {
    const left = minus(rest, multiply(x));
    return Math.abs(dot(left, precondition(left))) <= ROUNDING * energies[energies.length - 1];
  };
  return (tolerance) => {
    while (!hasSettled(tolerance)) {
      const { done, value } = steps.next();
      // The steps end by themselves when nothing is left, but also when the matrix proves not to be definite.
      if (done && isExact()) break;
      if (done || energies.length > MOST_STEPS.descending) throw new Unsettled();
      ({ x } = value);
      energies.push(share * work + dot(rest, x));
    }
    return addScaled(x.slice(), share, start ?? x);
  };
}

const times = (factors: Float64Array, values: Float64Array) => scaledRows(asColumn(values), factors).data;

/**
 * GMRES with the preconditioner on the right, so that it minimises the true residual. Each equation is divided by the
 * root of its `diagonal` entry, which gives all of them the units of the energy norm. A held unknown has the entry 0.
 */
export function scaledResiduals(system: System, diagonal: Float64Array, load: Float64Array) {
  const roots = diagonal.map(Math.sqrt);
  const weights = roots.map((root) => root && 1 / root);
  const [solutionOf, right] = [(y: Float64Array) => system.precondition(times(roots, y)), times(weights, load)];
  const steps = gmres((y) => times(weights, system.multiply(solutionOf(y))), right);
  const [size, most] = [Math.sqrt(dot(right, right)), Math.min(MOST_STEPS.minimising, MOST_KEPT / load.length)];
  let [count, last] = [0, { residual: size === 0 ? 0 : 1, x: () => right }];
  return {
    size,
    /** Goes on until no more than this share of the residual is left. */
    reduce(share: number) {
      while (!(last.residual <= share)) {
        last = steps.next().value;
        if (!last || ++count > most) throw new Unsettled();
      }
      return { left: last.residual, x: solutionOf(last.x()) };
    },
  };
}

/** The factor by which the residual must fall while the iterate stands still. */
const FALL = 8;

/**
 * GMRES, for any other matrix. A small residual is not enough, since near a resonance it can hide a large error. A still
 * iterate is not enough either, since GMRES can stall. So both are asked for.
 */
export function minimising(system: System, diagonal: Float64Array, load: Float64Array): Settling {
  const { reduce } = scaledResiduals(system, diagonal, load);
  let [last, change] = [reduce(1 / FALL), Infinity];
  return (tolerance) => {
    while (change > tolerance ** 2 * dot(last.x, last.x) && last.left > ROUNDING) {
      const next = reduce(last.left / FALL);
      const moved = minus(next.x, last.x);
      [last, change] = [next, dot(moved, moved)];
    }
    return last.x;
  };
}
