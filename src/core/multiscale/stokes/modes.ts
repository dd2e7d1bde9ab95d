// Snapshots of Stokes flow on a patch, and the slowest modes among them (Wang 2018, sections 3.1 and 4.2).

import { LINE, measure, onSide, RULE, shapesAt, sideShape, slopesAt, triangleOf } from "../../equations/stokes/element";
import { flagged, type Patch, patchSize, scalarBlock, velocityForm, velocitySize } from "../../equations/stokes/patch";
import { multiply } from "../../linalg/dense";
import type { ElementMatrix } from "../../linalg/elements";
import {
  type Matrix,
  pickColumns,
  pickRows,
  positionsOf,
  rowRange,
  sliceColumns,
  stacked,
  zeros,
} from "../../linalg/matrix";
import { normalDraw, seededRandom } from "../../linalg/random";
import { projected, ritzPairs } from "../../linalg/ritz";
import { leadingPart, spanOf } from "../../linalg/spans";
import { edgeRows, edgeWeights } from "../../methods/stokes/weights";
import type { Task } from "../../runtime/runner";
import { solveHeld } from "../../solvers/stokes/saddle";

/** The options that decide which modes a patch gets. */
export interface ModeOptions {
  modes: number;
  snapshots: "harmonic" | "oversampled" | "randomized";
  /** The layers of fine cells by which the patch is oversampled, unless the snapshots are harmonic. */
  margin?: number;
  seed?: number;
}

export interface ModesInput {
  /** Where the snapshots are found. They vanish at its `held` nodes. */
  patch: Patch;
  held: Uint8Array;
  /** In place of a snapshot for each unknown of the outline, this many per component. */
  random?: { count: number; seed: number };
  /** Where the modes are wanted, if that is smaller, with the rows of its velocities in the patch. */
  core?: { patch: Patch; rows: Int32Array };
  /** The eigenproblem is solved before the restriction to the core. */
  spectralFirst?: boolean;
  /** The mass is ∫|∇χ|²u·v for this χ at the core's nodes, or for a number H it is ∫u·v/H over the outline. */
  weight: Float64Array | number;
  modes: number;
  /** More modes are kept until they can carry any flux through each of these sets of sides. */
  openings?: number[][];
  /** How many snapshots to return, for the inspector. */
  shown?: number;
}

export interface FlowModes {
  /** Ascending, and a few more than were kept. */
  values: Float64Array;
  /** The core's velocities. */
  vectors: Matrix;
  snapshots: Matrix;
}

function outlineData({ patch, held, random }: ModesInput, outline: Uint8Array): Matrix {
  const unknowns = [...positionsOf(outline, 1)]
    .filter((node) => !held[node])
    .flatMap((node) => [2 * node, 2 * node + 1]);
  const data = zeros(patchSize(patch), random ? 2 * (random.count + 1) : unknowns.length);
  const draw = seededRandom(random?.seed ?? 0);
  for (const [k, unknown] of unknowns.entries()) {
    if (!random) data.data[unknown * data.columns + k] = 1;
    // The first two are constant (section 3.2.2.1).
    for (let j = k % 2; random && j < data.columns; j += 2)
      data.data[unknown * data.columns + j] = j < 2 ? 1 : normalDraw(draw);
  }
  return data;
}

const [SHAPES, SLOPES] = [RULE.map(({ at }) => shapesAt(6, at)), RULE.map(({ at }) => slopesAt(6, at))];

function addSquare(block: Float64Array, factor: number, shapes: number[]): void {
  for (let n = 0; n < 36; n++) block[n] += factor * shapes[n % 6] * shapes[Math.floor(n / 6)];
}

