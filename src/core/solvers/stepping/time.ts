// Backward Euler for heat, alone or coupled to an elastic body (Alekseev et al. 2021, appendices A and B).

import { lameOf } from "../../equations/elasticity/elasticity";
import { assembleMatrix } from "../../fem/assembly";
import { componentsIn, interleaved, repeated } from "../../fem/components";
import { advectionTermsOf, mass } from "../../fem/forms";
import { applyStored, blockDiagonal, type ElementMatrix, stored } from "../../linalg/elements";
import { addScaled, asColumn, dot, minus, sum } from "../../linalg/matrix";
import { less } from "../../physics/boundary/level";
import { finiteFormula } from "../../physics/checked";
import { type Loads, totalLoad } from "../../physics/loads";
import { type Model, type ModelCell, modelWith } from "../../physics/model";
import { type Operator, storage } from "../../physics/operator";
import type { Posed, Time } from "../../physics/posed";
import { timeOf } from "../../physics/posed";
import { residualOf } from "../../physics/residual";
import { Refusal, type Warning } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { Context, State } from "../context";
import { stepThrough } from "./loop";
import { mediumKey, modelOnStep } from "./media";

/** A linear problem in a fine or a coarse space: u = lift + inverse(load − A lift). */
export interface Discrete {
  model: Model;
  loads: Loads;
  lift: Float64Array;
  inverseOf(model: Model): Promise<(residual: Float64Array) => Float64Array>;
  /** Given where the data depend on t. */
  dataAt?(t: number): Promise<Data>;
}

type Data = Pick<Discrete, "loads" | "lift">;

/** Gives the solution for any further load. */
function solverOf({ loads, lift }: Data, model: Model, inverse: (residual: Float64Array) => Float64Array) {
  const rest = residualOf(model, totalLoad(loads), lift);
  return (further: Float64Array) => addScaled(inverse(addScaled(further, 1, rest)), 1, lift);
}

/**
 * Between insulated sides, the step's balance of heat gives the mean, and only the rest is solved for. A space without
 * the constants would otherwise leak, and so would rounding in a long step. `capacities` is the step's matrix times 1.
 */
