// Which order of the nodes another program used. Mirrored and transposed orders are equally smooth, so our own result decides.
import { addScaled, type Matrix, sum } from "../../linalg/matrix";
import { energyNorm } from "../../physics/fields";
import type { Target } from "../inspect";
import type { Study } from "../solve";
import type { NodeOrder } from "./node-orders";
import { againstReference, fieldsAt, importedField, offSiteOf, offSpaceOf, sineOf } from "./vectors";

export interface Ranking {
  /** The orders, with the likeliest first. */
  orders: NodeOrder[];
  /** How many at the head of the list fit equally well. */
  tied: number;
  /** What put the first one there. */
  by: "solution" | "basis" | "smoothness";
}

/** A miss beyond this shows no likeness to our result. */
const UNLIKE = 0.9;
/** Scores that differ by less than this share, or than this much, are equal. */
const [SAME_SHARE, SAME] = [1e-3, 1e-5];
/** Our whole space holds most smooth functions fairly well, so it overrules the site only by this factor. */
const DECISIVE = 2;

type Score = (order: NodeOrder) => number;

const mean = (values: number[]) => sum(values) / values.length;
const sampled = ({ columns }: Matrix) => [...new Set([0, 1, 2, 3, 4].map((k) => Math.floor((k * columns) / 5)))];

/** Each order is scored once. A NaN at a node in use rules it out. */
function remembered(score: Score): Score {
  const known = new Map<NodeOrder, number>();
  return (order) => {
    const value = known.get(order) ?? score(order);
    known.set(order, value);
    return Number.isNaN(value) ? Infinity : value;
  };
}

function best(orders: NodeOrder[], score: Score, factor = 1 + SAME_SHARE): NodeOrder[] {
  if (orders.length < 2) return orders;
  const least = Math.min(...orders.map(score));
  return orders.filter((order) => score(order) <= factor * least + SAME);
}

/** A scrambled function has more energy. The smoothest order scores 1. */
function roughnessOf({ model }: Study, vectors: Matrix, orders: NodeOrder[], rest?: Float64Array): Score {
  const logarithm = remembered((order) =>
    mean(
      sampled(vectors).map((k) =>
        Math.log(energyNorm(model, importedField(model, { vectors, order }, k, rest)) + 1e-300),
      ),
    ),
  );
  const least = () => Math.min(...orders.map(logarithm));
  return remembered((order) => Math.exp(logarithm(order) - least()));
}

function ranking(orders: NodeOrder[], leaders: NodeOrder[], score: Score, by: Ranking["by"]): Ranking {
  const others = orders.filter((order) => !leaders.includes(order)).sort((a, b) => score(a) - score(b) || 0);
  return { orders: [...leaders, ...others], tied: leaders.length, by };
}

/** Ranks the orders by the error against the fine solution. */
export async function ordersOfSolution(study: Study, vectors: Matrix, orders: NodeOrder[]): Promise<Ranking> {
  if (orders.length === 1) return { orders, tied: 1, by: "solution" };
  const { model, loads } = study;
  const reference = (await study.solveReference()).field;
  const error = remembered((order) => {
    const field = importedField(model, { vectors, order }, 0, loads.dirichlet);
    return field.some(Number.isNaN) ? Infinity : againstReference(model, field, reference).errors.energy;
  });
  if (orders.some((order) => error(order) < UNLIKE)) return ranking(orders, best(orders, error), error, "solution");
  const roughness = roughnessOf(study, vectors, orders, loads.dirichlet);
  const unit = (field: Float64Array) => addScaled(new Float64Array(field.length), 1 / energyNorm(model, field), field);
  // A wrong factor or sign leaves the shape, which still tells mirror images apart.
  const shape = remembered((order) => {
    const own = unit(importedField(model, { vectors, order }, 0, loads.dirichlet));
    return Math.min(...[-1, 1].map((sign) => energyNorm(model, addScaled(unit(reference), sign, own))));
  });
  return ranking(orders, best(best(orders, roughness), shape), roughness, "smoothness");
}

/** Ranks the orders by the angles of a few vectors to our whole space, and of those at the target to our functions there. */
export async function ordersOfBasis(
  study: Study,
  vectors: Matrix,
  orders: NodeOrder[],
  target?: Target,
): Promise<Ranking> {
  if (orders.length === 1) return { orders, tied: 1, by: "basis" };
  const { model } = study;
  const offSite = target && (await offSiteOf(study, target));
  const offSpace = await offSpaceOf(study);
  const meanSine = (fields: Float64Array[], off: typeof offSpace) =>
    fields.length ? mean(fields.map((field) => sineOf(model, field, off))) : 1;
  const toSpace = remembered((order) =>
    meanSine(
      sampled(vectors).map((k) => importedField(model, { vectors, order }, k)),
      offSpace,
    ),
  );
  const toSite = remembered((order) =>
    offSite ? meanSine(fieldsAt(model, { vectors, order }, target).fields, offSite) : 1,
  );
  const alike = orders.some((order) => toSpace(order) < UNLIKE);
  const first = alike ? toSpace : roughnessOf(study, vectors, orders);
  const leaders = best(best(best(orders, first, alike ? DECISIVE : undefined), toSite), toSpace);
  return ranking(orders, leaders, first, alike ? "basis" : "smoothness");
}

/** What to tell a person about the choice. */
export function groundsOf({ by }: Pick<Ranking, "by">): string {
  return by === "smoothness" ? "the smoothest, since none comes near our result" : `the nearest to our ${by}`;
}
