// Solves a scene in the fine or a coarse space: once if it is steady, or repeatedly in time or for κ(x, u).

import type * as z from "zod";
import type { diffusion } from "../equations/diffusion";
import { isTransport } from "../equations/transport/entries";
import { marchInCoordinates } from "../multiscale/coarse-steps";
import { correctionFor, systemOn } from "../multiscale/coarse-system";
import type { Outcome, Solver } from "../multiscale/method";
import { raised } from "../physics/boundary/level";
import { mayBeUnstable } from "../physics/dg/penalty";
import type { Loads } from "../physics/loads";
import { boundaryChanges, dataChange, mediumMoves } from "../physics/medium/changing";
import type { Model } from "../physics/model";
import type { ProblemScene, Time } from "../physics/posed";
import { timeOf } from "../physics/posed";
import { isNonlinear } from "../scene/geometry";
import type { Warning } from "../scene/refusal";
import { type Context, type State, type Step, showing } from "../solvers/context";
import { fineInverse, solveFine } from "../solvers/reference";
import { accurateInverse } from "../solvers/refinement";
import { loadsAt } from "../solvers/stepping/media";
import { picard } from "../solvers/stepping/picard";
import { type Discrete, march } from "../solvers/stepping/time";
import { slabStepsOf, solvesEachStep } from "./catalogue/registry";
import type { Scene } from "./scene/load";
import { stepwise } from "./stepwise";

export interface Part {
  model: Model;
  /** What every solver gets: the loads for u less the level of its data. */
  loads: Loads;
  /** The loads for u itself. */
  ownLoads: Loads;
}

/** The scene's problem, and in thermoelasticity the temperature's after it. */
export type Parts = [Part] | [Part, Part];

/** A state that a solver found, with the levels added back. */
export function withLevels<T extends State & Pick<Step, "opening">>([main, heat]: Parts, state: T): T {
  const raise = ({ model, loads }: Part, field: Float64Array) => raised(model, loads.level, field);
  const { field, opening, temperature } = state;
  return {
    ...state,
    field: raise(main, field),
    ...(opening && { opening: raise(main, opening) }),
    ...(heat && temperature && { temperature: raise(heat, temperature) }),
  };
}

const toleranceOf = ({ problem }: ProblemScene) => (problem as z.output<typeof diffusion.options>).tolerance;

async function marched({ problem }: ProblemScene, [first, heat]: Discrete[], context: Context) {
  const time = timeOf(problem) as Time;
  if (!heat) return { ...(await march(first, time, context)), stalled: [] };
  return (await import("../solvers/stepping/thermoelastic")).marchCoupled(first, heat, time, context);
}

export async function fineSolution(
  parts: Parts,
  slabSteps: number | undefined,
  context: Context,
): Promise<State & { seconds: number; stalled?: Warning[] }> {
  const [{ model, loads }] = parts;
  const { scene } = loads;
  const start = context.clock();
  const timed = <T>(solved: T) => ({ ...solved, seconds: context.clock() - start });
  if (isNonlinear(scene))
    return timed(await picard(model, loads.level, toleranceOf(scene), (at) => solveFine(at, loads, context), context));
  if (!timeOf(scene.problem)) return solveFine(model, loads, context);
  if (slabSteps) {
    const { fineSlabs } = await import("../solvers/stepping/heat-slabs");
    return timed(await fineSlabs(model, loads, slabSteps, context));
  }
  const dataAt = async (t: number) => {
    const now = loadsAt(model, loads, t);
    return { loads: now, lift: now.dirichlet };
  };
  // A short step makes an unstable problem definite, and its solution then grows unnoticed.
  const heat = (parts[1] ?? parts[0]).model;
  if (mayBeUnstable(heat.whole)) await fineInverse(heat, context);
  const discrete = parts.map((part) => ({
    ...part,
    lift: part.loads.dirichlet,
    inverseOf: (posed: Model) => fineInverse(posed, context),
    dataAt: dataChange(scene) ? dataAt : undefined,
  }));
  return timed(await marched(scene, discrete, context));
}

