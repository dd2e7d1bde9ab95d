// Offline spaces that serve every value of a parameter (Efendiev, Galvis and Hou 2013, sections 2.2.2 and 3.2).
import { backward, factoriseDense, forward } from "../../linalg/cholesky";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { combine } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { addScaled, dot, type Matrix, sideBySide, sum, zeros } from "../../linalg/matrix";
import { independentPart, projected } from "../../linalg/ritz";
import { type Member, memberOf, Neighbourhood } from "../../multiscale/patches/patch";
import { findModes, type ModeRule, placesOf } from "../../multiscale/spectral/modes";
import { type Snapshots, snapshotsOn } from "../../multiscale/spectral/snapshots";
import { weightedMass } from "../../multiscale/spectral/spectrum";
import { type Model, modelKey, modelWith, resampled } from "../../physics/model";
import { naturalStiffness, type Operator } from "../../physics/operator";
import { regionKeyOf } from "../../physics/region";
import type { Task } from "../../runtime/runner";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { type GmsfemOptions, isBroken } from "./options";
import { partitionOfUnity } from "./partition";
import { countedRule, localModel, modesAsSnapshots, plainRule, type SnapshotRule, snapshotRule } from "./rule";

interface PoolInput {
  /** For each training value. */
  trials: { members: Member[]; snapshots: Snapshots }[];
  natural: boolean;
  /** How many of them to use, and the square of a length that weighs ∫ψ² against ∫|∇ψ|². */
  count: number;
  area: number;
}

/** The share of some vectors that lies outside the span of orthonormal ones. */
function shareOutside(vectors: Matrix, span: Matrix): number {
  const whole = dot(vectors.data, vectors.data);
  const inside = span.columns && vectors.columns ? multiplyTransposed(span, vectors).data : new Float64Array(0);
  return whole && 1 - dot(inside, inside) / whole;
}

/**
 * The trials' snapshots, orthonormal in H¹. The paper only cites a greedy choice; ours adds the trial whose
 * snapshots lie farthest outside those taken so far.
 */
