import { multiplyTransposed } from "../../linalg/dense";
import { diagonalOf } from "../../linalg/elements";
import { addProduct, addScaled, asColumn, dot, type Matrix, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { coveringLayers } from "../../mesh/patches";
import {
  type CoarseSystem,
  galerkinSystem,
  givenSystem,
  solveCoarse,
  solveOnline,
} from "../../multiscale/coarse-system";
import type { Outcome } from "../../multiscale/method";
import { CoarseSpace, type FunctionSet } from "../../multiscale/space";
import { withJumps } from "../../physics/dg/jumps";
import { checkPenalty } from "../../physics/dg/penalty";
import { energyNorm } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import { naturalStiffness } from "../../physics/operator";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { memoryLimit, refinementOf, sizesOf } from "../../solvers/cost";
import { type Auxiliary, basisLoad } from "./basis";
import { joinedMatrix } from "./joined-matrix";
import { basisCost } from "./options";
import { type CemSolution, cemLiftTask } from "./tasks";
import { outpaced } from "./wave-ratio";
import { gathered, withQuarterTurns } from "./waves";

/** How much the patches cost a solution. None of it needs the fine solution. */
export interface Health {
  /** c²'s term for each cell of `Auxiliary.modes`. */
  cutOffs: number[];
  /** c: an estimate of the localisation error, unless the basis is locked. */
  cutOff: number;
  /** β: near 1 when small patches pin channels to zero, which keeps c small while the error is large. */
  lock: number;
  /** B: a lower bound of the error without localisation. */
  bubble: number;
  /** U: the solution's energy norm. */
  norm: number;
}

/** A CEM solution at one number of layers. */
export interface Attempt extends Outcome {
  layers: number;
  /** Every patch is the whole domain. */
  whole: boolean;
  health(): Promise<Health>;
}

type Solved = CemSolution & FunctionSet;

export const LOCKED = 0.25;
const [POWER_STEPS, WAVE_STEPS] = [10, 5];

export function fitsInMemory({ patches, modes }: Auxiliary, layers: number): boolean {
  const { grid, lattice, cells, partition, components, interfaceTerms, whole } = patches.model;
  const mean = sum(modes.map(({ kept }) => kept)) / cells.length;
  const sizes = sizesOf(grid, lattice.diagonal !== undefined);
  const kind = { components, joined: interfaceTerms !== undefined, waves: whole.wavenumber !== undefined };
  return basisCost(sizes, Math.min(layers, coveringLayers(partition)), mean, kind).bytes <= memoryLimit();
}

/** B, which needs no patch solves. */
export const bubbleOf = ({ modes, patches }: Auxiliary, loads: Loads): number =>
  Math.sqrt(
    sum(
      modes.map(({ id }) => patches.frameOf(id).bubbleEnergy(asColumn(partOf(loads.source, patches.model.cells[id])))),
    ),
  );

function checkPatches({ patches: { model }, modes }: Auxiliary, basis: Solved[], layers: number): void {
  const bad = basis.findIndex(({ singular }) => singular);
  if (bad < 0) return;
  checkPenalty(model.whole, Number(!model.pureNeumann || layers < coveringLayers(model.partition)));
  if (model.whole.penaltyTerms) return;
  throw new Refusal(
    `the patch around cell (${modes[bad].place.join(", ")}) resonates at this k, so its basis functions do not exist. Change k a little, or use a finer coarse grid or more modes.`,
    ["problem", "wavenumber"],
  );
}

export async function attempt(auxiliary: Auxiliary, loads: Loads, asked: number, context: Context): Promise<Attempt> {
  const { patches, modes } = auxiliary;
  const { model } = patches;
  const layers = Math.min(asked, coveringLayers(model.partition));
  const key = `${auxiliary.key} ${layers}`;
  const waves = model.whole.wavenumber !== undefined;
  const { basis, system } = await context.remember(`cem system ${key}`, async () => {
    const solved = await patches.solve(
      modes.map(({ id }) => basisLoad(auxiliary, id)),
      layers,
      context,
    );
    checkPatches(auxiliary, solved, layers);
    const basis = waves
      ? solved.map((each) => ({ ...each, values: withQuarterTurns(each.values), force: withQuarterTurns(each.force) }))
      : solved;
    const space = new CoarseSpace(model, patches.frames, basis);
    const joined = model.interfaceTerms && joinedMatrix(space, patches.prepared);
    return { basis, system: await (joined ? givenSystem(space, joined, context) : galerkinSystem(space, context)) };
  });
  const corrected = auxiliary.options.corrector === "on" || !waves;
  const flux = !corrected ? loads.flux.map(() => 0) : waves ? gathered(model, loads.flux) : loads.flux;
  const lift = await patches.lift(loads.dirichlet, flux, layers, context, cemLiftTask);
  const { coefficients, ...outcome } = solveOnline(system, loads, lift.field, context);

  const measure = async (): Promise<Health> => {
    const { forces, weights, lock } = await context.remember(`cem edges ${key}`, () => {
      const weights = edgeWeights(auxiliary, basis);
      const forces = basis.map(({ force }, k) => weighted(force, weights[k]));
      return { forces, weights, lock: lockOf(auxiliary, system, forces) };
    });
    const cutOffs = modes.map(({ id }, k) => {
      const lifted = lift.parts.get(id);
      const force = lifted ? weighted(lifted.force, weights[k]).data : new Float64Array(forces[k].rows);
      addProduct(force, forces[k], coefficients, system.trial.firsts[k]);
      return dot(force, force);
    });
    return {
      cutOffs,
      cutOff: Math.sqrt(sum(cutOffs)),
      lock,
      bubble: bubbleOf(auxiliary, loads),
      norm: energyNorm(model, outcome.field),
    };
  };
  let health: Promise<Health> | undefined;
  return {
    ...outcome,
    ...(model.interfaceTerms && withJumps(model, outcome.field)),
    layers,
    whole: layers === coveringLayers(model.partition),
    health: () => (health ??= measure()),
  };
}

/** √(r / 2 diag T) at each patch's edge, so that a weighted force's square estimates the energy cut off. */
function edgeWeights({ patches }: Auxiliary, basis: Solved[]): Float64Array[] {
  const { fixedBy, grid, interfaceTerms, cells: all } = patches.model;
  const refine = refinementOf(grid);
  const diagonal = new Float64Array(fixedBy.length);
  for (const { member } of interfaceTerms ? [] : Object.values(patches.prepared)) {
    const { nodes, matrix } = member;
    for (let i = 0; i < nodes.length; i++) diagonal[nodes[i]] += Math.abs(matrix.data[i * (nodes.length + 1)]);
  }
  // With a penalty, T says more of γ than of the medium. One side has half of the stiffness, and feels half of the force.
  for (const { nodes, operator } of interfaceTerms ? all : []) {
    const own = diagonalOf(naturalStiffness(operator));
    for (const [i, node] of nodes.entries()) diagonal[node] = own[i] / 2;
  }
  return basis.map(({ cells, edge }) => {
    const weights = new Float64Array(edge.length / 2);
    for (let i = 0; i < weights.length; i++) {
      const node = patches.prepared[cells[edge[2 * i]]].member.nodes[edge[2 * i + 1]];
      weights[i] = Math.sqrt(refine / (2 * diagonal[node]));
    }
    return weights;
  });
}

function weighted({ rows, columns, data }: Matrix, weights: Float64Array): Matrix {
  const product = new Float64Array(data.length);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) product[i * columns + j] = weights[i] * data[i * columns + j];
  return { rows, columns, data: product };
}

