// The coarse system: the fine one between test and trial functions, piece by piece (Wang 2018, equations 5.9 and 5.11).

import type { Fluid } from "../../equations/stokes/fluid";
import { byNode } from "../../fem/components";
import { valuesOn } from "../../fem/triangle";
import { multiplyTransposed } from "../../linalg/dense";
import { addToRows, type Matrix, product, sideBySide, zeros } from "../../linalg/matrix";
import { Numbering, type SaddleSystem, saddleSolver } from "../../multiscale/saddle-system";
import type { Context } from "../../solvers/context";
import { applyMixed, type Form, ROWS } from "../../solvers/transport/mixed/elements";
import type { Setting } from "../../solvers/transport/mixed/marching";
import type { Basis, EdgeFunctions, Pieces } from "./basis";

interface Space {
  size: number;
  /** For each piece, its functions and the coarse unknown of each. */
  locals: { trial: Matrix; test: Matrix; unknowns: number[] }[];
}

/** The space with further fluxes on the interfaces. */
export function withEdges({ interfaces, pieces }: Fluid, space: Space, trial: EdgeFunctions, test: EdgeFunctions) {
  const numbering = new Numbering(space.size);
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
  const numbering = new Numbering();
  const locals = basis.interior.map(({ values, trial, test }) => ({
    trial: sideBySide([values, trial]),
    test: sideBySide([values, test]),
    unknowns: numbering.take(values.columns + trial.columns),
  }));
  return withEdges(fluid, { size: numbering.size, locals }, basis.trial, basis.test);
}

/** A function on the whole fluid, from its part on each piece. */
export function wholeFunction({ pieces, pieceOf }: Fluid, parts: Float64Array[]): Float64Array {
  const whole = zeros(pieceOf.length, ROWS);
  for (const [id, { triangles }] of pieces.entries()) addToRows(whole, triangles, byNode(parts[id], ROWS));
  return whole.data;
}

/** This share of their diagonal settles functions that depend on each other. */
const SHIFT = 1e-8;

/** A solver that gives each piece's part of the solution for a load. Unknowns from `dependent` on may depend on the others. */
export async function coarseSolver(
  { fluid, rate }: Setting,
  pieces: Pieces,
  form: Form,
  space: Space,
  { pause }: Context,
  dependent = space.size,
) {
  const locals: SaddleSystem["locals"] = [];
  for (const [id, { trial, test, unknowns }] of space.locals.entries()) {
    const matrix = multiplyTransposed(test, applyMixed(pieces[id], form, rate, trial));
    for (const [k, unknown] of unknowns.entries())
      if (unknown >= dependent) matrix.data[k * (matrix.rows + 1)] *= 1 + SHIFT;
    locals.push({ test, unknowns, matrix });
    await pause();
  }
  const solve = await saddleSolver(fluid, { size: space.size, locals, symmetric: false }, pause);
  return (load: Float64Array) => {
    const loads = fluid.pieces.map(({ triangles }) => valuesOn(load, ROWS, triangles));
    return solve(loads).map((coefficients, id) => product(space.locals[id].trial, coefficients));
  };
}