/** Time is stepped in the space that the method builds for the steady problem. */
function discreteOf({ expansion }: Outcome, context: Context): Discrete {
  if (!expansion) throw new Error("A method without a coarse space cannot step in time.");
  const { system, lift, loads } = expansion;
  const { model } = system.trial;
  const inverseOf = async (posed: Model) => {
    const own = posed === model ? system : await systemOn(posed, system, context);
    return accurateInverse(posed, (residual) => correctionFor(own, residual).field, !own.blocks);
  };
  return { model, loads, lift, inverseOf };
}

type Solve = (part: Pick<Part, "model" | "loads">) => Promise<Outcome>;

/** Methods treat boundary data differently, so for new data the method solves again from its cached basis. */
function followingData(steady: Discrete, { model, loads: first }: Part, solve: Solve): Discrete {
  if (!dataChange(first.scene)) return steady;
  const dataAt = async (t: number) => {
    const loads = loadsAt(model, first, t);
    const solved = boundaryChanges(first.scene) ? await solve({ model, loads }) : undefined;
    return solved?.expansion ?? { lift: steady.lift, loads: { ...steady.loads, source: loads.source } };
  };
  return { ...steady, dataAt };
}

const FROZEN: Warning = {
  code: "frozen-basis",
  message:
    "The medium changes, but this basis is built once, for the medium at t = 0. A space-time basis would follow it.",
};

export async function coarseSolution(
  scene: Scene,
  parts: Parts,
  solver: Solver<Scene["method"]>,
  context: Context,
): Promise<Outcome> {
  const [{ model, loads }] = parts;
  const solve: Solve = (part) => solver.solve(part.model, part.loads, scene.method, context);
  if (isNonlinear(scene)) {
    const { stalled, ...outcome } = await picard(
      model,
      loads.level,
      toleranceOf(scene),
      (at) => solve({ model: at, loads }),
      context,
    );
    return { ...outcome, warnings: [...stalled, ...outcome.warnings] };
  }
  if (!timeOf(scene.problem) || slabStepsOf(scene) || isTransport(scene.problem)) return solve(parts[0]);
  const stepper = async (part: Part) => {
    // The iterates within a step are no steps of the solution.
    if (solvesEachStep(scene))
      return stepwise(part, (step, found) =>
        solver.solve(step.model, step.loads, { ...scene.method, ...found }, showing(context)),
      );
    const outcome = await solve(part);
    return { discrete: followingData(discreteOf(outcome, context), part, solve), outcome: () => outcome };
  };
  const steppers = [];
  for (const part of parts) steppers.push(await stepper(part));
  const only = parts.length === 1 && !solvesEachStep(scene) && steppers[0].outcome().expansion;
  const coarse = only && (await marchInCoordinates(only, timeOf(scene.problem) as Time, context));
  const discretes = steppers.map(({ discrete }) => discrete);
  const { stalled, ...state } = coarse ? { ...coarse, stalled: [] } : await marched(scene, discretes, context);
  const steady = steppers.map(({ outcome }) => outcome());
  // A steady problem that nothing holds has no solution to fall short of.
  const warnings = steady
    .flatMap((outcome) => outcome.warnings)
    .filter(({ code }) => !model.pureNeumann || code !== "coarse-residual");
  return {
    ...state,
    dofs: steady.reduce((total, { dofs }) => total + dofs, 0),
    warnings: [
      ...stalled,
      ...(mediumMoves(scene) && scene.method.type !== "fem" && !solvesEachStep(scene) ? [FROZEN] : []),
      ...warnings.filter(({ code }, k) => warnings.findIndex((other) => other.code === code) === k),
    ],
    expansion: steady[0].expansion,
    heatExpansion: steady[1]?.expansion,
    lastStep: steady[0].lastStep,
    tuning: steady[0].tuning,
    broken: steady[0].broken,
    numbers: steady[0].numbers,
    explain: steady[0].explain,
    maps: steady[0].maps,
  };
}
