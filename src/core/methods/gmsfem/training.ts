// Offline spaces that serve every value of a parameter (Efendiev, Galvis and Hou 2013, sections 2.2.2 and 3.2).

import { backward, factoriseDense, forward } from "../../linalg/cholesky";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { combine } from "../../linalg/elements";
import { addScaled, dot, type Matrix, sideBySide, sum, zeros } from "../../linalg/matrix";
import { independentPart, projected } from "../../linalg/ritz";
import { isBroken } from "../../multiscale/options";
import { GluedPatch, type Patch, patchOf } from "../../multiscale/patches/patch";
import { type ModeRule, type Place, placesOf } from "../../multiscale/spectral/modes";
import { type Snapshots, snapshotsOn } from "../../multiscale/spectral/snapshots";
import { weightedMass } from "../../multiscale/spectral/spectrum";
import { type Model, modelWith, resampled } from "../../physics/model";
import { naturalStiffness, type Operator } from "../../physics/operator";
import { regionInputs } from "../../physics/region";
import { digest } from "../../runtime/digest";
import type { Task } from "../../runtime/runner";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { type GmsfemOptions, offlineOptions } from "./options";
import { partitionOfUnity } from "./partition";
import { firstModes, type LocalSpaces, localModel, plainRule, snapshotRule } from "./rule";

interface PoolInput {
  /** One site's patch and snapshots for each training value. */
  trials: { patch: Patch; snapshots: Snapshots }[];
  natural: boolean;
  /** How many of the trials to use. */
  count: number;
  /** The square of a length, which weighs ∫ψ² against ∫|∇ψ|². */
  area: number;
}

/** The share of some vectors that lies outside the span of orthonormal ones. */
function shareOutside(vectors: Matrix, span: Matrix): number {
  const whole = dot(vectors.data, vectors.data);
  const inside = span.columns && vectors.columns ? multiplyTransposed(span, vectors).data : new Float64Array(0);
  return whole && 1 - dot(inside, inside) / whole;
}

/**
 * A basis of the trials' snapshots that is orthonormal in H¹. The paper only cites a greedy choice; ours adds the trial whose
 * snapshots lie farthest outside those taken so far.
 */
export const poolTask: Task<PoolInput, Matrix> = {
  name: "snapshot-pool",
  label: "Offline space",
  run({ trials, natural, count, area }) {
    const pools = trials.map(({ patch, snapshots }) => snapshotsOn(new GluedPatch(patch), snapshots, natural));
    const { basis } = independentPart(sideBySide(pools));
    if (!basis.columns) return basis;
    const h1Product = (operator: Operator) => {
      const uniform = { ...operator, tensor: undefined, lines: undefined, kappa: operator.kappa.map(() => 1) };
      return combine(naturalStiffness(uniform), 1, weightedMass(uniform, { factor: 1 / area }));
    };
    const gram = projected(new GluedPatch(trials[0].patch).join(h1Product), basis);
    const factor = factoriseDense(gram);
    // In these coordinates the H¹ product is the Euclidean one.
    let waiting = pools
      .filter(({ columns }) => columns)
      .map((pool) => forward(factor, multiply(gram, multiplyTransposed(basis, pool))));
    let span = zeros(basis.columns, 0);
    for (let taken = 0; taken < count && waiting.length; taken++) {
      const shares = waiting.map((pool) => shareOutside(pool, span));
      const best = waiting[shares.indexOf(Math.max(...shares))];
      span = independentPart(sideBySide([span, best])).basis;
      waiting = waiting.filter((pool) => pool !== best);
    }
    return multiply(basis, backward(factor, span));
  },
};

type Resamplable = Pick<Model, "geometry" | "region" | "warnings">;

/** The model in which a parameter, or u everywhere, has some value. */
export function modelFor(base: Resamplable, name: string, value: number): Model {
  const [{ geometry }, { kept }] = [base, base.region];
  try {
    return name === "u"
      ? resampled(base, geometry.parameters, new Float64Array(kept.length).fill(value))
      : resampled(base, { ...geometry.parameters, [name]: value });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`at ${name} = ${value}, ${error.reason}`, ["method", "training"]);
  }
}

/** The model whose conductivities are the means of those of some models. */
const meanModel = (models: Model[]): Model =>
  modelWith(models[0], ({ tensor, lines }, id) => {
    const operators = models.map(({ whole, cells }) => (id === undefined ? whole : cells[id].operator));
    const mean = (listOf: (operator: Operator) => Float64Array | undefined) => {
      const lists = operators.map(listOf) as Float64Array[];
      return lists.reduce((total, list) => addScaled(total, 1 / lists.length, list), new Float64Array(lists[0].length));
    };
    return {
      kappa: mean(({ kappa }) => kappa),
      tensor: tensor?.map((_, k) => mean((own) => own.tensor?.[k])),
      lines: lines && {
        ...lines,
        conductance: lines.conductance.map((_, k) => mean((own) => own.lines?.conductance[k])),
      },
    };
  });

