// The offline stage of one slab: a family of films at each coarse node, and their coarse matrix.
import { assembleMatrix } from "../../fem/assembly";
import { repeated } from "../../fem/components";
import { laplace, mass } from "../../fem/forms";
import { multiplyTransposed } from "../../linalg/dense";
import { elementSquares } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { asColumn, gather, type Matrix, zeros } from "../../linalg/matrix";
import { type CoarseSystem, petrovGalerkinSystem } from "../../multiscale/coarse-system";
import { type Wider, widened } from "../../multiscale/oversampling/widened";
import { type Hats, holeTest, multiscaleHats } from "../../multiscale/patches/extension";
import { type Place, placesOf } from "../../multiscale/spectral/modes";
import { freeVertices, nodalSpace, vertexFunction } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import type { Operator } from "../../physics/operator";
import type { Request, Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type HeatSlab, heatFormOf, operatorsOn } from "../../solvers/stepping/heat-slabs";
import { mediumKey, modelOnStep } from "../../solvers/stepping/media";
import { applySlab } from "../../solvers/stepping/slab";
import type { Keyed } from "../gmsfem/space";
import { type ModesInput, slabModesTask } from "./modes";
import { reachOf, type SpacetimeOptions } from "./options";

/** The nodes that carry basis functions. */
export const carriersOf = (model: Model, { nodes }: SpacetimeOptions): Place[] =>
  placesOf(model, "node", nodes === "free" ? freeVertices(model) : undefined);

/** The media of the steps before a slab that its snapshots cross. Before t = 0 it is the first step's. */
function earlierMedia(model: Model, { first }: HeatSlab, options: SpacetimeOptions): Model[] {
  const { earlierSteps } = reachOf(options);
  return Array.from({ length: earlierSteps }, (_, k) => modelOnStep(model, Math.max(0, first - earlierSteps + k)));
}

/** The mean of Σ|∇χⱼ|² over each fine cell. */
function slopesOf({ cells, kept }: Model, chi: Hats): Float64Array {
  const slopes = new Float64Array(kept.length);
  for (const [id, { operator, cells: own, nodes }] of cells.entries()) {
    if (!own.length) continue;
    const ones = asColumn(new Float64Array(nodes.length).fill(1));
    const areas = elementSquares(assembleMatrix(operator.mesh, mass), ones, false);
    const squares = elementSquares(assembleMatrix(operator.mesh, laplace), chi[id].values, true);
    for (const [k, cell] of own.entries()) slopes[cell] = squares[k] / areas[k];
  }
  return slopes;
}

/** χ, which is that of the slab's first medium throughout (equation 9), and a way to pose each node's eigenproblem. */
export async function localProblems(model: Model, slab: HeatSlab, options: SpacetimeOptions, context: Context) {
  const chi = await multiscaleHats(slab.media[0], context);
  const [slopes, onHole] = [slopesOf(model, chi), holeTest(model)];
  const media = [...earlierMedia(model, slab, options), ...slab.media];
  const distinct = [...new Set(media)];
  const { margin, earlierSteps } = reachOf(options);
  const { buffer, withConstant, overrides } = options;
  const pose = async ({ id, cells }: Place): Promise<Request<ModesInput> & { wider: Wider }> => {
    const wider = await context.remember(`wider ${model.key} ${id} ${margin}`, () => widened(model, cells, margin));
    const { member } = wider;
    const own = (values: Float64Array) => gather(values, wider.cells, new Float64Array(wider.cells.length));
    const place = String(model.partition.coarse.vertexPlaces[id]);
    const modes = overrides.findLast(({ at }) => String(at) === place)?.modes ?? options.modes;
    // Each node has a sequence of its own, so no order of work can change it. Slabs share it, so that equal ones agree.
    const seed = Math.imul(options.seed, 0x9e3779b1) + id;
    const random = options.snapshots === "full" ? undefined : { count: modes + buffer, seed, withConstant };
    const parts = distinct.map(({ whole }) => ({ kappa: own(whole.kappa), tensor: whole.tensor?.map(own) }));
    const input = {
      member,
      holes: Uint8Array.from(member.nodes, (node) => Number(onHole(node))),
      media: media.map((medium) => parts[distinct.indexOf(medium)]),
      earlierSteps,
      tau: slab.tau,
      slopes: own(slopes),
      random,
      modes,
      rows: Int32Array.from(wider.maps.flatMap((map) => [...map])),
      chi: vertexFunction(model, chi, id, true).values.data,
    };
    const key = hashOf(
      member.shapeKey,
      JSON.stringify([earlierSteps, slab.tau, random, modes]),
      ...[input.holes, input.slopes, input.rows, input.chi, member.operator.capacity ?? ""],
      ...input.media.flatMap(({ kappa, tensor = [] }) => [kappa, ...tensor]),
    );
    return { key, input: () => input, wider };
  };
  return { chi, pose };
}

