// Heat on space-time slabs (Chung, Efendiev, Leung and Ye 2016, equations 3 to 5), in the fine space or in any other.

import { byNode, componentsIn, interleaved } from "../../fem/components";
import { multiply } from "../../linalg/dense";
import { apply, type ElementMatrix, stored, written } from "../../linalg/elements";
import { factoriseLuPausing, solveLu } from "../../linalg/lu";
import { addScaled, asColumn, type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import { runNow, runPausing } from "../../linalg/workspace";
import { orderingCentres } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { copiedToCells, isZero, summedAtNodes } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import { dataChange } from "../../physics/medium/changing";
import type { Model } from "../../physics/model";
import { type Operator, planFor, stiffness, storage } from "../../physics/operator";
import { type Posed, timeOf } from "../../physics/posed";
import { applyAccurately, hasHighContrast } from "../../physics/residual";
import { digest } from "../../runtime/digest";
import { Refusal } from "../../scene/refusal";
import type { Context, State, Step } from "../context";
import { memoryLimit } from "../cost";
import { MOST_FACTORED, wholeSlabCost } from "../fine-cost";
import { correcting, type Inverse, inPlainSteps } from "../refinement";
import { largeSlabSolver, type SlabSolver } from "./large-slabs";
import { type Level, stepThrough } from "./loop";
import { loadsAt, modelOnStep } from "./media";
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
} from "./slab";
import { initialField, productOf } from "./time";

/** A slab's left-hand side. */
export interface HeatSlab extends Slab {
  tau: number;
  /** The model on each step. */
  media: Model[];
}

/** The operators of one step, without the time at which they were sampled. */
export type Medium = Pick<Model, "whole" | "cells">;

const timeIn = ({ geometry }: Model) => timeOf(geometry.problem) as NonNullable<Posed["time"]>;

/** The slabs of a run. The last one takes the steps that are left. */
export function slabsIn(model: Model, slabSteps: number): Slab[] {
  const { steps } = timeIn(model);
  const firsts = Array.from({ length: Math.ceil(steps / slabSteps) }, (_, n) => n * slabSteps);
  return firsts.map((first) => ({ first, steps: Math.min(slabSteps, steps - first) }));
}

export function heatSlab(model: Model, slab: Slab): HeatSlab {
  const { endTime, steps } = timeIn(model);
  const media = Array.from({ length: slab.steps }, (_, k) => modelOnStep(model, slab.first + k));
  return { ...slab, tau: endTime / steps, media };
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

/** A coarse cell's operator on each step. Equal ones are one object, so that their matrix is assembled once. */
export function operatorsOn(media: Medium[], cell: number): Operator[] {
  const own = media.map(({ cells }) => cells[cell].operator);
  return own.map((operator) => own.find((other) => digest(other) === digest(operator)) as Operator);
}

/** The residual load − Au over all time levels. Each coarse cell has its own part of both. */
export function slabResidual(slab: PosedSlab, load: Float64Array, u: Float64Array): Float64Array {
  const residual = load.slice();
  for (const [id, cell] of slab.levelled.cells.entries()) {
    const own = partOf(u, cell);
    if (isZero(own)) continue;
    const form = heatFormOf(operatorsOn(slab.media, id), slab.tau);
    addScaled(partOf(residual, cell), -1, applySlab(form, asColumn(own), multiplyIn(slab, id, form)).data);
  }
  return residual;
}

/** The product with one term of a cell's `heatForm`. At a high contrast the stiffness is applied to differences, which keeps more digits. */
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
  return (load) => inPlainSteps(correcting(inverse), load, (u) => slabResidual(slab, load, u)).field;
}

/** A slab with its right-hand side. */
export interface PosedSlab extends HeatSlab {
  /** The `slabModel`, which numbers the unknowns of the slab's fields. */
  levelled: Model;
  /** The data at each level. */
  data: Loads[];
  load: Float64Array;
}

/** The slab's load vector. The data are taken as linear in time over each step. `stock` is ∫gv, for the last slab's final value g. */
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
  /** As in a `Step`, but `added` has all time levels. */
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

function fineSystem(wholes: Operator[], tau: number) {
  const matrix = slabMatrix(heatFormOf(wholes, tau));
  return [slabPlan(matrix, wholes.length, orderingCentres(wholes[0].mesh), wholes[0].fixed), matrix] as const;
}

const fineFactor = (wholes: Operator[], tau: number, { pause }: Context) =>
  factoriseLuPausing(...fineSystem(wholes, tau), pause);

async function fineSolver(wholes: Operator[], { levelled, tau }: PosedSlab, context: Context): Promise<SlabSolver> {
  if (levelled.fixedBy.length <= MOST_FACTORED) {
    const factor = await context.cached(fineFactor, wholes, tau, context);
    return {
      *solving(load) {
        yield;
        return factor.dropped ? undefined : solveLu(factor, asColumn(load)).data;
      },
      release() {},
    };
  }
  // These are applied a hundred times, so elements that differ from each other are integrated only once.
  const ready = (matrix: ElementMatrix) => (matrix.stencils ? matrix : written(stored(matrix)));
  const [mass, stiffnesses] = [ready(storage(wholes[0])), perStep(wholes, (whole) => ready(stiffness(whole)))];
  const [form, plan] = [heatForm(mass, stiffnesses, tau), planFor(wholes[0], mass, wholes[0].fixed)];
  const fits = wholeSlabCost(levelled.grid.fine, wholes.length + 1).bytes < memoryLimit();
  const whole = fits ? () => fineSystem(wholes, tau) : undefined;
  return largeSlabSolver({ form, mass, stiffnesses, tau, plan, whole }, context.pause);
}

function* solvingOnCells(solver: SlabSolver, { levelled }: PosedSlab, load: Float64Array) {
  const solution = yield* solver.solving(summedAtNodes(levelled, load));
  if (solution) return copiedToCells(levelled, solution);
  throw new Refusal("rounding leaves the system of a time slab singular. Lower the contrast, or shorten the steps.", [
    "medium",
  ]);
}

/** The fine solution. All time levels of a slab form one system, so this is no time-marching scheme. */
export function fineSlabs(model: Model, loads: Loads, slabSteps: number, context: Context): Promise<State> {
  let last: { digest: string; solver: SlabSolver } | undefined;
  const release = () => {
    last?.solver.release();
    last = undefined;
  };
  const solve = async (slab: PosedSlab): Promise<SolvedSlab> => {
    const wholes = slab.media.map(({ whole }) => whole);
    if (last?.digest !== digest(wholes)) release();
    last ??= { digest: digest(wholes), solver: await fineSolver(wholes, slab, context) };
    const { solver } = last;
    const lift = interleaved(slab.data.map(({ dirichlet }) => dirichlet));
    const residual = slabResidual(slab, slab.load, lift);
    const correction = slab.media.some(hasHighContrast)
      ? slabInverse(slab, (load) => runNow(solvingOnCells(solver, slab, load)))(residual)
      : await runPausing(solvingOnCells(solver, slab, residual), context.pause);
    return { field: addScaled(correction, 1, lift) };
  };
  return marchSlabs(model, loads, slabSteps, solve, context).finally(release);
}