function conserving(solve: (further: Float64Array) => Float64Array, loads: Loads, capacities: Float64Array) {
  const [supply, capacity] = [sum(totalLoad(loads)), sum(capacities)];
  return (further: Float64Array) => {
    const mean = (supply + sum(further)) / capacity;
    const rest = solve(addScaled(further, -mean, capacities));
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
  const batches = groups.map((own) => ({
    from: own[0].offset,
    matrix: blockDiagonal(own.map(({ operator }) => stored(matrixOf(operator)))),
  }));
  return (field: Float64Array) => {
    const product = new Float64Array(field.length);
    for (const { from, matrix } of batches)
      product.set(applyStored(matrix, asColumn(field.subarray(from, from + matrix.pattern.size))).data, from);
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
      field[offset + i] = less(formula(mesh.points[2 * node], mesh.points[2 * node + 1]), level, size);
  return repeated(field, components);
}

const [SETTLED, MOST_SWEEPS] = [1e-8, 100];

/** Steps from the initial value to the end. `body` is the elastic problem that β couples to the heat. */
export async function march(
  heat: Discrete,
  body: (Discrete & { beta: number }) | undefined,
  time: NonNullable<Posed["time"]>,
  context: Context,
): Promise<State & { stalled: Warning[] }> {
  const rate = time.steps / time.endTime;
  // The two problems take turns. A heat capacity β²/2(λ + μ) on both sides of the equation stands in for the body's
  // response meanwhile, as in the fixed-stress split (Mikelić and Wheeler 2013).
  const [lambda, mu] = body ? lameOf(body.model.whole) : [1, 1];
  const standIn = (kappa: Float64Array) => kappa.map((value) => (body?.beta ?? 0) ** 2 / (2 * (lambda + mu) * value));
  const factored = async (medium: Model) => {
    const stepping = modelWith(
      { ...medium, pureNeumann: false },
      `step ${rate} ${body?.beta} ${lambda} ${mu}`,
      ({ kappa, reaction }) => ({
        rate,
        reaction: body ? standIn(kappa).map((extra, c) => rate * extra + (reaction?.[c] ?? 0)) : reaction,
      }),
    );
    return { medium, key: mediumKey(medium), stepping, inverse: await heat.inverseOf(stepping) };
  };
  let system = await factored(modelOnStep(heat.model, 0));
  const massOf = productOf(heat.model, storage);
  const standInOf = body && productOf(heat.model, ({ mesh, kappa }) => assembleMatrix(mesh, mass, standIn(kappa)));
  const capacities = (ones: Float64Array) =>
    addScaled(massOf(ones), 1, standInOf?.(ones) ?? ones.map(() => 0)).map((value) => rate * value);
  const solverFor = (data: Data) => {
    const solveStep = solverOf(data, system.stepping, system.inverse);
    return heat.model.pureNeumann ? conserving(solveStep, data.loads, capacities(heat.lift.map(() => 1))) : solveStep;
  };
  let solveHeat = solverFor(heat);
  /** Takes the medium and the data of the step that ends at a level. Steps with the same medium share a factor. */
  const follow = async (index: number) => {
    const medium = modelOnStep(heat.model, index - 1);
    const moved = medium !== system.medium && mediumKey(medium) !== system.key;
    if (moved) system = await factored(medium);
    if (moved || heat.dataAt) solveHeat = solverFor((await heat.dataAt?.(index / rate)) ?? heat);
  };
  const coupling = body && {
    beta: body.beta,
    solve: solverOf(body, body.model, await body.inverseOf(body.model)),
    slopes: advectionTermsOf(heat.model.mesh.dimension).map((form) =>
      productOf(heat.model, ({ mesh }) => assembleMatrix(mesh, form)),
    ),
  };

  let temperature = initialField(heat.model, heat.loads);
  let displacement: Float64Array = new Float64Array(body ? body.lift.length : 0);
  let unsettled = 0;
  const advance = () => {
    const stock = massOf(temperature).map((value) => rate * value);
    if (!coupling || !standInOf) temperature = solveHeat(stock);
    else {
      const { beta, solve, slopes } = coupling;
      const before = displacement;
      for (let sweep = 1, change = Infinity; !(change <= SETTLED); sweep++) {
        // The last step's displacement is as good a first guess as a new solve would give.
        if (sweep > 1)
          displacement = solve(interleaved(slopes.map((slope) => slope(temperature))).map((value) => -beta * value));
        const load = addScaled(stock.slice(), rate, standInOf(temperature));
        for (const [c, moved] of componentsIn(minus(displacement, before), 2).entries())
          addScaled(load, -beta * rate, slopes[c](moved));
        const next = solveHeat(load);
        const update = minus(next, temperature);
        const last = change;
        change = sweep === 1 ? Infinity : Math.sqrt(dot(update, update) / (dot(next, next) || 1));
        temperature = next;
        // Rounding sets a floor, at which the updates stop shrinking.
        if (change < 1e-6 && change > last) break;
        if (sweep < MOST_SWEEPS) continue;
        unsettled = Math.max(unsettled, change);
        break;
      }
    }
  };
  const state = (): State => (body ? { field: displacement, temperature } : { field: temperature });
  await stepThrough(time, context, state(), async (index) => {
    await follow(index);
    advance();
    if (!(unsettled < 1e-3)) {
      throw new Refusal(
        `the temperature and the displacement did not converge to each other in time step ${index}: the coupling is too strong for this stiffness. Lower β.`,
        ["problem", "expansion"],
      );
    }
    return state();
  });
  const message = `The temperature and the displacement did not converge to each other in every step: they still changed by ${short(unsettled, 2)} of themselves.`;
  return { ...state(), stalled: unsettled > 1e-6 ? [{ code: "not-converged", message }] : [] };
}
