// The CEM solution with a given number of layers, its localisation estimate, and the choice of the layers.

import { byNode } from "../../fem/components";
import { multiplyTransposed } from "../../linalg/dense";
import {
  addProduct,
  addScaled,
  asColumn,
  dot,
  identity,
  type Matrix,
  scaledRows,
  stacked,
  sum,
  zeros,
} from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { coveringLayers } from "../../mesh/patches";
import { solveOnline } from "../../multiscale/coarse-system";
import { accuracyOf, correctsSource, goalFor } from "../../multiscale/options";
import type { CellLoad } from "../../multiscale/patches/skeleton";
import { CoarseSpace } from "../../multiscale/space";
import { energyNorm } from "../../physics/fields";
import { formsOf } from "../../physics/operator";
import { timeOf } from "../../physics/posed";
import { asHint } from "../../runtime/digest";
import type { Context } from "../../solvers/context";
import { memoryLimit, modelCost, refinementOf, sizesOf } from "../../solvers/cost";
import { basisCost } from "./cost";
import type { AuxiliarySpace, CemProblem, CemSolution, Localisation } from "./strategy";

/** A lock β above this means that the patches' edges pin the solution. */
export const LOCKED = 0.25;

/** Whether a basis of these layers fits beside the model, now that the modes are known. */
export function fitsInMemory({ model, options, auxiliary: { modes } }: CemProblem, layers: number): boolean {
  const { grid, lattice, cells, partition, components, whole } = model;
  const mean = sum(modes.map(({ kept }) => kept)) / cells.length;
  const waves = formsOf(whole).unknown === "complex";
  const sizes = { ...sizesOf(grid, lattice.diagonal !== undefined), components, waves };
  const { bytes } = basisCost(sizes, Math.min(layers, coveringLayers(partition)), mean, options);
  return bytes + components * modelCost(sizes).bytes <= memoryLimit();
}

/** The bubble B, which needs no patch solves. The source corrector leaves none. */
export function bubbleOf({ model, loads, options, auxiliary: { modes, patches } }: CemProblem): number {
  if (correctsSource(options)) return 0;
  const sourceOn = (id: number) => asColumn(partOf(loads.source, model.cells[id]));
  return Math.sqrt(sum(modes.map(({ id }) => patches.cells[id].localBasis.bubbleEnergy(sourceOn(id)))));
}

/** The right-hand sides of a cell's basis functions: no load on the skeleton, and e = each unit vector of its modes. */
export function basisLoad({ patches, strategy }: AuxiliarySpace, cell: number): CellLoad {
  const { rows, columns } = patches.cells[cell].input.w;
  return { cell, values: strategy.embedded(stacked([zeros(rows, columns), identity(columns)])) };
}

async function offlineStage(auxiliary: AuxiliarySpace, layers: number, context: Context, ahead: CellLoad[]) {
  const { patches, modes, strategy } = auxiliary;
  const loads = modes.map(({ id }) => basisLoad(auxiliary, id));
  const solved = await patches.solve(loads, layers, context, ahead);
  const singular = solved.findIndex((own) => own.singular);
  if (singular >= 0) strategy.checkSingularPatch?.(modes[singular].place, layers);
  const { realSpan } = strategy;
  const basis = solved.map((own) => ({ ...own, values: realSpan(own.values), force: realSpan(own.force) }));
  const space = new CoarseSpace(patches.model, patches.localBases, basis);
  return { basis, system: await strategy.coarseSystem(space, patches, context) };
}

type Offline = Awaited<ReturnType<typeof offlineStage>>;

/** The rows of a force, each times the weight of its node. A node may have several rows. */
const weighted = (force: Matrix, weights: Float64Array): Matrix => ({
  ...force,
  data: scaledRows(byNode(force.data, force.data.length / weights.length), weights).data,
});