/** The largest β of Cy = βA_H y, by power steps from the constant function. C is the cut-off's matrix. */
function lockOf({ cells }: Auxiliary, system: CoarseSystem, forces: Matrix[]): number {
  const { size, firsts } = system.trial;
  const blocks = forces.map((force) => multiplyTransposed(force, force));
  const timesC = (y: Float64Array) => {
    const product = new Float64Array(size);
    for (const [k, block] of blocks.entries()) addProduct(product.subarray(firsts[k]), block, y, firsts[k]);
    return product;
  };
  if (cells[0].damped) return waveLock(system, timesC);
  let load: Float64Array = timesC(Float64Array.from(cells.flatMap(({ constant }) => [...constant])));
  let lock = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    const y = solveCoarse(system, load);
    const energy = dot(y, load);
    if (!(energy > 0)) return 0;
    const next = timesC(y);
    lock = dot(y, next) / energy;
    load = addScaled(new Float64Array(size), 1 / Math.sqrt(energy), next);
  }
  return lock;
}

/** A wave's A_H is indefinite, so the steps are measured by C. Their growth is the largest |β|. */
function waveLock(system: CoarseSystem, timesC: (y: Float64Array) => Float64Array): number {
  let y: Float64Array = new Float64Array(system.trial.size).fill(1);
  let growth = 0;
  for (let step = 0; step <= WAVE_STEPS; step++) {
    const load = timesC(y);
    growth = Math.sqrt(dot(y, load));
    if (!(growth > 0)) return 0;
    if (step < WAVE_STEPS) y = solveCoarse(system, load).map((value) => value / growth);
  }
  return growth;
}

const isNegligible = ({ lock, cutOff, bubble, norm }: Health): boolean =>
  lock <= LOCKED && cutOff <= Math.max(bubble, 0.001 * norm);

/** Two more layers that leave this share of a wave's cut-off are not worth a third. */
const STALLED = 0.4;

/** The first attempt from `first` layers on whose cut-off is negligible, or the last that fits in memory. */
export async function growLayers(
  auxiliary: Auxiliary,
  loads: Loads,
  first: number,
  context: Context,
): Promise<Attempt> {
  const cutOffs: number[] = [];
  for (let layers = first; ; layers++) {
    const tried = await attempt(auxiliary, loads, layers, context);
    if (tried.whole || isNegligible(await tried.health()) || !fitsInMemory(auxiliary, layers + 1)) return tried;
    const { cutOff, norm } = await tried.health();
    cutOffs.push(cutOff / norm);
    // Functions that radiate would be followed to the ends of the domain.
    const stalled = cutOffs.length > 2 && cutOff / norm > STALLED * cutOffs[cutOffs.length - 3];
    const { patches, rule, modes, options } = auxiliary;
    if (stalled && outpaced(patches.model, rule, modes, options.form).length) return tried;
  }
}
