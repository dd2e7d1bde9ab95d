// Conservative discontinuous GMsFEM for Stokes flow: modes per cell, joined by a penalty and a pressure per edge (Wang 2018, chapter 4).

import { type Driving, givenIn } from "../../equations/stokes/driving";
import { type Fluid, type Interface, sidesOf } from "../../equations/stokes/fluid";
import type { FlowPatch } from "../../equations/stokes/patch";
import { gaussPoints, measure, onSide, sideShape, slopesAt, triangleOf } from "../../fem/triangle";
import { multiplyTransposed } from "../../linalg/dense";
import {
  addScaled,
  asColumn,
  dot,
  type Matrix,
  scaled,
  scaledRows,
  sideBySide,
  stacked,
  transpose,
  transposedProduct,
  zeros,
} from "../../linalg/matrix";
import { Counter, type Term } from "../../multiscale/saddle-system";
import { type FlowModes, flowModes, type ModeOptions } from "../../multiscale/stokes/modes";
import { type CoarseFlow, constraint, type LocalSpace, localSpace, solveFlowIn } from "../../multiscale/stokes/space";
import type { Context } from "../../solvers/context";
import type { FlowGmsfemOptions } from "./options";

/** The Steklov modes of some pieces, with enough of them to pass fluid through every interface. */
export function modesOnPieces(fluid: Fluid, ids: number[], options: ModeOptions, context: Context, shown?: number) {
  const weight = Math.sqrt(fluid.partition.coarse.cellArea);
  const sites = ids.map((id) => {
    const openings = fluid.pieces[id].interfaces.map((k) => sidesOf(fluid.interfaces[k], id));
    return { pieces: [id], part: fluid.pieces[id], weight, openings, shown };
  });
  return flowModes(fluid, sites, options, context);
}

/** The values and the outward derivatives of some functions, with a row for each Gauss point of some sides and each component. */
function tracesOn({ corners, nodes }: FlowPatch, sides: number[], { columns, data }: Matrix, reversed: boolean) {
  const own = sides.flatMap((side) => gaussPoints(corners, side));
  // Gauss points come in mirrored pairs, and the second piece's sides run the other way.
  const points = own.map((_, q) => own[reversed ? q ^ 1 : q]);
  const [values, slopes] = [0, 1].map(() => zeros(2 * points.length, columns));
  const gradients = new Float64Array(6);
  for (const [q, { side, share, normal, shapes }] of points.entries()) {
    const t = triangleOf(side);
    measure(corners, t, gradients);
    const outward = [0, 1, 2].map((k) => gradients[2 * k] * normal[0] + gradients[2 * k + 1] * normal[1]);
    for (const [i, derivatives] of slopesAt(6, onSide(side % 3, share)).entries()) {
      const slope = derivatives.reduce((total, entry, k) => total + entry * outward[k], 0);
      const from = 2 * nodes.unknowns[6 * t + i] * columns;
      for (let j = 0; j < 2 * columns; j++) {
        values.data[2 * q * columns + j] += shapes[i] * data[from + j];
        slopes.data[2 * q * columns + j] += slope * data[from + j];
      }
    }
  }
  return { values, slopes };
}

/**
 * The terms of equations 4.1 and 4.2 on one interface, for some functions on each of its pieces. The matrix is that of
 * μ∫(γ/h)[u]·[v] − {∂ₙu}·[v] − [u]·{∂ₙv}, and the flux is ∫[u]·n. On a boundary, the given velocity makes their loads.
 */
function interfaceTerms(
  driving: Driving,
  { pieces, sides, boundary }: Interface,
  functions: Matrix[],
  penalty: number,
) {
  const parts = pieces.map((id) => driving.fluid.pieces[id]);
  const { patch } = parts[0];
  const traces = parts.map((part, k) => tracesOn(part.patch, sides[k], functions[k], k > 0));
  const jump = sideBySide(traces.map(({ values }, k) => scaled(values, k ? -1 : 1)));
  const mean = sideBySide(traces.map(({ slopes }, k) => scaled(slopes, (k ? -1 : 1) / pieces.length)));
  const [consistency, penalties, normals]: number[][] = [[], [], []];
  for (const [n, side] of sides[0].entries()) {
    const { length } = sideShape(patch.corners, side);
    // h is the lesser height over the side, so that a thin triangle gets the penalty that it needs.
    const h = Math.min(...parts.map((part, k) => (2 * measure(part.patch.corners, triangleOf(sides[k][n]))) / length));
    for (const { weight, normal } of gaussPoints(patch.corners, side)) {
      for (const across of normal) {
        consistency.push(-patch.mu * weight);
        penalties.push((patch.mu * weight * penalty) / h);
        normals.push(weight * across);
      }
    }
  }
  const [stress, pull, outward] = [
    scaledRows(mean, consistency),
    scaledRows(jump, penalties),
    Float64Array.from(normals),
  ];
  const [matrix, consistent] = [multiplyTransposed(jump, pull), multiplyTransposed(jump, stress)];
  addScaled(addScaled(matrix.data, 1, consistent.data), 1, transpose(consistent).data);
  const flux = transpose(asColumn(transposedProduct(jump, outward)));
  if (boundary < 0) return { matrix, flux };
  const given = tracesOn(patch, sides[0], asColumn(givenIn(driving, parts[0])), false).values.data;
  const load = addScaled(transposedProduct(pull, given), 1, transposedProduct(stress, given));
  return { matrix, flux, load: Float64Array.of(...load, dot(given, outward)) };
}

export async function solveDg(driving: Driving, options: FlowGmsfemOptions, context: Context): Promise<CoarseFlow> {
  const { fluid } = driving;
  const modes = await modesOnPieces(fluid, [...fluid.pieces.keys()], options, context);
  const [numbering, known] = [new Counter(), new Map<FlowModes, LocalSpace>()];
  const locals = modes.map((own, id) => {
    const { patch } = fluid.pieces[id];
    const space =
      known.get(own) ?? localSpace(patch, stacked([own.vectors, zeros(patch.pressures.size, own.vectors.columns)]));
    known.set(own, space);
    return { ...space, unknowns: numbering.take(space.functions.columns) };
  });
  const terms: Term[] = [];
  for (const face of fluid.interfaces.filter(({ boundary }) => fluid.kinds[boundary] !== "open")) {
    const [piece] = face.pieces;
    const unknowns = face.pieces.flatMap((id) => locals[id].unknowns.slice(0, -1));
    const functions = face.pieces.map((id) => modes[id].vectors);
    const { matrix, flux, load } = interfaceTerms(driving, face, functions, options.penalty);
    terms.push({ piece, unknowns, matrix }, { ...constraint(piece, unknowns, flux, numbering.take(1)), load });
    await context.pause();
  }
  return solveFlowIn({ size: numbering.size, locals, terms, given: new Map() }, driving, context);
}
