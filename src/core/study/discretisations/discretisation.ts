// What the three kinds of problem do each in their own way: nodal.ts, stokes.ts and transport.ts.

import { minus } from "../../linalg/matrix";
import { firstGuess, levelOf } from "../../physics/boundary/level";
import type { Norms } from "../../physics/fields";
import { buildLoads, weakLoads } from "../../physics/loads";
import { buildModel, type Model } from "../../physics/model";
import { homogeneous, type ProblemScene } from "../../physics/posed";
import type { Region } from "../../physics/region";
import { buildRegion, regionInputs, regionLike } from "../../physics/region";
import { isNonlinear } from "../../scene/geometry";
import type { Warning } from "../../scene/refusal";
import type { Context, State, Step } from "../../solvers/context";
import type { Carried } from "../../solvers/transport/schemes";
import type { Flow } from "../../solvers/transport/sides";
import { slabStepsOf } from "../catalogue/registry";
import type { HistorySummary } from "../history";
import type { Scene } from "../scene/load";
import type { Study } from "../solve";
import type { Part, Parts } from "../solving";
import type { Summary } from "../summary";

export interface Discretisation {
  parts: Parts;
  /** The room that a step takes on a film, in fields. */
  stepSize: number;
  /** In transport, the scene's steady velocity. */
  flow?: Flow;
  solveFine(): Promise<Carried & { seconds: number; stalled?: Warning[] }>;
  /** A state that a solver found, with the level of the data added back. */
  withLevel<T extends State>(state: T): T;
  summary(study: Study): Omit<Summary, "seconds">;
  /** The square of a state's norm on each coarse cell: of its energy, or in transport in L². */
  cellSquares(state: State): Float64Array;
  /** One run's last field minus another's, where that is more than subtracting at nodes. */
  between?(first: Study, second: Study, fields: Float64Array[]): State;
}

/** `posed` is the scene with what its method asks of the fine elements. */
export type Discretise = (scene: Scene, posed: ProblemScene, context: Context) => Promise<Discretisation>;

/** The model before any Picard step. `guess` is the u at which a medium that depends on u is sampled first. */
const firstModel = (scene: ProblemScene, region: Region, guess: number): Model =>
  buildModel(scene, region, undefined, guess ? new Float64Array(region.kept.length).fill(guess) : undefined);

/** The model and the loads of a scene. `like` is the region whose fine cells the temperature must share. */
export async function partFor(scene: ProblemScene, context: Context, like?: Region): Promise<Part> {
  const operatorScene = homogeneous(scene);
  const region = await (like
    ? context.cached(regionLike, operatorScene, like)
    : context.cached(buildRegion, regionInputs(scene)));
  const model = await context.cached(
    firstModel,
    operatorScene,
    region,
    isNonlinear(scene) ? firstGuess(scene, region) : 0,
  );
  return context.online(() => {
    const plain = buildLoads(scene, region);
    const [ownLoads, level] = [weakLoads(model, plain), levelOf(scene, model, plain)];
    return { model, ownLoads, loads: level.size ? weakLoads(model, buildLoads(scene, region, level)) : ownLoads };
  });
}

export function difference(a: State, b: State): State {
  return {
    field: minus(a.field, b.field),
    flat: a.flat,
    temperature: a.temperature && b.temperature && minus(a.temperature, b.temperature),
    flow: a.flow && b.flow && minus(a.flow, b.flow),
  };
}

/** A study's steps, with the relative errors of those that were kept. `normsOf` measures a reference or an error at a step. */
export function historyOf(
  study: Study,
  normsOf: (state: State, step: Step, isError: boolean) => Norms,
): HistorySummary | undefined {
  const { scene, outcome, reference, film } = study;
  const history = (outcome ? film : reference?.film)?.history();
  const errorsAt = new Map<number, Norms>();
  let last: { fine: State; norms: Norms } | undefined;
  for (const step of film.kept) {
    const fine = study.referenceFor(step);
    if (!fine) continue;
    if (last?.fine !== fine) last = { fine, norms: normsOf(fine, step, false) };
    const { l2, energy } = normsOf(difference(step, fine), step, true);
    errorsAt.set(step.index, { l2: l2 / (last.norms.l2 || 1), energy: energy / (last.norms.energy || 1) });
  }
  const steps = history?.steps.map((step) => ({ ...step, errors: errorsAt.get(step.index) })) ?? [];
  return history && { ...history, slabSteps: slabStepsOf(scene), condition: outcome?.condition, steps };
}
