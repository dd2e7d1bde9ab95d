import { transportOptions } from "../../equations/transport/data";
import { multiply } from "../../linalg/dense";
import { solveDense } from "../../linalg/lu";
import { identity, type Matrix, rowRange, sum, zeros } from "../../linalg/matrix";
import { oscillatoryHats } from "../../multiscale/edge-data";
import { linearHats } from "../../multiscale/patches/hats";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import type { Dual } from "./dual";
import { boxSolutions, volumeHatsTask } from "./local";
import type { MsfvemOptions } from "./options";

export interface CellFunctions {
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
export function axesOf(model: Model) {
  const { inlet, outlet } = transportOptions(model);
  const axis = Number(inlet === "bottom" || inlet === "top");
  // Z and W vanish where z does. Q is constant on an outlet there, and nothing would tell its corners apart.
  return { axis, mirrored: outlet === (axis ? "left" : "bottom") };
}

/** The constant and some functions of a span at some nodes, from the three box solutions there. */
export function spanAt(model: Model, names: string[], box: Matrix, nodes: number[], flow?: Float64Array): Matrix {
  const [{ axis, mirrored }, values] = [axesOf(model), zeros(box.rows, names.length + 1)];
  for (const [i, node] of nodes.entries()) {
    const [Q, X, z, xz] = [flow?.[node] ?? 0, box.data[3 * i + axis], box.data[3 * i + 1 - axis], box.data[3 * i + 2]];
    const [Z, W] = mirrored ? [1 - z, X - xz] : [z, xz];
    const known: Record<string, number> = { X, Z, W, Q, QZ: Q * Z };
    values.data.set([1, ...names.map((name) => known[name])], i * values.columns);
  }
  return values;
}

/** With pivots smaller than this, the corner values cannot tell the functions apart. */
const SINGULAR = 1e-10;

/** The combinations that are 1 at one corner and 0 at the others (equation 3.2.1). The last rows of `psi` are the corners. */
function nodal(psi: Matrix): Matrix | undefined {
  const own = psi.rows - psi.columns;
  const { x, dropped, smallestPivot } = solveDense(rowRange(psi, own, psi.rows), identity(psi.columns));
  return dropped || smallestPivot < SINGULAR ? undefined : multiply(rowRange(psi, 0, own), x);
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
): Promise<CellFunctions[]> {
  const { cells } = model;
  const basis = cells.map(({ nodes, vertices }): CellFunctions => {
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
