// Space-time snapshots and their slowest modes (Chung, Efendiev, Leung and Ye 2016, section 2.2).
import { assembleMatrix } from "../../fem/assembly";
import { unknownsAt } from "../../fem/components";
import { mass } from "../../fem/forms";
import { solveSystem } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply, combine } from "../../linalg/elements";
import {
  addScaled,
  type Matrix,
  pickColumns,
  pickRows,
  positionsOf,
  sideBySide,
  sliceColumns,
  zeros,
} from "../../linalg/matrix";
import { seededRandom } from "../../linalg/random";
import { independentPart, ritzPairs } from "../../linalg/ritz";
import { type Member, Neighbourhood } from "../../multiscale/patches/patch";
import { type Material, naturalStiffness, storage } from "../../physics/operator";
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
  /** ω⁺ */
  member: Member;
  /** 1 at its nodes on Dirichlet holes. The problem's other boundary conditions are ignored. */
  holes: Uint8Array;
  /** κ on each step, the earlier ones first. */
  media: Pick<Material, "kappa" | "tensor">[];
  earlierSteps: number;
  tau: number;
  /** Σ|∇χⱼ|² on each fine cell. */
  slopes: Float64Array;
  /** Left out, there is a snapshot for each node of the parabolic boundary. */
  random?: { count: number; seed: number; withConstant: boolean };
  modes: number;
  /** For the nodes of ω, coarse cell after coarse cell: their places in ω⁺, and χᵢ. */
  rows: Int32Array;
  chi: Float64Array;
}

/** Gives the data of the next level, at some nodes. */
type Data = (nodes: Int32Array) => Matrix;

/** Each snapshot has a sequence of its own, so asking for more leaves the first ones as they are. */
function randomData(size: number, { count, seed, withConstant }: NonNullable<ModesInput["random"]>): Data {
  const seeds = seededRandom(seed);
  const sequences = Array.from({ length: count }, () => seededRandom(seeds() * 2 ** 32));
  return (nodes) => {
    const values = zeros(size, count);
    for (const [j, random] of sequences.entries()) {
      for (let i = 0; i < nodes.length; i++)
        values.data[nodes[i] * count + j] =
          withConstant && j === 0 ? 1 : Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    }
    return values;
  };
}

/** Equation 6. */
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
 * Solutions of the equation without a source, a column each, on the slab's levels. They are marched by backward Euler
 * with the mean κ of the two steps beside the new level, since a level must be flat along a channel in both.
 */
export function snapshotFilms({ member, holes, media, earlierSteps, tau, random }: ModesInput): Matrix {
  const domain = new Neighbourhood([member]);
  const { size } = domain;
  const outline = domain.outline();
  const rim = positionsOf(outline, 1).filter((node) => !holes[node]);
  const open = positionsOf(holes, 0);
  const plan = domain.plan(outline.map((flag, node) => flag | holes[node]));
  const dataAt = random ? randomData(size, random) : unitData(size, open.length + media.length * rim.length);
  const stock = storage(member.operator);
  const levels = [dataAt(open)];
  for (const [k, { kappa, tensor }] of media.entries()) {
    const next = media[k + 1] ?? media[k];
    const between = {
      kappa: mean(kappa, next.kappa),
      tensor: tensor?.map((own, e) => mean(own, next.tensor?.[e] ?? own)),
    };
    const matrix = combine(stock, tau, naturalStiffness({ ...member.operator, ...between }));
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

/** The `count` smallest pairs of Aφ = λSφ in the snapshots' span (equations 7 and 8). */
export function slowestModes(input: ModesInput, snapshots: Matrix, count: number): Eigenpairs {
  const { member, earlierSteps, tau, slopes } = input;
  const media = input.media.slice(earlierSteps);
  const steps = media.length;
  const stock = storage(member.operator);
  const { basis } = independentPart(snapshots);
  if (!basis.columns) return { values: new Float64Array(0), vectors: basis };
  const projected = (ends: SlabTerm[], spaceOf: (medium: (typeof media)[number]) => SlabTerm["space"]) => {
    const terms = [...ends, ...perStep(media, spaceOf).map((space, step) => ({ step, time: overStep(tau), space }))];
    return multiplyTransposed(basis, applySlab({ steps, terms }, basis));
  };
  const energy = projected(
    [
      { step: 0, time: halved(AT_START), space: stock },
      { step: steps - 1, time: halved(AT_END), space: stock },
    ],
    (medium) => naturalStiffness({ ...member.operator, ...medium }),
  );
  const weight = projected([{ step: 0, time: AT_START, space: stock }], ({ kappa }) =>
    assembleMatrix(
      member.operator.mesh,
      mass,
      kappa.map((value, c) => value * slopes[c]),
    ),
  );
  return ritzPairs(basis, energy, weight, SHIFT, count);
}

/** χᵢψⱼ at every level. On a very small neighbourhood some depend on the others, and are left out. */
export function productsOf({ rows, chi, modes, media, earlierSteps }: ModesInput, vectors: Matrix): Matrix {
  const levels = media.length - earlierSteps + 1;
  const values = pickRows(sliceColumns(vectors, 0, Math.min(modes, vectors.columns)), unknownsAt(rows, levels));
  const perNode = levels * values.columns;
  for (let i = 0; i < chi.length; i++) for (let k = i * perNode; k < (i + 1) * perNode; k++) values.data[k] *= chi[i];
  return pickColumns(values, independentPart(values).kept);
}

export const slabModesTask: Task<ModesInput, { values: Matrix; leftOut: number }> = {
  name: "slab-modes",
  label: "Space-time modes",
  run(input) {
    const { values, vectors } = slowestModes(input, snapshotFilms(input), input.modes + 1);
    return { values: productsOf(input, vectors), leftOut: values[input.modes] ?? Infinity };
  },
};
