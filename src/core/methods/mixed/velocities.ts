// The velocities that the method may use in place of the scene's fine one.
import { sceneVelocity } from "../../equations/transport/data";
import { conformingSpace, solveIn } from "../../multiscale/stokes/conforming";
import type { Context } from "../../solvers/context";
import { solveFineFlow } from "../../solvers/stokes/reference";
import { flowKey } from "../../solvers/transport/flow";
import { drivenBy } from "../../solvers/transport/flows/stokes";
import { type Setting, typicalSpeed } from "../../solvers/transport/mixed/marching";
import { middlesIn } from "../../solvers/transport/triangles";
import { stokesGmsfem } from "../stokes/entries";

/** The scene's Stokes flow by GMsFEM (Wang 2018, section 5.2.3). */
export const multiscaleFlow = ({ model, fluid }: Setting, modes: number, context: Context): Promise<Float64Array> =>
  context.remember(`multiscale flow ${modes} ${flowKey(model)}`, async () => {
    const { driving } = drivenBy(fluid, sceneVelocity(model));
    const options = stokesGmsfem.options.parse({ type: "stokes-gmsfem", modes });
    const { space } = await conformingSpace(model, driving, options, context);
    return middlesIn((await solveIn(model, driving, space, context)).flow);
  });

/** Stokes flows to the right, upwards, to the left and downwards, at the scene's speed (section 5.2.4.2). */
export async function candidateFlows(setting: Setting, context: Context): Promise<Float64Array[]> {
  const { model, fluid } = setting;
  const flows: Float64Array[] = [];
  for (const axis of [0, 1]) {
    const solve = async () => {
      context.announce("Candidate flows");
      const { driving } = drivenBy(fluid, [() => 1 - axis, () => axis]);
      return middlesIn((await solveFineFlow(model, driving, context)).flow as Float64Array);
    };
    flows.push(await context.remember(`candidate flow ${axis} ${model.regionKey}`, solve));
  }
  const speed = typicalSpeed(setting);
  return [speed, -speed].flatMap((factor) => flows.map((flow) => flow.map((value) => factor * value)));
}
