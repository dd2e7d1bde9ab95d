// Each coarse cell's space-time functions. The flow is steady, so the same functions serve all slabs.

import { componentsIn, repeated } from "../../fem/components";
import type { Eigenpairs } from "../../linalg/eigen";
import {
  asColumn,
  column,
  dot,
  extremes,
  type Matrix,
  ones,
  pickColumns,
  sideBySide,
  sum,
  zeros,
} from "../../linalg/matrix";
import { explodedMesh } from "../../mesh/exploded";
import { modesAt, reachOf } from "../../multiscale/options";
import { oversampled } from "../../multiscale/oversampling/cut-out";
import { cutAt, firstColumns, firstLeftOut } from "../../multiscale/spectral/step";
import { type Model, type ModelCell, solidCells } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { continuousModel, flowModel } from "../../solvers/transport/flow";
import { timingOf, wholeFlowMesh } from "../../solvers/transport/slabs/march";
import type { FlowMesh } from "../../solvers/transport/slabs/operator";
import { levelsOf, levelTimes, startOf, type Timing } from "../../solvers/transport/slabs/timing";
import { transportModesTask } from "./modes";
import type { SlabTransportOptions } from "./options";

/** All that the basis depends on. It holds nothing of the inflow, the source or the initial value. */
export const settingOf = async (model: Model, options: SlabTransportOptions, context: Context) => ({
  model: flowModel(model),
  options,
  whole: await wholeFlowMesh(model, context),
  timing: timingOf(model, options.slabSteps, options.elements === "discontinuous"),
  /** The model with continuous elements, whose shared nodes define the layers of oversampling. */
  continuous: await continuousModel(model, context),
});

export type Setting = Awaited<ReturnType<typeof settingOf>>;

/** The numbers of the sides, and so also of the corners, of some fine cells. */
export function sidesIn({ mesh: { cells } }: Pick<Model, "mesh">, some: Int32Array): Int32Array {
  const found: number[] = [];
  for (const cell of some) for (let k = cells.starts[cell]; k < cells.starts[cell + 1]; k++) found.push(k);
  return Int32Array.from(found);
}

const fluxesIn = (whole: FlowMesh, some: Int32Array) => Float64Array.from(sidesIn(whole, some), (k) => whole.sides[k]);

export const cellFlowMesh = ({ whole }: Setting, { shape, cells }: ModelCell): FlowMesh => ({
  mesh: shape.mesh,
  sides: fluxesIn(whole, cells),
});

/** The local problem of a coarse cell K, and the fine cells of its oversampled patch K⁺. */
export function localProblem(setting: Setting, id: number) {
  const { model, options, whole, timing, continuous } = setting;
  const { margin, earlierSteps } = reachOf(options);
  const { patch: grown, cells, maps } = oversampled(continuous, [id], margin);
  const [{ mesh }] = grown.operators;
  const patch = { mesh: timing.broken ? explodedMesh(mesh) : mesh, sides: fluxesIn(whole, cells) };
  const cell = model.cells[id];
  const inPatch = () => cell.cells.map((own) => cells.indexOf(own));
  const rows = timing.broken ? sidesIn(patch, inPatch()) : maps[0];
  const long = { ...timing, steps: timing.steps + earlierSteps };
  const slabLevels = levelTimes(timing).map((_, k) => startOf(timing, earlierSteps) + k);
  return { local: { cell: cellFlowMesh(setting, cell), patch, rows, timing, long, slabLevels }, cells };
}

export const countAt = ({ model, options }: Setting, id: number): number => modesAt(options, model.cells[id].place);

/** Modes are found in batches, so that most counts share one solve. The first is small, and serves the default. */
const [FIRST_BATCH, BATCH] = [12, 40];

/** The modes that each cell keeps, and at least `spare` more. */
export function cellModes(setting: Setting, ids: number[], context: Context, spare = 1): Promise<Eigenpairs[]> {
  const batchFor = (id: number) => {
    const count = countAt(setting, id) + spare;
    return count <= FIRST_BATCH ? FIRST_BATCH : BATCH * Math.ceil(count / BATCH);
  };
  const inputs = ids.map((id) => ({ ...localProblem(setting, id).local, count: batchFor(id) }));
  return context.map(transportModesTask, inputs);
}

/**
 * The first modes, with the exact constant in place of the one nearest to it. That is the first, unless holes make
 * λ = 0 multiple. Mass is then conserved in every cell.
 */
export function firstModes({ vectors }: Eigenpairs, count: number): Matrix {
  const kept = firstColumns(vectors, count);
  const all = Array.from({ length: kept.columns }, (_, j) => j);
  const likeness = all.map((j) => column(kept, j)).map((mode) => sum(mode) ** 2 / dot(mode, mode));
  const nearest = likeness.indexOf(Math.max(...likeness));
  return sideBySide([asColumn(ones(kept.rows)), pickColumns(kept, all.toSpliced(nearest, 1))]);
}

/** The powers of x, y and t, by ascending total degree. */
export const powersUpTo = (degree: number): number[][] =>
  Array.from({ length: (degree + 1) ** 3 }, (_, k) =>
    [0, 1, 2].map((d) => Math.floor(k / (degree + 1) ** d) % (degree + 1)),
  ).sort((a, b) => sum(a) - sum(b));

/** The polynomials Qₛ at the nodes, in coordinates that run from −1 to 1. */
export function polynomialsOn({ shape: { mesh } }: ModelCell, timing: Timing, degree: number): Matrix {
  const [levels, times] = [levelsOf(timing), levelTimes(timing)];
  const inSpace = componentsIn(mesh.points, 2).map((values) => repeated(values, levels));
  const coordinates = [...inSpace, inSpace[0].map((_, k) => times[k % levels])].map((values) => {
    const [low, high] = extremes(values);
    return values.map((value) => (2 * value - low - high) / (high - low));
  });
  const monomial = (powers: number[]) => {
    const product = asColumn(ones(levels * mesh.cells.size));
    for (const [d, values] of coordinates.entries())
      for (let n = 0; n < powers[d]; n++) for (let k = 0; k < values.length; k++) product.data[k] *= values[k];
    return product;
  };
  return sideBySide(powersUpTo(degree).map(monomial));
}

/** Each cell's functions, which may depend on each other, and Λ*: the least of the first eigenvalues left out. */
export async function cellFunctions(setting: Setting, context: Context) {
  const { model, options, timing } = setting;
  const polynomial = options.basis === "polynomial";
  const functions = model.cells.map((cell) =>
    cell.nodes.length ? polynomialsOn(cell, timing, polynomial ? options.order : 0) : zeros(0, 0),
  );
  const ids = solidCells(model);
  // The first mode is the constant, so it alone needs no eigenproblem.
  if (polynomial || ids.every((id) => countAt(setting, id) === 1)) return { functions };
  const spectra = await cellModes(setting, ids, context);
  for (const [k, id] of ids.entries()) functions[id] = firstModes(spectra[k], countAt(setting, id));
  return { functions, leftOut: firstLeftOut(ids.map((id, k) => cutAt(spectra[k].values, countAt(setting, id)))) };
}
