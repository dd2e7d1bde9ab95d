// The choices that come before the modes, made for one scene.

import { extremes } from "../../linalg/matrix";
import { type CoarseSystem, galerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import type { Job } from "../../multiscale/method";
import { isBroken } from "../../multiscale/options";
import type { ModeRule } from "../../multiscale/spectral/modes";
import { type Hats, harmonicLift, hatLift, multiscaleHats, vertexSpace } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { isNonlinear } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { type GmsfemOptions, trainedOn } from "./options";
import { partitionOfUnity } from "./partition";
import { localModel, plainRule, snapshotRule } from "./rule";
import { modelFor, offlineSpace, operatorsAtMeans } from "./training";

export type GmsfemJob = Job<GmsfemOptions>;

export interface Pipeline {
  /** The model on which the local problems are posed. */
  local: Model;
  rule: ModeRule;
  /** The partition of unity, which is empty with the DG coupling. */
  chi: Hats;
  /** The parameter that the offline space was trained on. */
  trained?: string;
}

/** How many values of u to train on, and the share by which their range is widened, since MsFEM is too stiff and underestimates it. */
const [LEVELS, WIDENED] = [10, 0.25];

async function msfemAtLevel(model: Model, u: number, context: Context): Promise<CoarseSystem> {
  const frozen = modelFor(model, "u", u);
  return galerkinSystem(vertexSpace(frozen, await multiscaleHats(frozen, context)), context);
}

/** Training values of u: equal steps over the range of a first MsFEM solution, with κ at the level of the data. */
async function levelsOfU(model: Model, loads: Loads, context: Context): Promise<number[]> {
  const [level] = loads.level.constants;
  const system = await context.cached(msfemAtLevel, model, level, context);
  const start = system.trial.model;
  const lift = await harmonicLift(start, hatLift(start, loads), context);
  const [low, high] = extremes(solveOnline(system, loads, lift, context).field);
  const [from, to] = [low < 0 ? low - WIDENED * (high - low) : low, high > 0 ? high + WIDENED * (high - low) : high];
  return Array.from({ length: LEVELS }, (_, k) => level + from + (k * (to - from)) / (LEVELS - 1));
}

/**
 * The hats reproduce a rotation, so their products with the rigid motions depend on each other, while those of a
 * multiscale χ do not. The Petrov-Galerkin matrix is then singular, and rounding would decide the solution. Testing the
 * rigid motions with χ makes it regular, but not stable. This is no objection, so that stored scenes still open.
 */
function checkTestFunctions({ components }: Model, options: GmsfemOptions): void {
  const { test, partitionOfUnity, snapshots } = options;
  const differ = test === "petrov-galerkin" && !isBroken(options) && partitionOfUnity !== "linear";
  if (differ && components > 1 && snapshots !== "constant")
    throw new Refusal(
      'Petrov-Galerkin GMsFEM cannot solve for a displacement: its test functions, the hats times the rigid motions, depend on each other, so its matrix is singular. Choose "galerkin".',
      ["method", "test"],
    );
}

/** A job whose options have all that depends on the scene filled in. */
export async function jobOf(model: Model, loads: Loads, given: GmsfemOptions, context: Context): Promise<GmsfemJob> {
  checkTestFunctions(model, given);
  const { geometry } = model;
  const { heatModes: modes, offline, training } = given;
  const options = { ...given };
  if (geometry.heat && modes !== "same") Object.assign(options, { modes, perforationModes: modes, overrides: [] });
  if (offline !== "current") {
    const setup = { nonlinear: isNonlinear(geometry), parameters: Object.keys(geometry.parameters) };
    options.parameter = trainedOn(given, setup) as string;
    if (!training.length) options.training = await levelsOfU(model, loads, context);
  }
  return { model, loads, options, context };
}

export async function pipelineOf(model: Model, options: GmsfemOptions, context: Context): Promise<Pipeline> {
  const { offline, parameter, training } = options;
  const onU = offline !== "current" && parameter === "u";
  // One partition of unity serves the whole Picard iteration.
  const middle = onU ? modelFor(model, "u", (Math.min(...training) + Math.max(...training)) / 2) : model;
  const chi = isBroken(options) ? [] : await partitionOfUnity(middle, options, context);
  const [local, plain] = [localModel(model, options), plainRule(model, options, chi)];
  if (offline === "current")
    return { local, chi, rule: { ...plain, snapshots: await snapshotRule(local, options, plain, context) } };
  const snapshots = await offlineSpace(model, options, context);
  const operatorAt = onU ? operatorsAtMeans(model, options) : undefined;
  return { local, chi, trained: parameter, rule: { ...plain, snapshots, operatorAt } };
}
