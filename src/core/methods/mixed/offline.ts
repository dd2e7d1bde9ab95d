// The offline stage of the mixed method, for each choice of the velocity (Wang 2018, sections 5.2.3 and 5.2.4).
import type { Fluid } from "../../equations/stokes/fluid";
import { sceneVelocity } from "../../equations/transport/data";
import { conformingSpace } from "../../multiscale/stokes/conforming";
import { solveFlowIn } from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { solveFineFlow } from "../../solvers/stokes/saddle";
import { flowModel } from "../../solvers/transport/flow";
import { drivenBy } from "../../solvers/transport/flows/stokes";
import { type Setting, settingOf, typicalSpeed } from "../../solvers/transport/mixed/marching";
import { fluidIn, middlesIn } from "../../solvers/transport/triangles";
import { basisOf, piecesOf } from "./basis";
import type { MixedOptions } from "./options";

/** The scene's Stokes flow by GMsFEM (section 5.2.3). */
async function multiscaleFlow(model: Model, modes: number, context: Context): Promise<Float64Array> {
  const { driving } = drivenBy(await fluidIn(model, context), sceneVelocity(model));
  const { space } = await conformingSpace(driving, { modes, snapshots: "harmonic" }, context);
  return middlesIn((await solveFlowIn(space, driving, context)).flow);
}

/** The fine Stokes flow for a unit velocity along an axis on the domain's sides. */
async function axialFlow(fluid: Fluid, axis: number, context: Context): Promise<Float64Array> {
  context.announce("Candidate flows");
  const { driving } = drivenBy(fluid, [() => 1 - axis, () => axis]);
  return middlesIn((await solveFineFlow(driving, context)).flow);
}

/** Stokes flows to the right, upwards, to the left and downwards, at the scene's speed (section 5.2.4.2). */
async function candidateFlows(setting: Setting, context: Context): Promise<Float64Array[]> {
  const flows: Float64Array[] = [];
  for (const axis of [0, 1]) flows.push(await context.cached(axialFlow, setting.fluid, axis, context));
  const speed = typicalSpeed(setting);
  return [speed, -speed].flatMap((factor) => flows.map((flow) => flow.map((value) => factor * value)));
}

/** The basis and what it was built from. Its tasks are cached, so the inspector repeats this cheaply. */
export async function prepare(model: Model, options: MixedOptions, context: Context) {
  const setting = await settingOf(model, context);
  const { fluid, middles } = setting;
  const velocity =
    options.velocity === "fine"
      ? middles
      : await context.cached(multiscaleFlow, flowModel(model), options.flowModes, context);
  const actual = piecesOf(setting, velocity);
  const others = options.builtFor === "candidates" ? await candidateFlows(setting, context) : [middles.map(() => 0)];
  const guesses = options.builtFor === "actual" ? [actual] : others.map((flow) => piecesOf(setting, flow));
  return { setting, velocity, actual, guesses, basis: await basisOf(fluid, actual, guesses, options, context) };
}

export type Prepared = Awaited<ReturnType<typeof prepare>>;
