// Conservative discontinuous GMsFEM for Stokes flow: modes per cell, joined by a penalty and a pressure per edge (Wang 2018, chapter 4).

import { givenIn, type PosedFlow } from "../../equations/stokes/driving";
import { LINE, measure, onSide, shapesAt, sideShape, slopesAt, triangleOf } from "../../equations/stokes/element";
import { type Fluid, type Interface, sidesOf } from "../../equations/stokes/fluid";
import { type Patch, patchSize } from "../../equations/stokes/patch";
import { multiplyTransposed } from "../../linalg/dense";
import {
  addScaled,
  addTransposedProduct,
  asColumn,
  type Matrix,
  scaled,
  sideBySide,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { type FlowModes, flowModesTask } from "../../multiscale/stokes/modes";
import {
  type CoarseFlow,
  coarseSystem,
  constraint,
  type LocalSpace,
  localSpace,
  Numbering,
  type Term,
} from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import type { FlowGmsfemOptions } from "./options";
import { modesRequest } from "./sites";

export function modesOnPieces(
  model: Model,
  fluid: Fluid,
  ids: number[],
  options: FlowGmsfemOptions,
  context: Context,
  shown?: number,
): Promise<FlowModes[]> {
  const weight = Math.sqrt(model.partition.coarse.cellArea);
  const requests = ids.map((id) => {
    const openings = fluid.pieces[id].interfaces.map((k) => sidesOf(fluid.interfaces[k], id));
    return modesRequest(fluid, [id], fluid.pieces[id], { weight, openings, shown }, options);
  });
  return context.mapKeyed(flowModesTask, requests);
}

/** A row per Gauss point of some sides and per component: the functions' values, and their slopes along the outward normal. */
function tracesOn(patch: Patch, sides: number[], { columns, data }: Matrix, reversed: boolean) {
  const [values, slopes] = [0, 1].map(() => zeros(2 * LINE.length * sides.length, columns));
  const gradients = new Float64Array(6);
  let row = 0;
  for (const side of sides) {
    const [t, { normal }] = [triangleOf(side), sideShape(patch.corners, side)];
    measure(patch.corners, t, gradients);
    const outward = [0, 1, 2].map((k) => gradients[2 * k] * normal[0] + gradients[2 * k + 1] * normal[1]);
    for (const { at } of LINE) {
      const place = onSide(side % 3, reversed ? 1 - at : at);
      const [shapes, derivatives] = [shapesAt(6, place), slopesAt(6, place)];
      for (let d = 0; d < 2; d++, row++) {
        for (let i = 0; i < 6; i++) {
          const from = (2 * patch.nodes.unknowns[6 * t + i] + d) * columns;
          const slope = derivatives[i].reduce((total, entry, k) => total + entry * outward[k], 0);
          for (let j = 0; j < columns; j++) {
            values.data[row * columns + j] += shapes[i] * data[from + j];
            slopes.data[row * columns + j] += slope * data[from + j];
          }
        }
      }
    }
  }
  return { values, slopes };
}

const weighted = (matrix: Matrix, weights: number[]): Matrix => ({
  ...matrix,
  data: matrix.data.map((entry, k) => entry * weights[Math.floor(k / matrix.columns)]),
});

/** The terms of equations 4.1 and 4.2 on one interface, for some functions on each of its pieces. */
function edgeForms(
  { pieces: all, whole: { mu } }: Fluid,
  { pieces, sides }: Interface,
  functions: Matrix[],
  penalty: number,
) {
  const patches = pieces.map((id) => all[id].patch);
  const traces = patches.map((patch, k) => tracesOn(patch, sides[k], functions[k], k > 0));
  const jump = sideBySide(traces.map(({ values }, k) => scaled(values, k ? -1 : 1)));
  const mean = sideBySide(traces.map(({ slopes }, k) => scaled(slopes, (k ? -1 : 1) / pieces.length)));
  const points = sides[0].flatMap((side, n) => {
    const { length, normal } = sideShape(patches[0].corners, side);
    // h is the lesser height over the side, so that a thin triangle gets the penalty that it needs.
    const h = Math.min(...patches.map(({ corners }, k) => (2 * measure(corners, triangleOf(sides[k][n]))) / length));
    return LINE.flatMap(({ weight }) => normal.map((across) => ({ size: weight * length, across, h })));
  });
  const consistent = multiplyTransposed(
    jump,
    weighted(
      mean,
      points.map(({ size }) => -mu * size),
    ),
  );
  const matrix = multiplyTransposed(
    jump,
    weighted(
      jump,
      points.map(({ size, h }) => (mu * size * penalty) / h),
    ),
  );
  addScaled(addScaled(matrix.data, 1, consistent.data), 1, transpose(consistent).data);
  const flux = zeros(1, jump.columns);
  addTransposedProduct(
    flux.data,
    jump,
    Float64Array.from(points, ({ size, across }) => size * across),
  );
  return { matrix, flux, points, jump, mean };
}

export async function solveBroken(
  model: Model,
  flow: PosedFlow,
  options: FlowGmsfemOptions,
  context: Context,
): Promise<CoarseFlow> {
  const { fluid } = flow;
  const { pieces, interfaces, holds, whole } = fluid;
  const modes = await modesOnPieces(model, fluid, [...pieces.keys()], options, context);
  const [numbering, known] = [new Numbering(), new Map<FlowModes, LocalSpace>()];
  const locals = modes.map((own, id) => {
    const padded = zeros(patchSize(pieces[id].patch), own.vectors.columns);
    padded.data.set(own.vectors.data);
    const space = known.get(own) ?? localSpace(pieces[id].patch, padded);
    known.set(own, space);
    return { ...space, unknowns: numbering.take(space.functions.columns) };
  });
  const terms: Term[] = [];
  const loads: [number, number][] = [];
  for (const joint of interfaces.filter(({ boundary }) => holds[boundary] !== "open")) {
    const [first] = joint.pieces;
    const unknowns = joint.pieces.flatMap((id) => locals[id].unknowns.slice(0, -1));
    const { matrix, flux, points, jump, mean } = edgeForms(
      fluid,
      joint,
      joint.pieces.map((id) => modes[id].vectors),
      options.penalty,
    );
    const [multiplier] = numbering.take(1);
    terms.push({ piece: first, unknowns, matrix }, constraint(first, unknowns, flux, [multiplier]));
    await context.pause();
    if (joint.boundary < 0) continue;
    const data = tracesOn(pieces[first].patch, joint.sides[0], asColumn(givenIn(flow, pieces[first])), false).values
      .data;
    const own = new Float64Array(unknowns.length);
    addTransposedProduct(
      own,
      jump,
      data.map((g, k) => (whole.mu * points[k].size * options.penalty * g) / points[k].h),
    );
    addTransposedProduct(
      own,
      mean,
      data.map((g, k) => -whole.mu * points[k].size * g),
    );
    loads.push(...unknowns.map((unknown, k): [number, number] => [unknown, own[k]]));
    loads.push([multiplier, data.reduce((total, g, k) => total + points[k].size * points[k].across * g, 0)]);
  }
  const [solve, load] = [
    await coarseSystem(model, fluid, { size: numbering.size, locals, terms, held: [] }, context),
    new Float64Array(numbering.size),
  ];
  for (const [unknown, value] of loads) load[unknown] += value;
  return solve(flow, new Float64Array(numbering.size), load);
}