export const slabElementTask: Task<{ operators: Operator[]; tau: number; functions: Matrix }, Matrix> = {
  name: "slab-element",
  label: "Coarse matrix",
  run: ({ operators, tau, functions }) =>
    functions.columns && functions.rows
      ? multiplyTransposed(functions, applySlab(heatFormOf(operators, tau), functions))
      : zeros(0, 0),
};

/** RᵀAR, factored. Trial and test functions are the same, but the time derivative makes it nonsymmetric. */
export async function slabSystem(
  slab: HeatSlab,
  levelled: Model,
  families: Keyed[],
  context: Context,
): Promise<CoarseSystem> {
  const keysOn = levelled.cells.map((_, id) => slab.media.map(({ cells }) => cells[id].key));
  for (const { key, cells } of families) for (const [k, id] of cells.entries()) keysOn[id].push(`${key} ${k}`);
  const space = nodalSpace(levelled, families);
  const requests = keysOn.map((keys, id) => ({
    key: hashOf(`${slab.tau} ${keys}`),
    input: () => ({ operators: operatorsOn(slab, id), tau: slab.tau, functions: space.functionsOn(id) }),
  }));
  return petrovGalerkinSystem(space, space, context, await context.mapKeyed(slabElementTask, requests));
}

export interface SlabBasis {
  families: Keyed[];
  /** Λ*: the least of the first eigenvalues that are left out. */
  leftOut: number;
  system: CoarseSystem;
}

/** Names all that a slab's basis is built from. */
export function basisKey(model: Model, slab: HeatSlab, options: SpacetimeOptions): string {
  const { enrich: _, iterations: __, fraction: ___, ...offline } = options;
  return hashOf(slab.key, JSON.stringify(offline), ...earlierMedia(model, slab, options).map(mediumKey));
}

export async function slabBasis(
  model: Model,
  slab: HeatSlab,
  levelled: Model,
  options: SpacetimeOptions,
  context: Context,
): Promise<SlabBasis> {
  const { chi, pose } = await localProblems(model, slab, options, context);
  const places = carriersOf(model, options);
  let found: { key: string; values: Matrix; leftOut: number }[];
  if (options.snapshots === "constant") {
    found = places.map(({ id }) => {
      const values = repeated(vertexFunction(model, chi, id, true).values.data, slab.steps + 1);
      return { key: hashOf(values), values: asColumn(values), leftOut: Infinity };
    });
  } else {
    const requests: Request<ModesInput>[] = [];
    for (const place of places) requests.push(await pose(place));
    found = (await context.mapKeyed(slabModesTask, requests)).map((modes, k) => ({ ...modes, key: requests[k].key }));
  }
  const families = found.map(({ key, values }, k) => ({ key, values, cells: places[k].cells }));
  return {
    families,
    leftOut: found.reduce((least, { leftOut }) => Math.min(least, leftOut), Infinity),
    system: await slabSystem(slab, levelled, families, context),
  };
}
