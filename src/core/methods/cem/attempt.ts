import { multiplyTransposed } from "../../linalg/dense";
import { addProduct, addScaled, asColumn, dot, type Matrix, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { coveringLayers } from "../../mesh/patches";
import { energyNorm } from "../../problems/fields";
import type { Loads } from "../../problems/loads";
import { type CoarseSystem, galerkinSystem, solveCoarse, solveOnline } from "../coarse-system";
import type { Context } from "../context";
import { MEMORY_LIMIT, patchesCost, refinementOf, sizesOf } from "../cost";
import type { Outcome } from "../method";
import { CoarseSpace, type Family } from "../space";
import { type Auxiliary, basisLoad } from "./basis";
import { type CemSolution, cemLiftTask } from "./tasks";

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

type Solved = CemSolution & Family;

export const LOCKED = 0.25;
const POWER_STEPS = 10;

export function fitsInMemory({ patches, modes }: Auxiliary, layers: number): boolean {
  const { grid, lattice, cells, partition } = patches.model;
  const mean = sum(modes.map(({ kept }) => kept)) / cells.length;
  const sizes = sizesOf(grid, lattice.diagonal !== undefined);
  return patchesCost(sizes, Math.min(layers, coveringLayers(partition)), mean, mean).bytes <= MEMORY_LIMIT;
}

/** B, which needs no patch solves. */
export const bubbleOf = ({ modes, patches }: Auxiliary, loads: Loads): number =>
  Math.sqrt(
    sum(
      modes.map(({ id }) => patches.frameOf(id).bubbleEnergy(asColumn(partOf(loads.source, patches.model.cells[id])))),
    ),
  );

export async function attempt(auxiliary: Auxiliary, loads: Loads, asked: number, context: Context): Promise<Attempt> {
  const { patches, modes } = auxiliary;
  const { model } = patches;
  const layers = Math.min(asked, coveringLayers(model.partition));
  const key = `${auxiliary.key} ${layers}`;
  const { basis, system } = await context.remember(`cem system ${key}`, async () => {
    const basis = await patches.solve(
      modes.map(({ id }) => basisLoad(auxiliary, id)),
      layers,
      context,
    );
    return { basis, system: await galerkinSystem(new CoarseSpace(model, patches.frames, basis), context) };
  });
  const lift = await patches.lift(loads.dirichlet, loads.flux, layers, context, cemLiftTask);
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
    layers,
    whole: layers === coveringLayers(model.partition),
    health: () => (health ??= measure()),
  };
}

/** √(r / 2 diag T) at each patch's edge, so that a weighted force's square estimates the energy cut off. */
function edgeWeights({ patches }: Auxiliary, basis: Solved[]): Float64Array[] {
  const { mesh, grid } = patches.model;
  const refine = refinementOf(grid);
  const diagonal = new Float64Array(mesh.cells.size);
  for (const { member } of Object.values(patches.prepared)) {
    const { nodes, matrix } = member;
    for (let i = 0; i < nodes.length; i++) diagonal[nodes[i]] += matrix.data[i * (nodes.length + 1)];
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

const isNegligible = ({ lock, cutOff, bubble, norm }: Health): boolean =>
  lock <= LOCKED && cutOff <= Math.max(bubble, 0.001 * norm);

/** The first attempt from `first` layers on whose cut-off is negligible, or the last that fits in memory. */
export async function growLayers(
  auxiliary: Auxiliary,
  loads: Loads,
  first: number,
  context: Context,
): Promise<Attempt> {
  for (let layers = first; ; layers++) {
    const tried = await attempt(auxiliary, loads, layers, context);
    if (tried.whole || isNegligible(await tried.health()) || !fitsInMemory(auxiliary, layers + 1)) return tried;
  }
}
