// The offline stage of one slab: space-time functions at each coarse node, and their coarse matrix.

import { assembleMatrix } from "../../fem/assembly";
import { repeated } from "../../fem/components";
import { laplace, mass } from "../../fem/forms";
import { multiplyTransposed } from "../../linalg/dense";
import { elementSquares } from "../../linalg/elements";
import { asColumn, gather, type Matrix, ones, zeros } from "../../linalg/matrix";
import {
  asColumns,
  type CellFunctions,
  type CoarseSystem,
  functionsByCell,
  petrovGalerkinSystem,
} from "../../multiscale/coarse-system";
import { mediumAt } from "../../multiscale/effective/sample";
import { modesAt, reachOf } from "../../multiscale/options";
import { type Oversampled, oversampled } from "../../multiscale/oversampling/cut-out";
import { holeTest } from "../../multiscale/patches/extension";
import { type FunctionSet, nodalSpace } from "../../multiscale/space";
import { type Place, placesOf } from "../../multiscale/spectral/modes";
import { firstLeftOut, siteSeed } from "../../multiscale/spectral/step";
import { freeVertices, type Hats, multiscaleHats, vertexFunction } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import type { Operator } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type HeatSlab, heatFormOf, type Medium, operatorsOn } from "../../solvers/stepping/heat-slabs";
import { modelOnStep } from "../../solvers/stepping/media";
import { applySlab, perStep, slabModel } from "../../solvers/stepping/slab";
import { type ModesInput, slabModesTask } from "./modes";
import type { SpacetimeOptions } from "./options";

/** The coarse nodes that have basis functions. */
export const basisNodes = (model: Model, { nodes }: SpacetimeOptions): Place[] =>
  placesOf(model, "node", nodes === "free" ? freeVertices(model) : undefined);

/** What a slab's basis depends on. It says nothing of when the slab begins, so slabs with equal media share a basis. */
interface BasisInput {
  model: Model;
  /** The medium of each step, beginning with the steps before the slab that the snapshots cross. */
  media: Medium[];
  tau: number;
  options: SpacetimeOptions;
}

export function basisInput(model: Model, { first, media, tau }: HeatSlab, options: SpacetimeOptions): BasisInput {
  const { earlierSteps } = reachOf(options);
  // Before t = 0 the medium is that of the first step.
  const earlier = Array.from({ length: earlierSteps }, (_, k) =>
    modelOnStep(model, Math.max(0, first - earlierSteps + k)),
  );
  const all = [...earlier, ...media].map(({ whole, cells }) => ({ whole, cells }));
  return { model, media: all, tau, options: { ...options, enrich: "none", iterations: 0, fraction: 1 } };
}

/** The mean of Σ|∇χⱼ|² over each fine cell. */
function slopesOf({ cells, kept }: Model, chi: Hats): Float64Array {
  const slopes = new Float64Array(kept.length);
  for (const [id, { operator, cells: own, nodes }] of cells.entries()) {
    if (!own.length) continue;
    const areas = elementSquares(assembleMatrix(operator.mesh, mass), asColumn(ones(nodes.length)), false);
    const squares = elementSquares(assembleMatrix(operator.mesh, laplace), chi[id], true);
    for (const [k, cell] of own.entries()) slopes[cell] = squares[k] / areas[k];
  }
  return slopes;
}

/** The partition of unity χ, which is that of the slab's first step throughout (equation 9), and a way to pose each node's eigenproblem. */
export async function localProblems({ model, media, tau, options }: BasisInput, context: Context) {
  const { margin, earlierSteps, buffer, withConstant } = { ...options, ...reachOf(options) };
  const chi = await multiscaleHats({ ...model, ...media[earlierSteps] }, context);
  const [slopes, onHole] = [slopesOf(model, chi), holeTest(model)];
  const wholes = media.map(({ whole }) => whole);
  const pose = async ({ id, cells }: Place): Promise<{ input: ModesInput; wider: Oversampled }> => {
    const wider = await context.cached(oversampled, model, cells, margin);
    const [base] = wider.patch.operators;
    const [robin, fixed] = [base.robin.map(() => 0), Uint8Array.from(wider.unknowns, (node) => Number(onHole(node)))];
    const operators = perStep(wholes, (whole) => ({ ...base, robin, fixed, ...mediumAt(whole, wider.cells) }));
    const modes = modesAt(options, model.partition.coarse.vertexPlaces[id]);
    // All slabs use the same random data, so that equal slabs get equal bases.
    const random = { count: modes + buffer, seed: siteSeed(options.seed, id), withConstant };
    const input = {
      patch: { ...wider.patch, operators: [operators[0]] },
      operators,
      earlierSteps,
      tau,
      slopes: gather(slopes, wider.cells),
      random: options.snapshots === "full" ? undefined : random,
      modes,
      maps: wider.maps,
      chi: vertexFunction(model, chi, id, true).values.data,
    };
    return { input, wider };
  };
  return { chi, pose };
}

/** The slab's form between all basis functions on one coarse cell, which has an operator for each step (equation 5). */
export const slabElementTask: Task<{ operators: Operator[]; tau: number; functions: CellFunctions }, Matrix> = {
  name: "slab-element",
  label: "Coarse matrix",
  run({ operators, tau, functions }) {
    const columns = asColumns(functions);
    return columns.data.length
      ? multiplyTransposed(columns, applySlab(heatFormOf(operators, tau), columns))
      : zeros(0, 0);
  },
};

/** RᵀAR, factored. Trial and test functions are the same, but the time derivative makes the matrix nonsymmetric. */
export async function slabSystem(
  { media, tau, levelled }: { media: Medium[]; tau: number; levelled: Model },
  sets: FunctionSet[],
  context: Context,
): Promise<CoarseSystem> {
  const space = nodalSpace(levelled, sets);
  const inputs = functionsByCell(levelled, sets).map((functions, id) => ({
    operators: operatorsOn(media, id),
    tau,
    functions,
  }));
  return petrovGalerkinSystem(space, space, context, await context.map(slabElementTask, inputs));
}

export type SlabBasis = Awaited<ReturnType<typeof slabBasis>>;

/** A slab's function sets, their coarse system, and Λ*, the smallest eigenvalue that any node leaves out. */
export async function slabBasis(given: BasisInput, context: Context) {
  const { model, tau, options } = given;
  const media = given.media.slice(reachOf(options).earlierSteps);
  const { chi, pose } = await localProblems(given, context);
  const places = basisNodes(model, options);
  let found: { values: Matrix; leftOut: number }[];
  if (options.snapshots === "constant") {
    found = places.map(({ id }) => ({ values: steadyHat(model, chi, id, true, media.length), leftOut: Infinity }));
  } else {
    const inputs: ModesInput[] = [];
    for (const place of places) inputs.push((await pose(place)).input);
    found = await context.map(slabModesTask, inputs);
  }
  const sets = found.map(({ values }, k) => ({ values, cells: places[k].cells }));
  const system = await slabSystem({ media, tau, levelled: slabModel(model, media.length) }, sets, context);
  return { sets, leftOut: firstLeftOut(found) ?? Infinity, system };
}

/** A vertex's χ at every time level of a slab. With `free` it vanishes on Dirichlet nodes. */
export const steadyHat = (model: Model, chi: Hats, vertex: number, free: boolean, steps: number): Matrix =>
  asColumn(repeated(vertexFunction(model, chi, vertex, free).values.data, steps + 1));
