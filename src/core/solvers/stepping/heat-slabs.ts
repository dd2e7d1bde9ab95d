// Heat on space-time slabs (Chung, Efendiev, Leung and Ye 2016, equations 3 to 5), in the fine space or in any other.

import { byNode, componentsIn, interleaved } from "../../fem/components";
import { multiply } from "../../linalg/dense";
import { apply, type ElementMatrix } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { factoriseLuPausing, type LargeLu, solveLu, withLargeLus } from "../../linalg/lu";
import { addScaled, asColumn, type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import { orderingCentres } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { copiedToCells, isZero, summedAtNodes } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import { dataChange } from "../../physics/medium/changing";
import type { Model, ModelCell } from "../../physics/model";
import { type Operator, stiffness, storage } from "../../physics/operator";
import { type Posed, timeOf } from "../../physics/posed";
import { applyAccurately, hasHighContrast } from "../../physics/residual";
import { Refusal } from "../../scene/refusal";
import type { Context, State, Step } from "../context";
import { correcting, type Inverse, inPlainSteps } from "../refinement";
import { type Level, stepThrough } from "./loop";
import { loadsAt, mediumKey, modelOnStep } from "./media";
import {
  AT_START,
  applySlab,
  DERIVATIVE,
  overStep,
  perStep,
  type Slab,
  type SlabForm,
  type SlabTerm,
  slabMatrix,
  slabModel,
  slabPlan,
  slabsOf,
} from "./slab";
import { initialField, productOf } from "./time";

/** A slab's left-hand side. */
export interface HeatSlab extends Slab {
  tau: number;
  /** The model on each step. */
  media: Model[];
  /** Names the matrix by content, so slabs with the same coefficient have the same key. */
  key: string;
}

const timeIn = ({ geometry }: Model) => timeOf(geometry.problem) as NonNullable<Posed["time"]>;

export const slabsIn = (model: Model, slabSteps: number): Slab[] => slabsOf(timeIn(model).steps, slabSteps);

export function heatSlab(model: Model, slab: Slab): HeatSlab {
  const { endTime, steps } = timeIn(model);
  const media = Array.from({ length: slab.steps }, (_, k) => modelOnStep(model, slab.first + k));
  const tau = endTime / steps;
  return { ...slab, tau, media, key: hashOf(model.regionKey, tau, ...media.map(mediumKey)) };
}

/** ∫∫(u̇v + κ∇u·∇v) + ∫uv at the start, from the mass and from each step's stiffness. */
export const heatForm = (mass: ElementMatrix, stiffnesses: ElementMatrix[], tau: number): SlabForm => ({
  steps: stiffnesses.length,
  terms: [
    { step: 0, time: AT_START, space: mass },
    ...stiffnesses.flatMap((space, step) => [
      { step, time: DERIVATIVE, space: mass },
      { step, time: overStep(tau), space },
    ]),
  ],
});

export const heatFormOf = (operators: Operator[], tau: number): SlabForm =>
  heatForm(storage(operators[0]), perStep(operators, stiffness), tau);

/** A coarse cell's operator on each step. Equal ones are one object. */
export const operatorsOn = ({ media }: HeatSlab, cell: number): Operator[] => {
  const own = media.map(({ cells }) => cells[cell]);
  return own.map(({ key }) => (own.find((other) => other.key === key) as ModelCell).operator);
};

/** load − Au over all levels, each cell with its own part of both. `levelled` is the `slabModel`. */
export function slabResidual(slab: HeatSlab, levelled: Model, load: Float64Array, u: Float64Array): Float64Array {
  const residual = load.slice();
  for (const [id, cell] of levelled.cells.entries()) {
    const own = partOf(u, cell);
    if (isZero(own)) continue;
    const form = heatFormOf(operatorsOn(slab, id), slab.tau);
    addScaled(partOf(residual, cell), -1, applySlab(form, asColumn(own), multiplyIn(slab, id, form)).data);
  }
  return residual;
}

/** How a term of a cell's `heatForm` multiplies: at a high contrast, a stiffness matrix does so by differences. */
function multiplyIn({ media }: HeatSlab, id: number, { terms: [first] }: SlabForm) {
  return ({ space, step }: SlabTerm, x: Matrix): Matrix => {
    if (space === first.space || !hasHighContrast(media[step])) return apply(space, x);
    const { operator } = media[step].cells[id];
    return sideBySide(componentsIn(x.data, x.columns).map((level) => asColumn(applyAccurately(operator, level))));
  };
}

/** The inverse of a slab's matrix, refined if the contrast calls for it. */
export function slabInverse(slab: PosedSlab, inverse: Inverse): Inverse {
  if (!slab.media.some(hasHighContrast)) return inverse;
  return (load) => inPlainSteps(correcting(inverse), load, (u) => slabResidual(slab, slab.levelled, load, u)).field;
}

/** A slab with its right-hand side. Fields here are the `levelled` model's. */
export interface PosedSlab extends HeatSlab {
  levelled: Model;
  /** The data at each level. */
  data: Loads[];
  load: Float64Array;
}

/** The data are taken as linear in time over each step. `stock` is ∫gv, for the last slab's final value g. */
function slabLoad({ steps, tau }: HeatSlab, data: Loads[], stock: Float64Array): Float64Array {
  const weights = zeros(steps + 1, steps + 1);
  for (let step = 0; step < steps; step++)
    for (const [k, weight] of overStep(tau).entries())
      weights.data[(step + (k >> 1)) * (steps + 1) + step + (k & 1)] += weight;
  const load = multiply(byNode(interleaved(data.map(totalLoad)), steps + 1), weights).data;
  for (let i = 0; i < stock.length; i++) load[i * (steps + 1)] += stock[i];
  return load;
}

export interface SolvedSlab {
  field: Float64Array;
  dofs?: number;
  /** As a step's, with `added` over all levels. */
  enrichment?: Step["enrichment"];
}

/** Solves slab after slab, and shows each level. */
export async function marchSlabs(
  model: Model,
  loads: Loads,
  slabSteps: number,
  solve: (slab: PosedSlab) => Promise<SolvedSlab>,
  context: Context,
): Promise<State> {
  const time = timeIn(model);
  const [slabs, massOf] = [slabsIn(model, slabSteps), productOf(model, storage)];
  const levelsOf = async (n: number, previous: Float64Array): Promise<Level[]> => {
    const slab = heatSlab(model, slabs[n]);
    const { first, steps } = slab;
    const posed = context.online(() => {
      const data = Array.from({ length: steps + 1 }, (_, k) =>
        dataChange(loads.scene) ? loadsAt(model, loads, ((first + k) * time.endTime) / time.steps) : loads,
      );
      return { ...slab, levelled: slabModel(model, steps), data, load: slabLoad(slab, data, massOf(previous)) };
    });
    const { field, dofs, enrichment } = await solve(posed);
    const [opening, ...levels] = componentsIn(field, steps + 1);
    const added = enrichment?.added && componentsIn(enrichment.added, steps + 1);
    return levels.map((level, k) => ({
      field: level,
      opening: k ? undefined : opening,
      dofs,
      enrichment: enrichment && { ...enrichment, added: added?.[k + 1] },
    }));
  };
  let levels: Level[] = [{ field: context.online(() => initialField(model, loads)) }];
  const advance = async (index: number) => {
    const k = (index - 1) % slabSteps;
    if (!k) levels = await levelsOf((index - 1) / slabSteps, levels[levels.length - 1].field);
    return levels[k];
  };
  // A slab may build a basis, which is offline work, so it says itself what counts as online.
  const loop: Parameters<typeof stepThrough>[1] = {
    show: (step) => context.show(step),
    announce: (...progress) => context.announce(...progress),
    pause: context.pause,
    online: (work) => work(),
  };
  const { field } = await stepThrough(time, loop, levels[0], advance);
  return { field };
}

/** The factor of a slab with more unknowns would push everything else out of the cache. */
const MOST_CACHED = 30_000;

/** The fine solution. All levels of a slab are one system: this is no time-marching scheme. */
export const fineSlabs = (model: Model, loads: Loads, slabSteps: number, context: Context): Promise<State> =>
  withLargeLus(context.pause, (factoriseLarge) => {
    const factorise = async ({ key, levelled, media, steps, tau }: PosedSlab): Promise<LargeLu> => {
      const system = () => {
        const wholes = media.map(({ whole }) => whole);
        const matrix = slabMatrix(heatFormOf(wholes, tau));
        return [slabPlan(matrix, steps, orderingCentres(model.mesh), model.whole.fixed), matrix] as const;
      };
      if (levelled.fixedBy.length > MOST_CACHED) return factoriseLarge(...system());
      const factor = await context.remember(`fine slab ${key}`, () => factoriseLuPausing(...system(), context.pause));
      return { ...factor, solve: (load) => solveLu(factor, load) };
    };
    let last: { key: string; factor: LargeLu } | undefined;
    const solve = async (slab: PosedSlab): Promise<SolvedSlab> => {
      const { key, levelled } = slab;
      if (last?.key !== key) last = { key, factor: await factorise(slab) };
      const { factor } = last;
      if (factor.dropped)
        throw new Refusal(
          "rounding leaves the system of a time slab singular. Lower the contrast, or shorten the steps.",
          ["medium"],
        );
      const inverse = slabInverse(slab, (load) =>
        copiedToCells(levelled, factor.solve(asColumn(summedAtNodes(levelled, load))).data),
      );
      const lift = interleaved(slab.data.map(({ dirichlet }) => dirichlet));
      return { field: addScaled(inverse(slabResidual(slab, levelled, slab.load, lift)), 1, lift) };
    };
    return marchSlabs(model, loads, slabSteps, solve, context);
  });
