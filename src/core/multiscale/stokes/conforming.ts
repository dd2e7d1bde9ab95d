// The GMsFEM space for Stokes flow that a partition of unity makes continuous (Wang 2018, chapter 3).

import { type Driving, givenIn } from "../../equations/stokes/driving";
import {
  type Fluid,
  fixedIn,
  type Part,
  partAround,
  piecesOfCells,
  rowsIn,
  sidesOf,
} from "../../equations/stokes/fluid";
import { type FlowPatch, flagged, nodesOn, patchSize } from "../../equations/stokes/patch";
import { unknownsAt } from "../../fem/components";
import { next } from "../../fem/triangle";
import {
  addScaled,
  addToRows,
  asColumn,
  column,
  type Matrix,
  pickColumns,
  positionsOf,
  sideBySide,
  stacked,
  unstacked,
  zeros,
} from "../../linalg/matrix";
import { spanOf } from "../../linalg/spans";
import { isZero } from "../../physics/fields";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { localFlowTask, solveDirichlet } from "../../solvers/stokes/saddle";
import { Counter } from "../saddle-system";
import { type FlowModes, flowModes, type ModeOptions } from "./modes";
import { type FlowSpace, type LocalSpace, localSpace } from "./space";

/** The coarse cells around a vertex, or along the edge between two. */
export interface Neighbourhood {
  vertices: number[];
  cells: number[];
  pieces: number[];
  part: Part;
  /** The places of each piece's unknowns among the part's. */
  rows: Int32Array[];
}