export const poolTask: Task<PoolInput, Matrix> = {
  name: "snapshot-pool",
  label: "Offline space",
  run({ trials, natural, count, area }) {
    const pools = trials.map(({ members, snapshots }) => snapshotsOn(new Neighbourhood(members), snapshots, natural));
    const { basis } = independentPart(sideBySide(pools));
    if (!basis.columns) return basis;
    const domain = new Neighbourhood(trials[0].members);
    const uniform = (operator: Operator) => ({
      ...operator,
      tensor: undefined,
      lines: undefined,
      kappa: operator.kappa.map(() => 1),
    });
    const gram = projected(
      domain.join((operator) =>
        combine(naturalStiffness(uniform(operator)), 1, weightedMass(uniform(operator), { factor: 1 / area })),
      ),
      basis,
    );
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

/** The model where a parameter, or u everywhere, has some value. */
export function modelFor(model: Model, name: string, value: number): Model {
  const { parameters } = model.geometry;
  try {
    return name === "u"
      ? resampled(
          model,
          parameters,
          model.whole.kappa.map(() => value),
        )
      : resampled(model, { ...parameters, [name]: value });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`at ${name} = ${value}, ${error.reason}`, ["method", "training"]);
  }
}

function meanModel(models: Model[]): Model {
  const mean = (lists: Float64Array[]) =>
    lists.reduce(
      (total, list) => addScaled(total, 1 / lists.length, list),
      lists[0].map(() => 0),
    );
  return modelWith(models[0], `mean ${hashOf(models.map(({ key }) => key).join())}`, ({ tensor, lines }, id) => {
    const operators = models.map(({ whole, cells }) => (id === undefined ? whole : cells[id].operator));
    return {
      kappa: mean(operators.map(({ kappa }) => kappa)),
      tensor: tensor?.map((_, k) => mean(operators.map((operator) => operator.tensor?.[k] as Float64Array))),
      lines: lines && {
        ...lines,
        conductance: lines.conductance.map((_, k) =>
          mean(operators.map((operator) => operator.lines?.conductance[k] as Float64Array)),
        ),
      },
    };
  });
}

async function ruleOn(model: Model, options: GmsfemOptions, context: Context): Promise<[Model, ModeRule]> {
  const weighted = !isBroken(options) && (options.weight === "multiscale" || options.weight === "products");
  return [
    localModel(model, options),
    plainRule(model, options, weighted ? await partitionOfUnity(model, options, context) : undefined),
  ];
}

/** Per site, a key and a basis. */
async function train(model: Model, options: GmsfemOptions, name: string, values: number[], context: Context) {
  const { offline, offlineModes, reducedValues } = options;
  const models = values.map((value) => modelFor(model, name, value));
  // A reduced basis has nothing to reduce all fine functions with, so it takes their first modes.
  const sampled =
    offline === "reduced-basis" && options.snapshots === "fine" ? { ...options, snapshots: "eigen" as const } : options;
  const trials: { local: Model; rule: ModeRule; snapshots: SnapshotRule }[] = [];
  for (const each of sampled.snapshots === "fine" ? [] : models) {
    const [local, rule] = await ruleOn(each, sampled, context);
    trials.push({ local, rule, snapshots: (await snapshotRule(local, sampled, rule, context)) as SnapshotRule });
  }
  const places = placesOf(model, isBroken(options) ? "cell" : "node");
  const count = offline === "average" || reducedValues === "all" ? values.length : reducedValues;
  const requests = (trials.length ? places : []).map((place) => {
    const own = trials.map(({ local, snapshots }) => ({
      cells: place.cells.map((id) => local.cells[id]),
      snapshots: snapshots(place),
    }));
    const { natural } = trials[0].rule;
    const area = model.partition.coarse.cellArea;
    return {
      key: hashOf(
        `${own.map(({ cells, snapshots }) => `${cells.map(({ key }) => key)} ${snapshots.key}`)} ${place.id} ${natural} ${count} ${area}`,
      ),
      input: () => ({
        trials: own.map(({ cells, snapshots }) => ({ members: cells.map(memberOf), snapshots: snapshots.input() })),
        natural,
        count,
        area,
      }),
    };
  });
  const pools = await context.mapKeyed(poolTask, requests);
  const spaces: Spaces = [];
  for (const [k, { key }] of requests.entries()) spaces[places[k].id] = { key, functions: pools[k] };
  if (offline === "reduced-basis") return spaces;
  const [local, rule] = await ruleOn(meanModel(models), options, context);
  const within = { ...countedRule(rule, offlineModes), snapshots: trials.length ? asSnapshots(spaces) : undefined };
  const reduced = modesAsSnapshots(await findModes(local, within, context), offlineModes);
  const averaged: Spaces = [];
  for (const place of places) {
    const { key, input } = reduced(place);
    averaged[place.id] = { key, functions: (input() as { functions: Matrix }).functions };
  }
  return averaged;
}

type Spaces = { key: string; functions: Matrix }[];

const asSnapshots =
  (spaces: Spaces): SnapshotRule =>
  ({ id }) => ({
    key: spaces[id].key,
    input: () => ({ kind: "given", functions: spaces[id].functions, independent: true }),
  });

/** The offline space, as the snapshots of the online eigenproblems. Its key leaves out the parameter's present value. */
export async function offlineSpace(
  model: Model,
  options: GmsfemOptions,
  name: string,
  values: number[],
  context: Context,
): Promise<SnapshotRule> {
  const { geometry, regionKey } = model;
  const withValue = (value: number) => ({ ...geometry, parameters: { ...geometry.parameters, [name]: value } });
  if (regionKeyOf(withValue(0)) !== regionKeyOf(withValue(1)))
    throw new Refusal(
      `${name} changes the mesh or the boundary, and an offline space needs both to stay. Train on a parameter of the medium alone.`,
      ["method", "parameter"],
    );
  const {
    modes,
    overrides,
    spareModes,
    threshold,
    enrich,
    solver,
    iterations,
    fraction,
    overlap,
    tolerance,
    test,
    nodes,
    ...decisive
  } = options;
  const counted = options.snapshots === "randomized" && [modes, overrides];
  const key = `offline ${modelKey(withValue(0), regionKey)} ${JSON.stringify([decisive, counted, name, values])}`;
  return asSnapshots(await context.remember(key, () => train(model, options, name, values, context)));
}

/** For κ(x, u), each site's modes are those of the medium at the mean of u around it (section 3.4). */
export function cellsAtMeans(model: Model, options: GmsfemOptions): ModeRule["cellAt"] {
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
  return (at, id) => models[sitesOf(id).indexOf(at)].cells[id];
}
