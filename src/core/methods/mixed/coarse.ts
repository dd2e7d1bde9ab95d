// The coarse system: the fine one between test and trial functions, piece by piece (Wang 2018, equations 5.9 and 5.11).
// Online, it gains a pair of fluxes around each coarse edge for the residual of one time step (5.21 and 5.22).

import { type Fluid, partOn } from "../../equations/stokes/fluid";
import { byNode } from "../../fem/components";
import { multiplyTransposed } from "../../linalg/dense";
import {
  addToRows,
  asColumn,
  dot,
  gather,
  type Matrix,
  pickRows,
  product,
  scaled,
  sideBySide,
  stacked,
  sum,
  unstacked,
  zeros,
} from "../../linalg/matrix";
import { Counter, type SaddleSystem, saddleSolver } from "../../multiscale/saddle-system";
import type { Context } from "../../solvers/context";
import {
  adjointOf,
  applyMixed,
  type Elements,
  elementsOn,
  fluxesAlone,
  fluxMass,
  ROWS,
  VALUE,
} from "../../solvers/transport/mixed/elements";
import { type MixedSolve, steadySolver } from "../../solvers/transport/mixed/hybrid";
import type { Basis, EdgeFunctions, Prepared } from "./basis";

interface Space {
  size: number;
  /** For each piece, its functions and the coarse unknown of each. */
  locals: { trial: Matrix; test: Matrix; unknowns: number[] }[];
}

/** The space with further fluxes on the interfaces. */
export function withEdges({ interfaces, pieces }: Fluid, space: Space, trial: EdgeFunctions, test: EdgeFunctions) {
  const numbering = new Counter(space.size);
  const numbers = trial.map((own) => numbering.take(own[0]?.columns ?? 0));
  const locals = space.locals.map((local, piece) => {
    const ids = pieces[piece].interfaces.filter((id) => numbers[id].length);
    const here = (functions: EdgeFunctions) => ids.map((id) => functions[id][interfaces[id].pieces.indexOf(piece)]);
    return {
      trial: sideBySide([local.trial, ...here(trial)]),
      test: sideBySide([local.test, ...here(test)]),
      unknowns: [...local.unknowns, ...ids.flatMap((id) => numbers[id])],
    };
  });
  return { size: numbering.size, locals };
}

export function spaceOf(fluid: Fluid, basis: Basis): Space {
  const numbering = new Counter();
  const locals = basis.interior.map(({ values, trial, test }) => ({
    trial: sideBySide([values, trial]),
    test: sideBySide([values, test]),
    unknowns: numbering.take(values.columns + trial.columns),
  }));
  return withEdges(fluid, { size: numbering.size, locals }, basis.trial, basis.test);
}

/** A function on the whole fluid, from its part on each piece, with so many values on each triangle. */
export function wholeFunction({ pieces, pieceOf }: Fluid, parts: Float64Array[], each = ROWS): Float64Array {
  const whole = zeros(pieceOf.length, each);
  for (const [id, { triangles }] of pieces.entries()) addToRows(whole, triangles, byNode(parts[id], each));
  return whole.data;
}

/** Each piece's concentration modes, with a row for each triangle. They come first, and the other functions are fluxes alone. */
export const concentrationModes = ({ interior }: Basis): Matrix[] =>
  interior.map(({ values }) => {
    const rows = new Int32Array(values.rows / ROWS).map((_, t) => ROWS * t + VALUE);
    return pickRows(values, rows);
  });

/** This share of their diagonal settles functions that depend on each other. */
const SHIFT = 1e-8;

/** A solver for a load on each triangle, which also gives each piece's part of the solution. Unknowns from `dependent` on may depend on the others. */
export async function coarseSolver(prepared: Prepared, space: Space, { pause }: Context, dependent = space.size) {
  const { setting, actual: pieces, form, basis } = prepared;
  const [{ fluid, rate }, modes] = [setting, concentrationModes(basis)];
  const locals: SaddleSystem["locals"] = [];
  for (const [id, { trial, test, unknowns }] of space.locals.entries()) {
    const matrix = multiplyTransposed(test, applyMixed(pieces[id], form, rate, trial));
    for (const [k, unknown] of unknowns.entries())
      if (unknown >= dependent) matrix.data[k * (matrix.rows + 1)] *= 1 + SHIFT;
    locals.push({ test: modes[id], unknowns, matrix });
    await pause();
  }
  const solve = await saddleSolver(fluid, { size: space.size, locals, symmetric: false }, pause);
  return (load: Float64Array) => {
    const coefficients = solve(fluid.pieces.map(({ triangles }) => gather(load, triangles)));
    const parts = () => coefficients.map((own, id) => product(space.locals[id].trial, own));
    const concentrations = coefficients.map((own, id) => product(modes[id], own));
    return { values: wholeFunction(fluid, concentrations, 1), parts, inFull: () => wholeFunction(fluid, parts()) };
  };
}

/** A function with less than this share of the solution's energy is rounding. */
const VANISHING = 1e-22;

/** Factors the local problems, and gives the pairs for a solution that is given piece by piece. */
export async function onlinePairs(
  { setting: { fluid }, velocity, actual: pieces, form }: Prepared,
  { pause }: Context,
) {
  const [{ diffusivity }] = pieces;
  const sites = new Map<number, { elements: Elements; solve: MixedSolve; adjoint: MixedSolve }>();
  for (const [id, { pieces: between, boundary }] of fluid.interfaces.entries()) {
    if (boundary >= 0) continue;
    const triangles = Int32Array.from(between.flatMap((piece) => [...fluid.pieces[piece].triangles]));
    const elements = elementsOn(partOn(fluid, triangles), diffusivity, velocity);
    sites.set(id, { elements, solve: steadySolver(elements, form), adjoint: steadySolver(elements, adjointOf(form)) });
    await pause();
  }
  return async (parts: Float64Array[]): Promise<{ trial: EdgeFunctions; test: EdgeFunctions }> => {
    const residuals = parts.map((part, id) => fluxesAlone(scaled(applyMixed(pieces[id], form, 0, asColumn(part)), -1)));
    const least = VANISHING * diffusivity * sum(residuals.map(({ data }) => dot(data, data)));
    const [trial, test] = [0, 1].map((): EdgeFunctions => fluid.interfaces.map(() => []));
    for (const [id, site] of sites) {
      const [first, second] = fluid.interfaces[id].pieces.map((piece) => residuals[piece]);
      const flux = fluxesAlone(site.solve(stacked([first, second])));
      const load = fluxMass(site.elements, flux);
      const energy = dot(flux.data, load.data);
      if (!(energy > least)) continue;
      const split = (own: Matrix) => unstacked(scaled(own, energy ** -0.5), [first.rows, second.rows]);
      [trial[id], test[id]] = [split(flux), split(fluxesAlone(site.adjoint(load)))];
      await pause();
    }
    return { trial, test };
  };
}
