// The coarse system: the fine one between test and trial functions, piece by piece (Wang 2018, equations 5.9 and 5.11).

import type { Fluid } from "../../equations/stokes/fluid";
import { multiplyTransposed } from "../../linalg/dense";
import { type ElementMatrix, patternOf } from "../../linalg/elements";
import { factoriseLuPausing, solveLu } from "../../linalg/lu";
import { addProduct, addScaled, addTransposedProduct, asColumn, type Matrix, sideBySide } from "../../linalg/matrix";
import { analyse } from "../../linalg/plan";
import type { Context } from "../../solvers/context";
import { applyMixed, type Form, ROWS, valuesOn } from "../../solvers/transport/mixed/elements";
import type { Setting } from "../../solvers/transport/mixed/marching";
import type { Basis, EdgeFunctions, Pieces } from "./basis";

export interface Space {
  size: number;
  /** For each piece, its functions and the coarse unknown of each. */
  locals: { trial: Matrix; test: Matrix; unknowns: number[] }[];
}

/** The space with further fluxes on the interfaces. */
export function withEdges(
  { interfaces, pieces }: Fluid,
  space: Space,
  trial: EdgeFunctions,
  test: EdgeFunctions,
): Space {
  let { size } = space;
  const numbers = trial.map((own) => Array.from({ length: own[0]?.columns ?? 0 }, () => size++));
  const locals = space.locals.map((local, piece) => {
    const ids = pieces[piece].interfaces.filter((id) => numbers[id].length);
    const here = (functions: EdgeFunctions) => ids.map((id) => functions[id][interfaces[id].pieces.indexOf(piece)]);
    return {
      trial: sideBySide([local.trial, ...here(trial)]),
      test: sideBySide([local.test, ...here(test)]),
      unknowns: [...local.unknowns, ...ids.flatMap((id) => numbers[id])],
    };
  });
  return { size, locals };
}

export function spaceOf(fluid: Fluid, basis: Basis): Space {
  let size = 0;
  const locals = basis.interior.map(({ values, trial, test }) => ({
    trial: sideBySide([values, trial]),
    test: sideBySide([values, test]),
    unknowns: Array.from({ length: values.columns + trial.columns }, () => size++),
  }));
  return withEdges(fluid, { size, locals }, basis.trial, basis.test);
}

/** A function on the whole fluid, from its part on each piece. */
export function joined({ pieces, pieceOf }: Fluid, parts: Float64Array[]): Float64Array {
  const whole = new Float64Array(ROWS * pieceOf.length);
  for (const [id, { triangles }] of pieces.entries())
    for (let k = 0; k < parts[id].length; k++)
      whole[ROWS * triangles[Math.floor(k / ROWS)] + (k % ROWS)] = parts[id][k];
  return whole;
}

/** This share of their diagonal settles functions that depend on each other. */
const SHIFT = 1e-8;

/** Gives each piece's part of the solution for a load. Unknowns from `dependent` on may depend on the others. */
export async function coarseSolver(
  { model, fluid, rate }: Setting,
  pieces: Pieces,
  form: Form,
  { size, locals }: Space,
  { pause }: Pick<Context, "pause">,
  dependent = size,
): Promise<(load: Float64Array) => Float64Array[]> {
  const blocks: Matrix[] = [];
  for (const [id, { trial, test, unknowns }] of locals.entries()) {
    const block = multiplyTransposed(test, applyMixed(pieces[id].elements, form, rate, trial));
    for (const [k, unknown] of unknowns.entries())
      if (unknown >= dependent) block.data[k * (block.rows + 1)] *= 1 + SHIFT;
    blocks.push(block);
    await pause();
  }
  const matrix: ElementMatrix = {
    pattern: patternOf(
      size,
      locals.map(({ unknowns }) => unknowns),
    ),
    write: (e, out, offset) => out.set(blocks[e].data, offset),
  };
  const centres = Float64Array.from(fluid.pieces.flatMap(({ cell }) => model.cells[cell].square));
  const factor = await factoriseLuPausing(analyse(matrix.pattern, centres), matrix, pause);

  return (load) => {
    const found = new Float64Array(size);
    const ownOf = (id: number) => Float64Array.from(locals[id].unknowns, (unknown) => found[unknown]);
    const loads = locals.map(({ test }, id) => {
      const own = new Float64Array(test.columns);
      addTransposedProduct(own, test, valuesOn(load, ROWS, fluid.pieces[id].triangles));
      return own;
    });
    // The second pass is iterative refinement: a long step makes the concentrations' pivots small.
    for (let pass = 0; pass < 2; pass++) {
      const residual = new Float64Array(size);
      for (const [id, { unknowns }] of locals.entries()) {
        const product = new Float64Array(unknowns.length);
        addProduct(product, blocks[id], ownOf(id));
        for (const [k, unknown] of unknowns.entries()) residual[unknown] += loads[id][k] - product[k];
      }
      addScaled(found, 1, solveLu(factor, asColumn(residual)).data);
    }
    return locals.map(({ trial }, id) => {
      const part = new Float64Array(trial.rows);
      addProduct(part, trial, ownOf(id));
      return part;
    });
  };
}
