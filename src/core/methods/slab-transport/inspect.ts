// The inspector's construction steps, from one cell's snapshots to its space-time functions.
import { componentsIn } from "../../fem/components";
import { extremes, type Matrix, pickRows, sum } from "../../linalg/matrix";
import { sharesAt } from "../../mesh/grid";
import { pointOf } from "../../mesh/mesh";
import { type ConstructionStep, type Inspection, type Label, subscripted } from "../../multiscale/inspection";
import { reachOf } from "../../multiscale/options";
import { onCoarseCells, spaceTimeFunctions } from "../../multiscale/space-time-functions";
import { cutAt, firstColumns, plainSpectrum, unitColumns } from "../../multiscale/spectral/step";
import type { Point } from "../../scene/figures";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { applySlab } from "../../solvers/stepping/slab";
import { inflowSides, massOn, onTraces } from "../../solvers/transport/slabs/operator";
import { atStart, formOf, levelsOf, startOf, throughout, unknownsAtLevels } from "../../solvers/transport/slabs/timing";
import {
  cellFlowMesh,
  cellModes,
  countAt,
  firstModes,
  localProblem,
  polynomialsOn,
  powersUpTo,
  type Setting,
  sidesIn,
} from "./basis";
import { allNodes, type LocalProblem, solveOnPatch } from "./modes";

const MOST_SHOWN = 12;
/** The eigenvalues that are shown beyond the kept ones. */
const SPARE = 8;

/** The first few columns as space-time functions, at the slab's start and at the end of each step. */
function shownFunctions({ timing }: Setting, cells: number[], values: Matrix, label: Label, kept?: number) {
  const levels = levelsOf(timing);
  const shown = [0, ...Array.from({ length: timing.steps }, (_, k) => startOf(timing, k) + 1)];
  const nodes = Array.from({ length: values.rows / levels }, (_, node) => node);
  const atLevels = pickRows(values, unknownsAtLevels(nodes, levels, shown));
  const slab = { first: 0, steps: timing.steps, cells, values: firstColumns(atLevels, MOST_SHOWN) };
  return spaceTimeFunctions([slab], label, kept);
}

/** The nodes whose snapshots are shown: K's middle and its fastest place for initial data, and the fastest inflow. */
function tellingData(local: LocalProblem): { initial: number[]; inflow: number[] } {
  const { cell, patch, rows } = local;
  const [xs, ys] = componentsIn(cell.mesh.points, 2);
  const [x, y] = [xs, ys].map((values) => sum(extremes(values)) / 2);
  const distances = xs.map((_, node) => (xs[node] - x) ** 2 + (ys[node] - y) ** 2);
  const least = (values: Float64Array) => values.indexOf(extremes(values)[0]);
  const initial = new Set([rows[least(distances)], rows[cell.mesh.cells.unknowns[least(cell.sides)]]]);
  const entering = inflowSides(patch).sort((a, b) => a.flux - b.flux);
  return { initial: [...initial], inflow: entering.slice(0, 1).map(({ nodes }) => nodes[0]) };
}

function snapshotStep(setting: Setting, id: number): ConstructionStep {
  const { model, options, whole } = setting;
  const { local, cells: fine } = localProblem(setting, id);
  const { patch, long, slabLevels: own } = local;
  const levels = levelsOf(long);
  const { initial, inflow } = tellingData(local);
  const data = [...initial.map((node) => node * levels), ...inflow.map((node) => node * levels + own[1])];
  const entering = throughout(long, onTraces(patch, inflowSides(patch)));
  const units = unitColumns(levels * patch.mesh.cells.size, data);
  const snapshots = solveOnPatch(local, applySlab(formOf(long, atStart(massOn(patch)), entering), units));

  const sources = new Map(
    Array.from(sidesIn(whole, fine), (k, i) => [whole.mesh.cells.unknowns[k], patch.mesh.cells.unknowns[i]]),
  );
  const inSlab = pickRows(snapshots, unknownsAtLevels(allNodes(patch), levels, own));
  const { cells, values } = onCoarseCells(model, fine, inSlab, own.length, ({ offset }, k) => sources.get(offset + k));

  const { margin, earlierSteps } = reachOf(options);
  const reach = [
    margin && `${counted(margin, "layer")} further out`,
    earlierSteps && `${counted(earlierSteps, "step")} earlier`,
  ].filter(Boolean);
  return {
    id: "snapshots",
    title: "Snapshots",
    equation: String.raw`\partial_t\psi+v\cdot\nabla\psi=0\ \text{ in }K${margin ? "^+" : ""}\times(${earlierSteps ? "T^*" : "T_{n-1}"},T_n)`,
    note: `Each has the value 1 at one node of the first level, or at one time at a node where the flow enters.${reach.length ? ` They start ${reach.join(" and ")}.` : ""} A few are shown, from the middle and from where the flow is fastest.`,
    functions: shownFunctions(setting, cells, values, subscripted("ψ")),
    repeats: true,
  };
}

