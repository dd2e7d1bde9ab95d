// GMsFEM for Stokes flow with a partition of unity (Wang 2018, chapter 3).

import { givenIn, type PosedFlow } from "../../equations/stokes/driving";
import { next } from "../../equations/stokes/element";
import {
  type Fluid,
  heldIn,
  type Part,
  partAround,
  piecesOfCells,
  rowsIn,
  sidesOf,
} from "../../equations/stokes/fluid";
import { nodesOn } from "../../equations/stokes/patch";
import { hashOf } from "../../linalg/hash";
import {
  addScaled,
  asColumn,
  column,
  type Matrix,
  pickColumns,
  rowRange,
  sideBySide,
  stacked,
  zeros,
} from "../../linalg/matrix";
import { spanOf } from "../../linalg/spans";
import type { FlowGmsfemOptions } from "../../methods/stokes/options";
import { modesRequest } from "../../methods/stokes/sites";
import { isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { flowExtensionTask, localFlowRequest, localFlowTask, rimOf } from "./extension";
import { type FlowModes, flowModesTask } from "./modes";
import { type CoarseFlow, coarseSystem, type FlowSpace, Numbering } from "./space";

/** The coarse cells around a vertex, or along the edge between two. */
export interface Neighbourhood {
  vertices: number[];
  cells: number[];
  pieces: number[];
  part: Part;
  /** Where each piece's unknowns lie in the part. */
  rows: Int32Array[];
}

/** A coarse vertex's hat at a piece's nodes. */
function hatOn({ partition }: Model, { pieces, fieldPlaces }: Fluid, id: number, vertex: number): Float64Array {
  const { patch, triangles, cell } = pieces[id];
  const { shape, offset, vertices } = partition.coarseCells[cell];
  const [values, own] = [new Float64Array(patch.nodes.size), vertices.indexOf(vertex)];
  for (const [k, t] of triangles.entries()) {
    const at = (corner: number) => shape.hats.data[(fieldPlaces[3 * t + corner] - offset) * vertices.length + own];
    for (let i = 0; i < 3; i++) {
      values[patch.nodes.unknowns[6 * k + i]] = at(i);
      values[patch.nodes.unknowns[6 * k + 3 + i]] = (at(i) + at(next(i))) / 2;
    }
  }
  return values;
}

/** The quadratic Lagrange function of a vertex or an edge, on a piece. Along the coarse edges of any cells they add up to 1. */
export function chiOn(model: Model, fluid: Fluid, piece: number, vertices: number[]): Float64Array {
  const [a, b] = vertices.map((vertex) => hatOn(model, fluid, piece, vertex));
  return a.map((hat, node) => (b ? 4 * hat * b[node] : hat * (2 * hat - 1)));
}

export function neighbourhoodOf({ partition }: Model, fluid: Fluid, vertices: number[]): Neighbourhood | undefined {
  const cells = partition.cellsAtVertex[vertices[0]].filter((id) =>
    vertices.every((vertex) => partition.coarseCells[id].vertices.includes(vertex)),
  );
  const pieces = piecesOfCells(fluid, cells);
  if (!pieces.length) return undefined;
  const part = partAround(fluid, pieces);
  return {
    vertices,
    cells,
    pieces,
    part,
    rows: rowsIn(
      part,
      pieces.map((id) => fluid.pieces[id]),
    ),
  };
}

/** The pairs of vertices whose hats meet on an interface. */
export function vertexPairs(model: Model, fluid: Fluid, ids: number[], only?: number[]): number[][] {
  const pairs = new Map<string, number[]>();
  for (const id of ids) {
    const { patch, cell, interfaces } = fluid.pieces[id];
    const { vertices } = model.partition.coarseCells[cell];
    const hats = vertices.map((vertex) => hatOn(model, fluid, id, vertex));
    for (const side of interfaces
      .filter((k) => only?.includes(k) ?? true)
      .flatMap((k) => sidesOf(fluid.interfaces[k], id))) {
      const lit = vertices.filter((_, v) => hats[v][nodesOn(patch, side)[2]] > 1e-9);
      for (const a of lit) for (const b of lit) if (a < b) pairs.set(`${a} ${b}`, [a, b]);
    }
  }
  return [...pairs.values()];
}

export const neighbourhoodsOf = (model: Model, fluid: Fluid, context: Context): Promise<Neighbourhood[]> =>
  context.remember(`flow neighbourhoods ${model.key}`, () =>
    [
      ...model.partition.cellsAtVertex.map((_, vertex) => [vertex]),
      ...vertexPairs(model, fluid, [...fluid.pieces.keys()]),
    ].flatMap((vertices) => neighbourhoodOf(model, fluid, vertices) ?? []),
  );

export function modesAround(
  model: Model,
  fluid: Fluid,
  sites: Neighbourhood[],
  options: FlowGmsfemOptions,
  context: Context,
  shown?: number,
): Promise<FlowModes[]> {
  const requests = sites.map(({ vertices, pieces, part, rows }) => {
    const weight = new Float64Array(part.nodes.length);
    for (const [k, piece] of pieces.entries())
      for (const [node, chi] of chiOn(model, fluid, piece, vertices).entries()) weight[rows[k][2 * node] >> 1] = chi;
    return modesRequest(fluid, pieces, part, { weight, shown }, options);
  });
  return context.mapKeyed(flowModesTask, requests);
}

/** Splitting a uniform flow into its components gives the same trace twice. */
const DEPENDENT = 1e-6;

/** For each piece, on its outline: (χΦ₁, 0) and (0, χΦ₂) for every mode Φ, made independent. */
export function tracesOf(
  model: Model,
  fluid: Fluid,
  { vertices, pieces, rows }: Neighbourhood,
  { vectors }: FlowModes,
): Matrix[] {
  const parts = pieces.map((piece, k) => {
    const [rim, chi] = [rimOf(fluid.pieces[piece].patch), chiOn(model, fluid, piece, vertices)];
    const traces = zeros(rim.length, 2 * vectors.columns);
    for (const [i, unknown] of rim.entries())
      for (let j = 0; j < vectors.columns; j++)
        traces.data[i * traces.columns + 2 * j + (unknown & 1)] =
          chi[unknown >> 1] * vectors.data[rows[k][unknown] * vectors.columns + j];
    return traces;
  });
  const { basis } = spanOf(parts.reduce(stacked), DEPENDENT);
  let first = 0;
  return parts.map(({ rows: count }) => {
    first += count;
    return rowRange(basis, first - count, first);
  });
}

/**
 * On each piece's outline, a velocity with the given boundary values: the hats' sum of the flows that those drive
 * around each vertex. Unlike the bare data it has no boundary layer, which a few modes could not undo.
 */
async function liftTraces(
  model: Model,
  flow: PosedFlow,
  sites: Neighbourhood[],
  context: Context,
): Promise<Map<number, Float64Array>> {
  const { fluid } = flow;
  const driven = sites
    .filter(({ vertices }) => vertices.length === 1)
    .map((site) => ({ ...site, given: givenIn(flow, site.part) }))
    .filter(({ given }) => !isZero(given));
  const flows = await context.mapKeyed(
    localFlowTask,
    driven.map(({ part, given }) => localFlowRequest(part, heldIn(fluid, part), { given })),
  );
  const traces = new Map<number, Float64Array>();
  for (const [n, { vertices, pieces, rows }] of driven.entries()) {
    for (const [k, piece] of pieces.entries()) {
      const [rim, hat] = [rimOf(fluid.pieces[piece].patch), hatOn(model, fluid, piece, vertices[0])];
      const own = Float64Array.from(rim, (unknown) => hat[unknown >> 1] * flows[n][rows[k][unknown]]);
      traces.set(piece, addScaled(own, 1, traces.get(piece) ?? new Float64Array(rim.length)));
    }
  }
  return traces;
}

export const extended = (fluid: Fluid, pieces: number[], traces: Matrix[], context: Context) =>
  context.mapKeyed(
    flowExtensionTask,
    pieces.map((id, k) => ({
      key: hashOf(fluid.pieces[id].key, traces[k].data),
      input: () => ({ patch: fluid.pieces[id].patch, traces: traces[k] }),
    })),
  );

/** The lift is a function per piece, whose unknown is held at 1. */
export async function conformingSpace(model: Model, flow: PosedFlow, options: FlowGmsfemOptions, context: Context) {
  const { fluid } = flow;
  const sites = await neighbourhoodsOf(model, fluid, context);
  const modes = await modesAround(model, fluid, sites, options, context);
  const numbering = new Numbering();
  const onPieces = fluid.pieces.map(({ patch }) => ({
    traces: [zeros(rimOf(patch).length, 0)],
    unknowns: [] as number[],
  }));
  for (const [n, site] of sites.entries()) {
    const traces = tracesOf(model, fluid, site, modes[n]);
    const unknowns = numbering.take(traces[0].columns);
    for (const [k, piece] of site.pieces.entries()) {
      const present = [...unknowns.keys()].filter((j) => !isZero(column(traces[k], j)));
      onPieces[piece].traces.push(pickColumns(traces[k], present));
      onPieces[piece].unknowns.push(...present.map((j) => unknowns[j]));
    }
    await context.pause();
  }
  const held: number[] = [];
  for (const [piece, trace] of await liftTraces(model, flow, sites, context)) {
    held.push(...numbering.take(1));
    onPieces[piece].traces.push(asColumn(trace));
    onPieces[piece].unknowns.push(held[held.length - 1]);
  }
  const spaces = await extended(
    fluid,
    [...onPieces.keys()],
    onPieces.map(({ traces }) => sideBySide(traces)),
    context,
  );
  const locals = spaces.map((space, id) => ({ ...space, unknowns: [...onPieces[id].unknowns, ...numbering.take(1)] }));
  const space: FlowSpace = { size: numbering.size, locals, terms: [], held, dependent: true };
  return { space, sites, modes };
}

export async function solveIn(model: Model, flow: PosedFlow, space: FlowSpace, context: Context): Promise<CoarseFlow> {
  const values = new Float64Array(space.size);
  for (const unknown of space.held) values[unknown] = 1;
  return (await coarseSystem(model, flow.fluid, space, context))(flow, values);
}
