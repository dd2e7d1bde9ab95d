// Snapshots of Stokes flow on a patch, and the slowest modes among them (Wang 2018, sections 3.1 and 4.2).

import { type Fluid, fixedIn, type Part, partAround, rowsIn } from "../../equations/stokes/fluid";
import {
  type FlowPatch,
  flagged,
  fluxThrough,
  patchSize,
  velocityForm,
  velocitySize,
} from "../../equations/stokes/patch";
import { unknownsAt } from "../../fem/components";
import { gaussPoints, measure, RULE, scalarBlock, shapesAt, sideShape, slopesAt } from "../../fem/triangle";
import { type ElementMatrix, stored, written } from "../../linalg/elements";
import { column, type Matrix, pickColumns, pickRows, positionsOf, rowRange, sum, zeros } from "../../linalg/matrix";
import { normalDraw, seededRandom } from "../../linalg/random";
import { leadingPart, spanOf } from "../../linalg/spans";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { solveDirichlet } from "../../solvers/stokes/saddle";
import { firstColumns, modesInBasis, unitColumns } from "../spectral/step";
import { harmonicModes } from "./harmonic-modes";

/** The options that decide which modes a patch gets. */
export interface ModeOptions {
  modes: number;
  snapshots: "harmonic" | "oversampled" | "randomized";
  /** The layers of fine cells by which the patch is oversampled, unless the snapshots are harmonic. */
  margin?: number;
  seed?: number;
  coupling?: "conforming" | "dg";
  eigenproblem?: "cell" | "wider";
}

interface ModesInput {
  /** The patch on which the snapshots are found. They vanish at its `fixed` nodes. */
  patch: FlowPatch;
  fixed: Uint8Array;
  /** The number of random snapshots per component, in place of one for each unknown of the outline. */
  random?: { count: number; seed: number };
  /** The patch before oversampling, on which the modes are wanted, and the rows of its velocities in the wider one. */
  core?: { patch: FlowPatch; rows: Int32Array };
  /** Whether the eigenproblem is solved before the restriction to the core. */
  spectralFirst?: boolean;
  /** The mass is ∫|∇χ|²u·v for this χ at the core's nodes, or for a number H it is ∫u·v/H over the outline. */
  weight: Float64Array | number;
  modes: number;
  /** Sets of sides. More modes are kept until they can carry any flux through each set. */
  openings?: number[][];
  /** How many snapshots to return, for the inspector. */
  shown?: number;
}

export interface FlowModes {
  /** The eigenvalues in ascending order. The inspector gets a few more than were kept. */
  values: Float64Array;
  /** The modes that were kept, as velocities on the core. */
  vectors: Matrix;
  snapshots: Matrix;
}

/** The snapshots' velocities on the outline, a column each. */
function outlineData({ patch, fixed, random }: ModesInput): Matrix {
  const free = positionsOf(flagged(patch, patch.outline), 1).filter((node) => !fixed[node]);
  const unknowns = unknownsAt(free, 2);
  if (!random) return unitColumns(patchSize(patch), unknowns);
  const [data, draw] = [zeros(patchSize(patch), 2 * (random.count + 1)), seededRandom(random.seed)];
  // The first two are constant (section 3.2.2.1).
  for (const unknown of unknowns)
    for (let j = unknown % 2; j < data.columns; j += 2)
      data.data[unknown * data.columns + j] = j < 2 ? 1 : normalDraw(draw);
  return data;
}

const [SHAPES, SLOPES] = [RULE.map(({ at }) => shapesAt(6, at)), RULE.map(({ at }) => slopesAt(6, at))];

function addSquare(block: Float64Array, factor: number, shapes: number[]): void {
  for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) block[6 * i + j] += factor * shapes[j] * shapes[i];
}

/** ∫|∇χ|² u·v */
function weightedMass(patch: FlowPatch, chi: Float64Array): ElementMatrix {
  const [block, gradients] = [new Float64Array(36), new Float64Array(6)];
  return velocityForm(patch, (t) => {
    const area = measure(patch.corners, t, gradients);
    block.fill(0);
    for (let q = 0; q < RULE.length; q++) {
      let x = 0;
      let y = 0;
      for (let k = 0; k < 3; k++) {
        let slope = 0;
        for (let i = 0; i < 6; i++) slope += chi[patch.nodes.unknowns[6 * t + i]] * SLOPES[q][i][k];
        x += slope * gradients[2 * k];
        y += slope * gradients[2 * k + 1];
      }
      addSquare(block, area * RULE[q].weight * (x * x + y * y), SHAPES[q]);
    }
    return block;
  });
}

/** ∫u·v/H over the outline. */
function outlineMass(patch: FlowPatch, length: number): ElementMatrix {
  const [block, outline] = [new Float64Array(36), new Set(patch.outline)];
  return velocityForm(patch, (t) => {
    block.fill(0);
    for (let side = 3 * t; side < 3 * t + 3; side++)
      if (outline.has(side))
        for (const { weight, shapes } of gaussPoints(patch.corners, side)) addSquare(block, weight / length, shapes);
    return block;
  });
}