/** The part of the localisation estimate that does not depend on the loads. */
function basisCutOff({ patches, strategy }: AuxiliarySpace, { basis, system }: Offline) {
  const refine = refinementOf(patches.model.grid);
  const diagonal = strategy.edgeStiffness(patches);
  // With the weights √(r / 2 diag T) for r fine cells along a coarse one, a force's square estimates the energy cut off.
  const weights = basis.map(({ cells, edge }) =>
    new Float64Array(edge.length / 2).map((_, i) => {
      const node = patches.cells[cells[edge[2 * i]]].nodes[edge[2 * i + 1]];
      return Math.sqrt(refine / (2 * diagonal[node]));
    }),
  );
  const forces = basis.map(({ force }, k) => weighted(force, weights[k]));
  const blocks = forces.map((force) => multiplyTransposed(force, force));
  const { size, firsts } = system.trial;
  const timesC = (y: Float64Array) => {
    const product = new Float64Array(size);
    for (const [k, block] of blocks.entries()) addProduct(product.subarray(firsts[k]), block, y, firsts[k]);
    return product;
  };
  return { forces, weights, lock: strategy.lock(system, timesC, patches) };
}

export async function solveWithLayers(problem: CemProblem, asked: number): Promise<CemSolution> {
  const { auxiliary, model, loads, options, context } = problem;
  const { patches, modes, strategy } = auxiliary;
  const layers = Math.min(asked, coveringLayers(model.partition));
  const flux = strategy.correctedFlux(loads.flux, options);
  const carried = correctsSource(options) ? addScaled(flux.slice(), 1, loads.source) : flux;
  const lifting = patches.lifting(loads.dirichlet, carried);
  const offline = await context.cached(offlineStage, auxiliary, layers, context, asHint(lifting.loads));
  const lift = await patches.lift(lifting, layers, context);
  const { coefficients, ...outcome } = solveOnline(offline.system, loads, lift.field, context);

  const estimate = async (): Promise<Localisation> => {
    const { forces, weights, lock } = await context.cached(basisCutOff, auxiliary, offline);
    const cutOffs = modes.map(({ id }, k) => {
      const lifted = lift.parts.get(id);
      const force = lifted ? weighted(lifted.force, weights[k]).data : new Float64Array(forces[k].rows);
      addProduct(force, forces[k], coefficients, offline.system.trial.firsts[k]);
      return dot(force, force);
    });
    const norm = energyNorm(model, outcome.field);
    return { cutOffs, cutOff: Math.sqrt(sum(cutOffs)), lock, bubble: bubbleOf(problem), norm };
  };
  let known: Promise<Localisation> | undefined;
  return {
    ...outcome,
    ...strategy.extras?.(outcome.field),
    layers,
    whole: layers === coveringLayers(model.partition),
    localisation: () => (known ??= estimate()),
  };
}

/** The share of the solution that is not worth another layer, unless an accuracy is asked for. */
const NEGLIGIBLE = 0.001;

/** In time one load says little of the later ones. A lock below this cuts at most 3% off any function of the coarse space. */
const LOCK_IN_TIME = 0.001;

/** A layer divides the cut-off by about this. */
const DECAY = 10;

/** The layers that seem to be missing, which are none if the cut-off is negligible. */
function missingLayers({ lock, cutOff, bubble, norm }: Localisation, { loads, options }: CemProblem): number {
  const asked = accuracyOf(options);
  const allowed = Math.max(bubble, (asked ? goalFor(asked) : NEGLIGIBLE) * norm);
  if (lock <= (timeOf(loads.scene.problem) ? LOCK_IN_TIME : LOCKED) && cutOff <= allowed) return 0;
  // Without an accuracy the fewest layers are wanted, so none is skipped.
  const excess = Math.min(cutOff, norm) / allowed;
  return asked && excess > 1 ? Math.ceil(Math.log(excess) / Math.log(DECAY)) : 1;
}

/** The cut-off has stalled if two more layers leave this share of it. */
const STALLED = 0.4;

/** A solution with `first` layers or more whose cut-off is negligible, or the last that fits in memory. */
export async function growLayers(problem: CemProblem, first: number): Promise<CemSolution> {
  const cutOffs: number[] = [];
  const mayNotDecay = problem.auxiliary.strategy.mayNotDecay?.(problem);
  for (let layers = first; ; ) {
    const tried = await solveWithLayers(problem, layers);
    if (tried.whole) return tried;
    const local = await tried.localisation();
    let more = Math.min(missingLayers(local, problem), mayNotDecay ? 1 : Infinity);
    while (more > 0 && !fitsInMemory(problem, layers + more)) more--;
    cutOffs[layers] = local.cutOff / local.norm;
    // Functions that do not decay would be followed to the ends of the domain.
    if (!more || (mayNotDecay && cutOffs[layers] > STALLED * cutOffs[layers - 2])) return tried;
    layers += more;
  }
}