const FORMS = {
  continuous: String.raw`a&=\textstyle\iint_{K^+}\nabla\varphi\cdot\nabla\eta\\2s&=\textstyle\int_K\varphi\eta|_{T_{n-1}}+\int_K\varphi\eta|_{T_n}\\&\quad+\textstyle\iint_{\partial K}|v\cdot n|\,\varphi\eta`,
  discontinuous: String.raw`2a&=\textstyle\sum_p\int_K[\varphi][\eta]+\sum_e\iint_e|v\cdot n|[\varphi][\eta]\\2s&=\textstyle\sum_{p^\pm}\int_K\varphi\eta+\sum_c\iint_{\partial c}|v\cdot n|\,\varphi\eta`,
};

const monomialName = (powers: number[]) =>
  powers.map((power, d) => (power ? "xyt"[d] + " ²³⁴⁵⁶"[power - 1].trim() : "")).join("") || "1";

export async function inspectCell(setting: Setting, id: number, context: Context): Promise<Inspection> {
  const { model, options, timing } = setting;
  const ends = inflowSides(cellFlowMesh(setting, model.cells[id]))
    .flatMap(({ nodes }) => nodes.map((node) => model.cells[id].nodes[node]))
    .flatMap((node) => sharesAt(model.grid, pointOf(model.mesh, node) as Point));
  const inflow = { kind: "inflow" as const, ends: Float32Array.from(ends) };
  const basis = { id: "basis", title: "Basis functions", repeats: true };
  const marks = "Green marks the edges where the flow enters this cell.";
  if (options.basis === "polynomial") {
    const { order } = options;
    const names = powersUpTo(order).map(monomialName);
    const functions = shownFunctions(setting, [id], polynomialsOn(model.cells[id], timing, order), (k) => names[k]);
    const equation = String.raw`x^i\,y^j\,t^k,\quad i,j,k\le ${order}`;
    const note = `The same ${counted(names.length, "film")} in every cell and slab, whatever the flow. ${marks}`;
    return { construction: [{ ...basis, equation, note, functions }], support: [id], sections: [inflow] };
  }
  const [modes] = await cellModes(setting, [id], context);
  const [{ values }] = await cellModes(setting, [id], context, SPARE);
  const { kept } = cutAt(modes.values, countAt(setting, id));
  const wider = reachOf(options).margin ? FORMS[options.elements] : FORMS[options.elements].replace("K^+", "K");
  const step = {
    ...basis,
    equation: String.raw`\begin{aligned}a&(\varphi,\eta)=\lambda\,s(\varphi,\eta)\\${wider}\end{aligned}`,
    note: `The ${timing.broken ? "combinations of the snapshots with the least jumps, at the levels p and the edges e of the fine cells c" : "smoothest combinations of the snapshots, cut back to the cell"}. Each is a film with one coefficient, and the same films serve every slab. ${marks}`,
    functions: shownFunctions(setting, [id], firstModes(modes, MOST_SHOWN), subscripted("φ"), kept),
  };
  return {
    construction: [snapshotStep(setting, id), step],
    sections: [{ kind: "spectrum", ...plainSpectrum(values, kept, kept + SPARE) }, inflow],
    support: [id],
  };
}
