// Space-time snapshots and their slowest modes (Chung, Efendiev, Leung and Ye 2016, section 2.2).

import { assembleMatrix } from "../../fem/assembly";
import { repeated, unknownsAt } from "../../fem/components";
import { mass } from "../../fem/forms";
import { solveSystem } from "../../linalg/cholesky";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply, combine } from "../../linalg/elements";
import { addScaled, type Matrix, pickColumns, positionsOf, sideBySide, zeros } from "../../linalg/matrix";
import { normalDraw, seededRandom } from "../../linalg/random";
import { independentPart } from "../../linalg/ritz";
import { GluedPatch, type Patch } from "../../multiscale/patches/patch";
import { cutAt, modesAmong, modesByCell } from "../../multiscale/spectral/step";
import { naturalStiffness, type Operator, storage } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import {
  AT_END,
  AT_START,
  applySlab,
  overStep,
  perStep,
  type SlabTerm,
  type TimeMatrix,
} from "../../solvers/stepping/slab";

export interface ModesInput {
  /** The oversampled neighbourhood ω⁺. Its operator is Dirichlet only on holes: the problem's other conditions are ignored. */
  patch: Patch;
  /** The operator on ω⁺ for each step, beginning with the `earlierSteps` before the slab. */
  operators: Operator[];
  earlierSteps: number;
  tau: number;
  /** Σ|∇χⱼ|² on each fine cell. */
  slopes: Float64Array;
  /** Without random data, there is a snapshot for each node of the parabolic boundary. */
  random?: { count: number; seed: number; withConstant: boolean };
  modes: number;
  /** For each coarse cell of the neighbourhood ω, the numbers of its nodes in ω⁺. */
  maps: Int32Array[];
  /** χᵢ at those nodes. */
  chi: Float64Array;
}

/** The snapshots' data at some nodes. Each call gives the next time level. */
type Data = (nodes: Int32Array) => Matrix;

/** Each snapshot has a random sequence of its own, so asking for more leaves the first ones as they are. */
function randomData(size: number, { count, seed, withConstant }: NonNullable<ModesInput["random"]>): Data {
  const seeds = seededRandom(seed);
  const sequences = Array.from({ length: count }, () => seededRandom(seeds() * 2 ** 32));
  return (nodes) => {
    const values = zeros(size, count);
    for (const [j, random] of sequences.entries())
      for (let i = 0; i < nodes.length; i++)
        values.data[nodes[i] * count + j] = withConstant && j === 0 ? 1 : normalDraw(random);
    return values;
  };
}

/** Data that are 1 at one node of one time level (equation 6). */
function unitData(size: number, count: number): Data {
  let next = 0;
  return (nodes) => {
    const values = zeros(size, count);
    for (const node of nodes) values.data[node * count + next++] = 1;
    return values;
  };
}

const mean = (a: Float64Array, b: Float64Array) => a.map((value, c) => (value + b[c]) / 2);

/**
 * Solutions of the heat equation without a source, a column each, on the slab's time levels. They are marched by backward
 * Euler with the mean κ of the two steps beside the new level, since a level must be flat along a channel in both.
 */
export function slabSnapshots({ patch, operators, earlierSteps, tau, random }: ModesInput): Matrix {
  const domain = new GluedPatch(patch);
  const { size } = domain;
  const [outline, holes, stock] = [domain.outline(), operators[0].fixed, storage(operators[0])];
  const rim = positionsOf(outline, 1).filter((node) => !holes[node]);
  const open = positionsOf(holes, 0);
  const plan = domain.plan(domain.dirichletRoles(outline));
  const dataAt = random ? randomData(size, random) : unitData(size, open.length + operators.length * rim.length);
  const levels = [dataAt(open)];
  for (const [k, operator] of operators.entries()) {
    const next = operators[k + 1] ?? operator;
    const kappa = mean(operator.kappa, next.kappa);
    const tensor = operator.tensor?.map((own, e) => mean(own, next.tensor?.[e] ?? own));
    const matrix = combine(stock, tau, naturalStiffness({ ...operator, kappa, tensor }));
    const [values, load] = [dataAt(rim), apply(stock, levels[k])];
    addScaled(load.data, -1, apply(matrix, values).data);
    addScaled(values.data, 1, solveSystem(plan, matrix, load).data);
    levels.push(values);
  }
  const kept = levels.slice(earlierSteps);
  return { rows: size * kept.length, columns: levels[0].columns, data: sideBySide(kept).data };
}

/** The eigenvalues have no unit, and those that matter lie within a few decades of this. */
const SHIFT = 1;

const halved = (time: TimeMatrix) => time.map((entry) => entry / 2) as TimeMatrix;

/** The `count` lowest pairs of Aφ = λSφ in the snapshots' span (equations 7 and 8). */
export function slowestModes(input: ModesInput, snapshots: Matrix, count: number): Eigenpairs {
  const operators = input.operators.slice(input.earlierSteps);
  const [steps, stock, time] = [operators.length, storage(operators[0]), overStep(input.tau)];
  const form = (ends: SlabTerm[], spaceOf: (operator: Operator) => SlabTerm["space"]) => (columns: Matrix) =>
    applySlab(
      { steps, terms: [...ends, ...perStep(operators, spaceOf).map((space, step) => ({ step, time, space }))] },
      columns,
    );
  const weighted = ({ mesh, kappa }: Operator) =>
    assembleMatrix(
      mesh,
      mass,
      kappa.map((value, c) => value * input.slopes[c]),
    );
  const start = { step: 0, time: AT_START, space: stock };
  const ends = [
    { ...start, time: halved(AT_START) },
    { step: steps - 1, time: halved(AT_END), space: stock },
  ];
  return modesAmong(
    snapshots,
    { energy: form(ends, naturalStiffness), mass: form([start], weighted), shift: SHIFT },
    count,
  );
}

/** The first `count` modes on the coarse cells of ω, each multiplied by `chi` if that is given. */
export function restricted(
  { maps, operators, earlierSteps }: ModesInput,
  vectors: Matrix,
  count: number,
  chi?: Float64Array,
): Matrix {
  const levels = operators.length - earlierSteps + 1;
  return modesByCell(
    { maps: maps.map((map) => unknownsAt(map, levels)), vectors },
    count,
    chi && repeated(chi, levels),
  );
}

/** χᵢψⱼ at every time level. On a very small neighbourhood some depend on the others, and are left out. */
export function productsOf(input: ModesInput, vectors: Matrix): Matrix {
  const values = restricted(input, vectors, input.modes, input.chi);
  return pickColumns(values, independentPart(values).kept);
}

/** One node's basis functions on one slab, and the first eigenvalue that they leave out. */
export const slabModesTask: Task<ModesInput, { values: Matrix; leftOut: number }> = {
  name: "slab-modes",
  label: "Space-time modes",
  run(input) {
    const { values, vectors } = slowestModes(input, slabSnapshots(input), input.modes + 1);
    return { values: productsOf(input, vectors), leftOut: cutAt(values, input.modes).leftOut };
  },
};
