// What a study does in its own way for Stokes flow. It is loaded on demand.
import { sum } from "../linalg/matrix";
import type { Context, State } from "../methods/context";
import { solveFineFlow } from "../methods/stokes/reference";
import type { ProblemScene } from "../problems/posed";
import { flowOf, holdsIn } from "../problems/stokes/driving";
import type { Element } from "../problems/stokes/element";
import type { StokesOptions } from "../problems/stokes/entry";
import { fluidOf } from "../problems/stokes/fluid";
import { flowErrors, flowNorms, flowNumbers, velocitySquares } from "../problems/stokes/measures";
import type { Warning } from "../scene/refusal";
import type { Part } from "./solving";

function elementOf({ holes, elements }: StokesOptions, { constantPressure, perforations }: ProblemScene): Element {
  if (holes === "penalised" && perforations.length) return "p1-p1";
  return elements === "auto" ? (constantPressure ? "p2-p0" : "taylor-hood") : elements;
}

const valuesOf = ({ flow }: State) => flow as Float64Array;

/** `nodal` builds the mesh, and the model that pictures are drawn on. */
export async function flowStudy(
  scene: ProblemScene,
  problem: StokesOptions,
  nodal: (scene: ProblemScene) => Promise<Part>,
  context: Context,
) {
  const part = await nodal({ ...scene, medium: { background: problem.viscosity, features: [] } });
  const [element, holds] = [elementOf(problem, scene), holdsIn(problem)];
  const key = `${part.model.key} ${element} ${holds}`;
  const fluid = await context.remember(`fluid ${key}`, () => fluidOf(part.model, element, problem.viscosity, holds));
  const flow = context.online(() => flowOf(fluid, problem, scene.parameters));
  const { features, grid } = scene.medium;
  const ignored: Warning[] =
    features.length || grid
      ? [
          {
            code: "medium-ignored",
            message: "Stokes flow has one viscosity, so the medium plays no part. Draw obstacles as holes.",
          },
        ]
      : [];
  const free = 2 * fluid.held.filter((on) => !on).length + fluid.whole.pressures.size;
  const model = { ...part.model, key, fluid, freeCount: free, warnings: [...part.model.warnings, ...ignored] };
  return {
    part: { model, loads: { ...part.loads, flow } },
    solveFine: () => solveFineFlow(model, flow, context),
    norms: (state: State) => flowNorms(fluid, valuesOf(state)),
    errors: (error: State, reference: State, warnings: Warning[]) =>
      flowErrors(fluid, valuesOf(error), valuesOf(reference), warnings),
    numbers: (state: State, warnings: Warning[], coarse: boolean) =>
      flowNumbers(model, flow, valuesOf(state), warnings, coarse && element !== "p1-p1"),
    cellEnergies(state: State): Float64Array {
      const squares = velocitySquares(fluid, valuesOf(state), problem.viscosity, 0);
      return Float64Array.from(model.cells, (_, id) =>
        sum(squares.subarray(fluid.cellStarts[id], fluid.cellStarts[id + 1])),
      );
    },
  };
}

export type FlowStudy = Awaited<ReturnType<typeof flowStudy>>;