/** Restricted snapshots are cut at this share of the largest singular value. Uncut, they would span the harmonic ones. */
const POD_CUT = 1e-3;
const DEPENDENT = 1e-8;
/** The eigenvalues have no unit, and those of uniform flows lie below this. */
const KERNEL = 1e-8;
/** The eigenvalues found beyond the wanted ones, and the share of the largest flux that counts as none. */
const [SPARE, FAINT] = [16, 1e-4];

function keptCount(
  { modes, openings = [] }: ModesInput,
  patch: FlowPatch,
  values: Float64Array,
  vectors: Matrix,
): number {
  const wanted = Math.max(modes, values.filter((value) => value < KERNEL).length);
  if (!openings.length) return wanted;
  const fluxes = zeros(openings.length, vectors.columns);
  for (let j = 0; j < vectors.columns; j++) {
    const mode = column(vectors, j);
    for (const [i, sides] of openings.entries()) {
      const length = sum(sides.map((side) => sideShape(patch.corners, side).length));
      fluxes.data[i * fluxes.columns + j] = sum(sides.map((side) => fluxThrough(patch, mode, side))) / length;
    }
  }
  return Math.max(wanted, (spanOf(fluxes, FAINT).kept.at(-1) ?? 0) + 1);
}

/** The snapshots for some velocities on the outline. */
const flowsFor = ({ patch, fixed }: ModesInput, data: Matrix): Matrix =>
  rowRange(solveDirichlet(patch, flagged(patch, patch.outline, fixed), data), 0, velocitySize(patch));

/** About `count` columns, evenly spread. */
function sampled(matrix: Matrix, count = 0): Matrix {
  const every = Math.ceil(matrix.columns / count);
  return count
    ? pickColumns(
        matrix,
        [...Array(matrix.columns).keys()].filter((k) => k % every === 0),
      )
    : zeros(matrix.rows, 0);
}

/** A few modes among the flows for all data are found without the snapshots. Only the inspector needs any of those. */
function modesForAllData(input: ModesInput, chi: Float64Array): FlowModes {
  const { patch, fixed, modes, shown } = input;
  const mass = written(stored(weightedMass(patch, chi)));
  const pairs = harmonicModes(patch, fixed, mass, modes);
  if (!shown) return { ...pairs, snapshots: zeros(velocitySize(patch), 0) };
  const { values } = harmonicModes(patch, fixed, mass, modes + SPARE);
  return { ...pairs, values, snapshots: flowsFor(input, sampled(outlineData(input), shown)) };
}

function modesAmongSnapshots(input: ModesInput): FlowModes {
  const { patch, core, random, spectralFirst, weight, modes, shown } = input;
  const found = flowsFor(input, outlineData(input));
  const restricted = (vectors: Matrix) => (core ? pickRows(vectors, core.rows) : vectors);
  const [on, snapshots] = core && !spectralFirst ? [core.patch, restricted(found)] : [patch, found];
  const basis = random
    ? spanOf(snapshots, DEPENDENT).basis
    : on === patch
      ? snapshots
      : leadingPart(snapshots, POD_CUT);
  const energy = velocityForm(on, (t) => scalarBlock(6, on.corners, t, 1, 0));
  const mass = typeof weight === "number" ? outlineMass(on, weight) : weightedMass(on, weight);
  const { values, vectors } = modesInBasis(basis, { energy, mass, shift: 1 }, modes + SPARE);
  const own = on === patch ? restricted(vectors) : vectors;
  const kept = firstColumns(own, keptCount(input, core?.patch ?? patch, values, own));
  return {
    values,
    vectors: core && spectralFirst ? spanOf(kept, 1e-6).basis : kept,
    snapshots: restricted(sampled(found, shown)),
  };
}

/** The lowest modes of ∫∇Φ:∇v = λ s(Φ, v) among the snapshots, where s is the mass that `weight` chooses. */
export const flowModesTask: Task<ModesInput, FlowModes> = {
  name: "flow-modes",
  label: "Snapshots and modes",
  run: (input) =>
    input.core || typeof input.weight === "number" ? modesAmongSnapshots(input) : modesForAllData(input, input.weight),
};

/** Some pieces on which modes are wanted, and the same as one part. */
type ModeSite = { pieces: number[]; part: Part } & Pick<ModesInput, "weight" | "openings" | "shown">;

/** Random snapshots beyond the modes that are wanted (section 3.1.3). */
const BUFFER = 4;

export function flowModes(
  fluid: Fluid,
  sites: ModeSite[],
  options: ModeOptions,
  context: Context,
): Promise<FlowModes[]> {
  const { snapshots, margin, seed = 0, modes, coupling, eigenproblem } = options;
  const inputs = sites.map(({ pieces, part: core, ...own }): ModesInput => {
    const part = snapshots === "harmonic" ? core : partAround(fluid, pieces, margin);
    const rows = part === core ? undefined : rowsIn(part, [core])[0].slice(0, velocitySize(core.patch));
    return {
      ...own,
      patch: part.patch,
      // Penalty terms impose the velocity on the domain's sides, so a discontinuous basis vanishes only on obstacles.
      fixed: coupling === "dg" ? part.patch.wall : fixedIn(fluid, part),
      core: rows && { patch: core.patch, rows },
      modes,
      random: snapshots === "randomized" ? { count: modes + BUFFER, seed } : undefined,
      spectralFirst: coupling === "dg" && eigenproblem === "wider",
    };
  });
  return context.map(flowModesTask, inputs);
}
