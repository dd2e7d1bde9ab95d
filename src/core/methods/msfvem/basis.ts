// MsFVEM's basis. Its local problems −∇·(κ∇ψ) = 0 (Chu 2010, equation 3.1.1) use the fine pressure's vertex-centred scheme.

import { transportOptions } from "../../equations/transport/data";
import { componentsIn } from "../../fem/components";
import { nodesOnBoundary } from "../../fem/nodal";
import { solveLargeSystem } from "../../linalg/cholesky";
import { multiply } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import {
  asColumn,
  difference,
  extremes,
  type Matrix,
  pickRows,
  rowRange,
  sideBySide,
  sum,
  zeros,
} from "../../linalg/matrix";
import { patchAround } from "../../mesh/patches";
import { oscillatoryHats } from "../../multiscale/edge-data";
import { GluedPatch, gluedCell, type Patch, patchOf } from "../../multiscale/patches/patch";
import { linearHats, nodalMixing } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import { type Operator, planFor } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Context } from "../../solvers/context";
import { extension } from "../../solvers/direct";
import { linkMatrix, linksOf } from "../../solvers/transport/links";
import type { Dual } from "./dual";
import type { MsfvemOptions } from "./options";

/** The solutions on a patch that equal `values` at the Dirichlet unknowns. */
function extended(patch: GluedPatch, dirichlet: Uint8Array, values: Matrix): Matrix {
  const matrix = patch.join((operator) => linkMatrix(linksOf(operator)));
  return extension(patch.plan(dirichlet), matrix, values);
}

/** The solutions in one coarse cell for some data on its outline. */
export const volumeHatsTask: Task<{ operator: Operator; rim: Uint8Array; values: Matrix }, Matrix> = {
  name: "volume-hats",
  label: "Multiscale hats",
  run: ({ operator, rim, values }) => extended(gluedCell(operator), rim, values),
};

/** The data x, y and xy at some points, in coordinates that run from 0 to 1 over their bounding box. */
function bilinears(points: Float64Array): Matrix {
  const [x, y] = componentsIn(points, 2).map((values) => {
    const [low, high] = extremes(values);
    return values.map((value) => (value - low) / (high - low));
  });
  return sideBySide([x, y, x.map((value, k) => value * y[k])].map(asColumn));
}

/**
 * The three solutions with bilinear data on a patch's outline, which with 1 span the ψ of section 3.2. `wanted` lists
 * the rows to return, each as a cell of the patch and a node of that cell.
 */
export const volumeBoxTask: Task<{ patch: Patch; wanted: Int32Array }, Matrix> = {
  name: "volume-box",
  label: "Oversampled functions",
  run({ patch, wanted }) {
    const glued = new GluedPatch(patch);
    const rows = new Int32Array(wanted.length / 2).map((_, k) => glued.maps[wanted[2 * k]][wanted[2 * k + 1]]);
    return pickRows(extended(glued, glued.outline(), bilinears(glued.points())), rows);
  },
};

/** The same on the whole domain, at the mesh's nodes. */
async function wholeBox(whole: Operator, context: Context): Promise<Matrix> {
  context.announce(volumeBoxTask.label);
  const isSide = (boundary: number) => boundary !== PERFORATIONS;
  const [matrix, values] = [linkMatrix(linksOf(whole)), bilinears(whole.mesh.points)];
  const plan = planFor(whole, matrix, nodesOnBoundary(whole.mesh, isSide));
  const correction = await solveLargeSystem(plan, matrix, apply(matrix, values), context.pause);
  return difference(values, correction);
}

/** For each of some coarse cells, the three solutions on the patch around it, at some nodes of the whole mesh. */
export async function boxSolutions(
  model: Model,
  ids: number[],
  margin: number | "all",
  nodes: number[][],
  context: Context,
) {
  if (margin === "all") {
    const whole = await context.cached(wholeBox, model.whole, context);
    return nodes.map((own) => pickRows(whole, own));
  }
  const inputs = ids.map((id, n) => {
    const around = patchAround(model.partition, [id], margin);
    const places = new Map<number, number[]>(nodes[n].map((node) => [node, []]));
    for (const [k, other] of around.entries())
      for (const [i, node] of model.cells[other].nodes.entries()) if (places.has(node)) places.set(node, [k, i]);
    return {
      patch: patchOf(model, around),
      wanted: Int32Array.from(nodes[n].flatMap((node) => places.get(node) ?? [])),
    };
  });
  return context.map(volumeBoxTask, inputs);
}