/** A coarse vertex's hat at a piece's nodes. */
function hatOn({ partition, pieces, fieldPlaces }: Fluid, id: number, vertex: number): Float64Array {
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

/** The quadratic Lagrange function χ of a vertex or an edge, on a piece. These add up to 1 along all coarse edges. */
export function chiOn(fluid: Fluid, piece: number, vertices: number[]): Float64Array {
  const [a, b] = vertices.map((vertex) => hatOn(fluid, piece, vertex));
  return a.map((hat, node) => (b ? 4 * hat * b[node] : hat * (2 * hat - 1)));
}

export function neighbourhoodOf(fluid: Fluid, vertices: number[]): Neighbourhood | undefined {
  const { partition } = fluid;
  const cells = partition.cellsAtVertex[vertices[0]].filter((id) =>
    vertices.every((vertex) => partition.coarseCells[id].vertices.includes(vertex)),
  );
  const pieces = piecesOfCells(fluid, cells);
  if (!pieces.length) return undefined;
  const part = partAround(fluid, pieces);
  const inner = pieces.map((id) => fluid.pieces[id]);
  return { vertices, cells, pieces, part, rows: rowsIn(part, inner) };
}

/** The pairs of vertices whose hats overlap on some pieces' interfaces, or on `only` some of those. */
export function vertexPairs(fluid: Fluid, ids: number[], only?: number[]): number[][] {
  const pairs = new Map<string, number[]>();
  for (const id of ids) {
    const { patch, cell, interfaces } = fluid.pieces[id];
    const { vertices } = fluid.partition.coarseCells[cell];
    const hats = vertices.map((vertex) => hatOn(fluid, id, vertex));
    const wanted = interfaces.filter((k) => only?.includes(k) ?? true);
    for (const side of wanted.flatMap((k) => sidesOf(fluid.interfaces[k], id))) {
      const lit = vertices.filter((_, v) => hats[v][nodesOn(patch, side)[2]] > 1e-9);
      for (const a of lit) for (const b of lit) if (a < b) pairs.set(`${a} ${b}`, [a, b]);
    }
  }
  return [...pairs.values()];
}

/** The neighbourhoods of all coarse vertices, and then of all coarse edges. */
export const neighbourhoodsOf = (fluid: Fluid): Neighbourhood[] =>
  [
    ...fluid.partition.cellsAtVertex.map((_, vertex) => [vertex]),
    ...vertexPairs(fluid, [...fluid.pieces.keys()]),
  ].flatMap((vertices) => neighbourhoodOf(fluid, vertices) ?? []);

/** A neighbourhood as a site for modes, whose mass is weighted by |∇χ|². */
export function weightedSite(fluid: Fluid, { vertices, pieces, part, rows }: Neighbourhood) {
  const weight = new Float64Array(part.nodes.length);
  for (const [k, piece] of pieces.entries())
    for (const [node, chi] of chiOn(fluid, piece, vertices).entries()) weight[rows[k][2 * node] >> 1] = chi;
  return { pieces, part, weight };
}

const outlineUnknowns = (patch: FlowPatch): Int32Array => unknownsAt(positionsOf(flagged(patch, patch.outline), 1), 2);

/** The Stokes flows with these velocities on the outline, whose divergence is constant (Wang 2018, equations 3.10 and 3.11). */
export const flowExtensionTask: Task<{ patch: FlowPatch; traces: Matrix }, LocalSpace> = {
  name: "flow-extension",
  label: "Stokes extensions",
  run({ patch, traces }) {
    const given = zeros(patchSize(patch), traces.columns);
    addToRows(given, outlineUnknowns(patch), traces);
    return localSpace(patch, solveDirichlet(patch, flagged(patch, patch.outline, patch.wall), given));
  },
};

/** Splitting a uniform flow into its components gives the same trace twice. */
const DEPENDENT = 1e-6;

/** The traces (χΦ₁, 0) and (0, χΦ₂) of every mode Φ on each piece's outline, made independent. */
export function tracesOf(fluid: Fluid, { vertices, pieces, rows }: Neighbourhood, { vectors }: FlowModes): Matrix[] {
  const parts = pieces.map((piece, k) => {
    const [outline, chi] = [outlineUnknowns(fluid.pieces[piece].patch), chiOn(fluid, piece, vertices)];
    const traces = zeros(outline.length, 2 * vectors.columns);
    for (const [i, unknown] of outline.entries())
      for (let j = 0; j < vectors.columns; j++)
        traces.data[i * traces.columns + 2 * j + (unknown & 1)] =
          chi[unknown >> 1] * vectors.data[rows[k][unknown] * vectors.columns + j];
    return traces;
  });
  const counts = parts.map((part) => part.rows);
  return unstacked(spanOf(stacked(parts), DEPENDENT).basis, counts);
}

/**
 * The lift of the boundary data on each piece's outline. It is the sum of the flows that the data drive around each vertex,
 * weighted by the hats. The bare data would have a boundary layer, which a few modes could not undo.
 */
async function liftTraces(driving: Driving, sites: Neighbourhood[], context: Context) {
  const { fluid } = driving;
  const driven = sites
    .filter(({ vertices }) => vertices.length === 1)
    .map((site) => ({ ...site, given: givenIn(driving, site.part) }))
    .filter(({ given }) => !isZero(given));
  const inputs = driven.map(({ part, given }) => ({ patch: part.patch, fixed: fixedIn(fluid, part), given }));
  const flows = await context.map(localFlowTask, inputs);
  const traces = new Map<number, Float64Array>();
  for (const [n, { vertices, pieces, rows }] of driven.entries()) {
    for (const [k, piece] of pieces.entries()) {
      const [outline, hat] = [outlineUnknowns(fluid.pieces[piece].patch), hatOn(fluid, piece, vertices[0])];
      const own = Float64Array.from(outline, (unknown) => hat[unknown >> 1] * flows[n][rows[k][unknown]]);
      traces.set(piece, addScaled(own, 1, traces.get(piece) ?? new Float64Array(outline.length)));
    }
  }
  return traces;
}

/** This share of the diagonal settles dependent functions, which these bases often have. It leaves the constraints exact. */
const SHIFT = 1e-11;

/** The offline space. The lift of the boundary data is one more function on each piece, whose coefficient is 1. */
export async function conformingSpace(driving: Driving, options: ModeOptions, context: Context) {
  const { fluid } = driving;
  const sites = await context.cached(neighbourhoodsOf, fluid);
  const weighted = sites.map((site) => weightedSite(fluid, site));
  const modes = await flowModes(fluid, weighted, options, context);
  const numbering = new Counter();
  const onPieces = fluid.pieces.map(({ patch }) => ({
    patch,
    traces: [zeros(outlineUnknowns(patch).length, 0)],
    unknowns: [] as number[],
  }));
  for (const [n, site] of sites.entries()) {
    const traces = tracesOf(fluid, site, modes[n]);
    const unknowns = numbering.take(traces[0].columns);
    for (const [k, piece] of site.pieces.entries()) {
      const present = [...unknowns.keys()].filter((j) => !isZero(column(traces[k], j)));
      onPieces[piece].traces.push(pickColumns(traces[k], present));
      onPieces[piece].unknowns.push(...present.map((j) => unknowns[j]));
    }
    await context.pause();
  }
  const given = new Map<number, number>();
  for (const [piece, trace] of await liftTraces(driving, sites, context)) {
    const [unknown] = numbering.take(1);
    given.set(unknown, 1);
    onPieces[piece].traces.push(asColumn(trace));
    onPieces[piece].unknowns.push(unknown);
  }
  const inputs = onPieces.map(({ patch, traces }) => ({ patch, traces: sideBySide(traces) }));
  const spaces = await context.map(flowExtensionTask, inputs);
  const locals = spaces.map((space, id) => ({ ...space, unknowns: [...onPieces[id].unknowns, ...numbering.take(1)] }));
  const space: FlowSpace = { size: numbering.size, locals, given, shift: SHIFT };
  return { space, sites, modes };
}