function weightedMass(patch: Patch, chi: Float64Array): ElementMatrix {
  const [block, gradients] = [new Float64Array(36), new Float64Array(6)];
  return velocityForm(patch, (t) => {
    const area = measure(patch.corners, t, gradients);
    block.fill(0);
    for (const [q, { weight }] of RULE.entries()) {
      const slope = [0, 0];
      for (let i = 0; i < 6; i++)
        for (let n = 0; n < 6; n++)
          slope[n & 1] += chi[patch.nodes.unknowns[6 * t + i]] * SLOPES[q][i][n >> 1] * gradients[n];
      addSquare(block, area * weight * (slope[0] ** 2 + slope[1] ** 2), SHAPES[q]);
    }
    return block;
  });
}

function outlineMass(patch: Patch, length: number): ElementMatrix {
  const blocks = new Map<number, Float64Array>();
  for (const side of patch.outline) {
    const block = blocks.get(triangleOf(side)) ?? new Float64Array(36);
    blocks.set(triangleOf(side), block);
    for (const { at, weight } of LINE)
      addSquare(block, (weight * sideShape(patch.corners, side).length) / length, shapesAt(6, onSide(side % 3, at)));
  }
  const none = new Float64Array(36);
  return velocityForm(patch, (t) => blocks.get(t) ?? none);
}

/** Restricted snapshots are cut at this share of the strongest. Uncut, they span what plain ones do. */
const POD_CUT = 1e-3;
const DEPENDENT = 1e-8;
/** The eigenvalues have no unit, and those of uniform flows lie below this. */
const KERNEL = 1e-8;
const [SPARE, FAINT] = [16, 1e-4];

function keptCount({ modes, openings = [] }: ModesInput, patch: Patch, values: Float64Array, vectors: Matrix): number {
  const wanted = Math.max(modes, values.filter((value) => value < KERNEL).length);
  if (!openings.length) return wanted;
  const [flux] = edgeWeights({ normal: 0, tangential: -1, cell: -1, pressure: -1 });
  const rows = openings.map((sides) => edgeRows(patch, { sides, second: false }, [flux])).reduce(stacked);
  return Math.max(wanted, (spanOf(multiply(rows, vectors), FAINT).kept.at(-1) ?? 0) + 1);
}

export const flowModesTask: Task<ModesInput, FlowModes> = {
  name: "flow-modes",
  label: "Snapshots and modes",
  run(input) {
    const { patch, held, core, random, spectralFirst, weight, modes, shown = 0 } = input;
    const outline = flagged(patch, patch.outline);
    const found = rowRange(
      solveHeld(
        patch,
        outline.map((on, node) => on | held[node]),
        outlineData(input, outline),
      ),
      0,
      velocitySize(patch),
    );
    const restricted = (vectors: Matrix) => (core ? pickRows(vectors, core.rows) : vectors);
    const [on, snapshots] = core && !spectralFirst ? [core.patch, restricted(found)] : [patch, found];
    const basis = random
      ? spanOf(snapshots, DEPENDENT).basis
      : on === patch
        ? snapshots
        : leadingPart(snapshots, POD_CUT);
    const every = Math.ceil(found.columns / shown);
    const samples = restricted(
      pickColumns(
        found,
        [...Array(found.columns).keys()].filter((k) => shown && k % every === 0),
      ),
    );
    if (!basis.columns)
      return { values: new Float64Array(0), vectors: restricted(sliceColumns(found, 0, 0)), snapshots: samples };
    const stiffness = velocityForm(on, (t) => scalarBlock(on.element, on.corners, t, 1, 0));
    const mass = typeof weight === "number" ? outlineMass(on, weight) : weightedMass(on, weight);
    const { values, vectors } = ritzPairs(basis, projected(stiffness, basis), projected(mass, basis), 1, modes + SPARE);
    const own = on === patch ? restricted(vectors) : vectors;
    const kept = sliceColumns(own, 0, Math.min(own.columns, keptCount(input, core?.patch ?? patch, values, own)));
    return { values, vectors: core && spectralFirst ? spanOf(kept, 1e-6).basis : kept, snapshots: samples };
  },
};