export interface VolumeBasis {
  /** The cell's vertices that have a control volume, and a column of values for each. */
  vertices: number[];
  values: Matrix;
  /** Whether oversampling failed here, so that linear edge data are used. */
  fellBack?: boolean;
}

/** The functions that span each basis together with the constant. A cell with fewer than four corners takes the first of them. */
export const SPANS: Record<MsfvemOptions["span"], ("X" | "Z" | "W" | "Q" | "QZ")[]> = {
  standard: ["X", "Z", "W"],
  flow: ["Q", "Z", "W"],
  product: ["Q", "Z", "QZ"],
  parallel: ["Q", "Z", "X"],
};

/** The thesis's x runs inwards from the inlet's side, and Q replaces its function. Its z runs along that side. */
export function flowAxes(model: Model) {
  const { inlet, outlet } = transportOptions(model);
  const axis = Number(inlet === "bottom" || inlet === "top");
  // Z and W vanish where z does. Q is constant on an outlet there, and nothing would tell its corners apart.
  return { axis, mirrored: outlet === (axis ? "left" : "bottom") };
}

/** The constant and some functions of a span at some nodes, from the three box solutions there. */
export function spanAt(model: Model, names: string[], box: Matrix, nodes: number[], flow?: Float64Array): Matrix {
  const [{ axis, mirrored }, values] = [flowAxes(model), zeros(box.rows, names.length + 1)];
  for (const [i, node] of nodes.entries()) {
    const [Q, X, z, xz] = [flow?.[node] ?? 0, box.data[3 * i + axis], box.data[3 * i + 1 - axis], box.data[3 * i + 2]];
    const [Z, W] = mirrored ? [1 - z, X - xz] : [z, xz];
    const known: Record<string, number> = { X, Z, W, Q, QZ: Q * Z };
    values.data.set([1, ...names.map((name) => known[name])], i * values.columns);
  }
  return values;
}

/** The combinations that are 1 at one corner and 0 at the others (equation 3.2.1). The last rows of `psi` are the corners. */
function nodal(psi: Matrix): Matrix | undefined {
  const own = psi.rows - psi.columns;
  const mixing = nodalMixing(rowRange(psi, own, psi.rows));
  return mixing && multiply(rowRange(psi, 0, own), mixing);
}

/** The hats of vertices without a volume are shared among the others, so that the sum stays 1. */
function keptColumns(hats: Matrix, kept: number[]): Matrix {
  if (kept.length === hats.columns) return hats;
  const values = zeros(hats.rows, kept.length);
  for (let i = 0; i < hats.rows; i++) {
    const own = kept.map((j) => hats.data[i * hats.columns + j]);
    const share = (1 - sum(own)) / kept.length;
    for (const [j, value] of own.entries()) values.data[i * kept.length + j] = value + share;
  }
  return values;
}

/** The functions of all cells. `flow` is the single-phase pressure Q at the mesh's nodes, where the span needs it. */
export async function basisOf(
  model: Model,
  { anchors, owners }: Dual,
  { edges, span, margin }: MsfvemOptions,
  flow: Float64Array | undefined,
  context: Context,
): Promise<VolumeBasis[]> {
  const { cells } = model;
  const basis = cells.map(({ nodes, vertices }): VolumeBasis => {
    const flowing = nodes.some((node) => owners[node] >= 0);
    return { vertices: vertices.filter((vertex) => flowing && anchors[vertex] >= 0), values: zeros(nodes.length, 0) };
  });
  let open = [...cells.keys()].filter((id) => basis[id].vertices.length);

  if (edges === "oversampled") {
    const rows = open.map((id) => [...cells[id].nodes, ...basis[id].vertices.map((vertex) => anchors[vertex])]);
    const boxes = await boxSolutions(model, open, margin, rows, context);
    for (const [k, id] of open.entries()) {
      const values = nodal(spanAt(model, SPANS[span].slice(0, basis[id].vertices.length - 1), boxes[k], rows[k], flow));
      Object.assign(basis[id], values ? { values } : { fellBack: true });
    }
    open = open.filter((id) => basis[id].fellBack);
  }

  const data = edges === "oscillatory" ? oscillatoryHats(model) : linearHats(model);
  const inputs = open.map((id) => ({ operator: cells[id].operator, rim: cells[id].shape.rim, values: data[id] }));
  const hats = await context.map(volumeHatsTask, inputs);
  for (const [k, id] of open.entries()) {
    const kept = basis[id].vertices.map((vertex) => cells[id].vertices.indexOf(vertex));
    basis[id].values = keptColumns(hats[k], kept);
  }
  return basis;
}