async function ruleOn(model: Model, options: GmsfemOptions, context: Context): Promise<[Model, ModeRule]> {
  const weighted = !isBroken(options) && (options.weight === "multiscale" || options.weight === "products");
  const chi = weighted ? await partitionOfUnity(model, options, context) : undefined;
  return [localModel(model, options), plainRule(model, options, chi)];
}

/** The offline space of each site. `base` is the model for any one value of the parameter. */
async function train(base: Resamplable, options: GmsfemOptions, context: Context): Promise<LocalSpaces> {
  const { offline, offlineModes, reducedValues, parameter, training } = options;
  const models = training.map((value) => modelFor(base, parameter, value));
  // A reduced basis has no way to reduce all fine functions, so it pools their first modes.
  const sampled =
    offline === "reduced-basis" && options.snapshots === "fine" ? { ...options, snapshots: "eigen" as const } : options;
  const places = placesOf(models[0], isBroken(options) ? "cell" : "node");
  const pools = places.map((): PoolInput["trials"] => []);
  let natural = false;
  for (const model of sampled.snapshots === "fine" ? [] : models) {
    const [local, rule] = await ruleOn(model, sampled, context);
    const snapshots = (await snapshotRule(local, sampled, rule, context)) as NonNullable<ModeRule["snapshots"]>;
    for (const [k, place] of places.entries())
      pools[k].push({ patch: patchOf(local, place.cells), snapshots: snapshots(place) });
    natural = rule.natural;
  }
  const count = offline === "average" || reducedValues === "all" ? training.length : reducedValues;
  const area = base.region.partition.coarse.cellArea;
  const inputs = pools.filter(({ length }) => length).map((trials) => ({ trials, natural, count, area }));
  const spaces: LocalSpaces = [];
  for (const [k, functions] of (await context.map(poolTask, inputs)).entries())
    spaces[places[k].id] = { kind: "given", functions, count: functions.columns };
  if (offline === "reduced-basis") return spaces;
  const [local, rule] = await ruleOn(meanModel(models), options, context);
  if (inputs.length) rule.snapshots = ({ id }) => spaces[id];
  return firstModes(local, rule, offlineModes, context);
}

/** The offline space, as the snapshots of the online eigenproblems. It does not depend on the parameter's present value. */
export async function offlineSpace(model: Model, options: GmsfemOptions, context: Context) {
  const { geometry, region } = model;
  const { parameter: name } = options;
  const withValue = (value: number) => ({ ...geometry, parameters: { ...geometry.parameters, [name]: value } });
  if (digest(regionInputs(withValue(0))) !== digest(regionInputs(withValue(1))))
    throw new Refusal(
      `${name} changes the mesh or the boundary, and an offline space needs both to stay. Train on a parameter of the medium alone.`,
      ["method", "parameter"],
    );
  // Only the number of random snapshots depends on the modes that are kept online.
  const counts = options.snapshots === "randomized" ? [] : ["modes", "overrides"];
  // Among the parameters, a u would hide the solution of that name.
  const scene = name === "u" ? geometry : withValue(0);
  const own = offlineOptions(options, [...counts, "spareModes", "threshold", "test", "nodes"]);
  const spaces = await context.cached(train, { region, warnings: [], geometry: scene }, own, context);
  return ({ id }: Place) => spaces[id];
}

/** For κ(x, u), each site's modes are those of the medium at the mean of u around it (section 3.4). */
export function operatorsAtMeans(model: Model, options: GmsfemOptions): ModeRule["operatorAt"] {
  const { state, cells, geometry } = model;
  if (!state) return undefined;
  const site = isBroken(options) ? "cell" : "node";
  const means: number[] = [];
  for (const { id, cells: own } of placesOf(model, site)) {
    const values = own.flatMap((cell) => Array.from(cells[cell].cells, (fine) => state[fine]));
    means[id] = sum(values) / values.length;
  }
  // A cell belongs to a site for each of its corners, so one model per corner serves all sites.
  const sitesOf = (id: number) => (site === "cell" ? [id] : cells[id].vertices);
  const corners = cells.reduce((most, _, id) => Math.max(most, sitesOf(id).length), 0);
  const models = Array.from({ length: corners }, (_, k) => {
    const u = new Float64Array(state.length);
    for (const [id, cell] of cells.entries()) for (const fine of cell.cells) u[fine] = means[sitesOf(id)[k]] ?? 0;
    return localModel(resampled(model, geometry.parameters, u), options);
  });
  return (at, id) => models[sitesOf(id).indexOf(at)].cells[id].operator;
}
