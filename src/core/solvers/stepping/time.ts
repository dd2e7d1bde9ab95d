// Backward Euler in the fine space or in a coarse one (Alekseev, Vasilyeva, Kalachikova and Chung 2021, appendix A).

import { assembleMatrix } from "../../fem/assembly";
import { repeated } from "../../fem/components";
import { mass } from "../../fem/forms";
import { blockProduct } from "../../linalg/block-product";
import type { ElementMatrix } from "../../linalg/elements";
import { addScaled, asColumn, dot, sum } from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import { less } from "../../physics/boundary/level";
import { finiteFormula, valueAtPoint } from "../../physics/checked";
import { type Loads, totalLoad } from "../../physics/loads";
import { type Model, type ModelCell, modelWith } from "../../physics/model";
import { type Operator, storage } from "../../physics/operator";
import type { Time } from "../../physics/posed";
import { timeOf } from "../../physics/posed";
import { residualOf } from "../../physics/residual";
import { digest } from "../../runtime/digest";
import type { Context, State } from "../context";
import { stepThrough } from "./loop";
import { modelOnStep } from "./media";

/** A linear problem in a fine or a coarse space: u = lift + inverse(load − A lift). */
export interface Discrete {
  model: Model;
  loads: Loads;
  lift: Float64Array;
  inverseOf(model: Model): Promise<Inverse>;
  /** Given where the data depend on t. */
  dataAt?(t: number): Promise<Data>;
}

type Data = Pick<Discrete, "loads" | "lift">;

/** The solution for a residual. `loads` has the data of the time in question. */
type Inverse = (residual: Float64Array, loads: Loads) => Float64Array | Promise<Float64Array>;

/** A function that solves with these data plus any further load. */
export function solverOf({ loads, lift }: Data, model: Model, inverse: Inverse) {
  const rest = residualOf(model, totalLoad(loads), lift);
  return async (further: Float64Array) => addScaled(await inverse(addScaled(further, 1, rest), loads), 1, lift);
}

/**
 * Between insulated sides, the step's balance of heat gives the mean, and only the rest is solved for. A space without
 * the constants would otherwise leak, and so would rounding in a long step. `capacities` is the step's matrix times 1.
 */
function conserving(solve: ReturnType<typeof solverOf>, loads: Loads, capacities: Float64Array) {
  const [supply, capacity] = [sum(totalLoad(loads)), sum(capacities)];
  return async (further: Float64Array) => {
    const mean = (supply + sum(further)) / capacity;
    const rest = await solve(addScaled(further, -mean, capacities));
    const shift = mean - dot(capacities, rest) / capacity;
    return rest.map((value) => value + shift);
  };
}

/** Cells are multiplied in batches of about this many unknowns: enough to be quick, and few enough to reuse one heap. */
const BATCH = 50_000;

/** A matrix's product with a field, each cell with its own part. */
export function productOf({ cells }: Model, matrixOf: (operator: Operator) => ElementMatrix) {
  const groups: ModelCell[][] = [];
  for (const cell of cells) {
    const last = groups.at(-1);
    if (last && cell.offset - last[0].offset < BATCH) last.push(cell);
    else groups.push([cell]);
  }
  const batches = groups.map((own) => {
    const [from, last] = [own[0].offset, own[own.length - 1]];
    const multiply = blockProduct(own.map(({ operator }) => matrixOf(operator)));
    return { from, to: last.offset + last.nodes.length, multiply };
  });
  return (field: Float64Array) => {
    const product = new Float64Array(field.length);
    for (const { from, to, multiply } of batches) product.set(multiply(asColumn(field.subarray(from, to))).data, from);
    return product;
  };
}

/** The initial value less the level. */
export function initialField({ mesh, partition, components }: Model, loads: Loads): Float64Array {
  const {
    scene,
    level: {
      constants: [level],
      size,
    },
  } = loads;
  const { initial } = timeOf(scene.problem) as Time;
  const formula = finiteFormula(initial, scene.parameters, "the initial value", ["problem", "initial"]);
  const field = new Float64Array(partition.fieldSize);
  for (const { nodes, offset } of partition.coarseCells)
    for (const [i, node] of nodes.entries())
      field[offset + i] = less(valueAtPoint(formula, pointOf(mesh, node)), level, size);
  return repeated(field, components);
}

/** A stepping operator's reaction term, for a heat capacity that is added to the material's own. */
type ExtraCapacity = (operator: Operator) => Float64Array;

/**
 * The solver of one step, (M/τ + A)u = load. `solverAt` gives it for the step that ends at a time level, with the
 * medium and the data of that step. Steps with the same medium share a factor.
 */
export async function eulerSteps(heat: Discrete, rate: number, extra?: ExtraCapacity) {
  const factored = async (medium: Model) => {
    const stepping = modelWith(
      { ...medium, pureNeumann: false },

      (operator) => ({
        rate,
        reaction: extra
          ? extra(operator).map((capacity, c) => rate * capacity + (operator.reaction?.[c] ?? 0))
          : operator.reaction,
      }),
    );
    return { medium, stepping, inverse: await heat.inverseOf(stepping) };
  };
  let system = await factored(modelOnStep(heat.model, 0));
  const massOf = productOf(heat.model, storage);
  const extraOf = extra && productOf(heat.model, (operator) => assembleMatrix(operator.mesh, mass, extra(operator)));
  const solverFor = (data: Data) => {
    const solve = solverOf(data, system.stepping, system.inverse);
    if (!heat.model.pureNeumann) return solve;
    const ones = heat.lift.map(() => 1);
    const capacities = extraOf ? addScaled(massOf(ones), 1, extraOf(ones)) : massOf(ones);
    return conserving(
      solve,
      data.loads,
      capacities.map((value) => rate * value),
    );
  };
  let solve = solverFor(heat);
  return {
    /** Mu/τ: the load that the last time level leaves. */
    stockOf: (u: Float64Array) => massOf(u).map((value) => rate * value),
    extraOf,
    async solverAt(index: number) {
      const medium = modelOnStep(heat.model, index - 1);
      const moved = medium !== system.medium && digest(medium.whole) !== digest(system.medium.whole);
      if (moved) system = await factored(medium);
      if (moved || heat.dataAt) solve = solverFor((await heat.dataAt?.(index / rate)) ?? heat);
      return solve;
    },
  };
}

/** Steps from the initial value to the end. */
export async function march(heat: Discrete, time: Time, context: Context): Promise<State> {
  const { stockOf, solverAt } = await eulerSteps(heat, time.steps / time.endTime);
  let field = initialField(heat.model, heat.loads);
  return stepThrough(time, context, { field }, async (index) => {
    const solve = await solverAt(index);
    field = await solve(stockOf(field));
    return { field };
  });
}
