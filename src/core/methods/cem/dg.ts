// CEM with DG coupling (Wang, Fu and Chung, equations 23 and 26). The flux terms tie a cell's interior to the traces that
// face it, so the cell borrows copies of those and is condensed together with them. Its share of the matrix has all of its
// own block and half of what couples two traces, so the shares of a patch add up to the principal submatrix of the whole.

import { repeated } from "../../fem/components";
import { concatenated, diagonalOf, patternOf, type StoredMatrix, written } from "../../linalg/elements";
import { type Matrix, rowRange, stacked, zeros } from "../../linalg/matrix";
import { FREE, KEPT } from "../../linalg/plan";
import { coveringLayers } from "../../mesh/patches";
import { factoredSystem } from "../../multiscale/coarse-system";
import {
  CondensedBasis,
  type CondensedCell,
  condense,
  type InteriorBasis,
} from "../../multiscale/patches/condensed-cell";
import { type SkeletonPatch, skeletonOf } from "../../multiscale/patches/skeleton";
import type { InterfaceTerm } from "../../physics/dg/interfaces";
import { withJumps } from "../../physics/dg/jumps";
import { checkPenalty } from "../../physics/dg/penalty";
import { type Model, modelWith } from "../../physics/model";
import { naturalStiffness, planFor, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import {
  type CellInput,
  type CemCell,
  cemCellTask,
  cemPatchTask,
  type PatchSolution,
  reduceCell,
  solvePatch,
} from "./condensed";
import { type DgCell, type DgCells, dgMatrix } from "./dg-matrix";
import { continuous, type Strategy } from "./strategy";
import { leastEnergy } from "./wording";

/** A cell's share of the DG interface terms. It acts on the cell's own unknowns and then on the borrowed ones. */
interface Share {
  /** The numbers of those unknowns in the whole mesh. */
  unknowns: Int32Array;
  /** 1 at the cell's own trace, and at all that is borrowed. */
  traces: Uint8Array;
  matrix: StoredMatrix;
}

function shareOf(model: Model, id: number, terms: InterfaceTerm[], rims: Uint8Array[]): Share {
  const { nodes } = model.cells[id];
  const borrowed = new Map<number, number>();
  const [elements, values]: [number[][], number[]] = [[], []];
  for (const { cells, rows, matrix } of terms) {
    const { starts, unknowns } = matrix.pattern;
    const places = rows.flatMap((list, side) =>
      list.map((row) => {
        const [own, trace] = [cells[side] === id, rims[cells[side]][row] === 1];
        const name = model.cells[cells[side]].nodes[row];
        if (!own && trace && !borrowed.has(name)) borrowed.set(name, nodes.length + borrowed.size);
        return { own, trace, number: own ? row : (borrowed.get(name) ?? -1) };
      }),
    );
    for (let e = 0, offset = 0; e + 1 < starts.length; offset += (starts[e + 1] - starts[e]) ** 2, e++) {
      const all = Array.from(unknowns.subarray(starts[e], starts[e + 1]), (place) => places[place]);
      const used = [...all.keys()].filter((k) => all[k].number >= 0).sort((i, j) => all[i].number - all[j].number);
      elements.push(used.map((k) => all[k].number));
      for (const i of used) {
        for (const j of used) {
          const [a, b] = [all[i], all[j]];
          const share = a.own && b.own ? 1 : !a.own && !b.own ? 0 : a.trace && b.trace ? 0.5 : 1;
          values.push(share * matrix.values[offset + i * all.length + j]);
        }
      }
    }
  }
  const size = nodes.length + borrowed.size;
  const [unknowns, traces] = [new Int32Array(size), new Uint8Array(size).fill(1)];
  unknowns.set(nodes);
  unknowns.set([...borrowed.keys()], nodes.length);
  traces.set(rims[id]);
  return { unknowns, traces, matrix: { pattern: patternOf(size, elements), values: Float64Array.from(values) } };
}

function sharesOf(model: Model): Share[] {
  const { cells, interfaceTerms = [], components } = model;
  const rims = cells.map(({ shape }) => repeated(shape.rim, components));
  const touching = cells.map((): InterfaceTerm[] => []);
  for (const term of interfaceTerms) for (const id of term.cells) touching[id].push(term);
  return cells.map((_, id) => shareOf(model, id, touching[id], rims));
}

type DgCellInput = CellInput & Omit<Share, "unknowns">;

/** The cell with its share of the interface terms, condensed onto its own trace and the borrowed ones. */
function condenseWithShare({ operator, matrix: share, traces }: DgCellInput, q: Matrix): CondensedCell {
  const { size } = share.pattern;
  const own = stiffness(operator);
  const matrix = concatenated({ ...own, pattern: { ...own.pattern, size } }, written(share));
  const roles = traces.map((trace) => (trace ? KEPT : FREE));
  // A borrowed unknown has no place of its own here, so the first of its element stands in.
  const { starts, unknowns } = matrix.pattern;
  const located = unknowns.slice();
  for (let e = 0; e + 1 < starts.length; e++)
    for (let k = starts[e]; k < starts[e + 1]; k++) if (located[k] >= q.rows) located[k] = located[starts[e]];
  const plan = planFor(operator, matrix, roles, { ...matrix.pattern, unknowns: located });
  return condense(operator, roles, stacked([q, zeros(size - q.rows, q.columns)]), matrix, plan);
}

export const dgCellTask: Task<DgCellInput, CemCell<DgCell>> = {
  ...cemCellTask,
  name: "cem-dg-cell",
  run(input) {
    const cell = reduceCell(input, (q) => condenseWithShare(input, q));
    const borrowed = input.traces.length - input.operator.fixed.length;
    return { ...cell, reduced: { ...cell.reduced, owned: cell.condensed.skeleton.length - borrowed } };
  },
};

export const dgPatchTask: Task<SkeletonPatch<DgCell>, PatchSolution[]> = {
  ...cemPatchTask,
  name: "cem-dg-patch",
  run(patch) {
    const skeleton = skeletonOf(patch);
    // The patch's edge is made of the borrowed unknowns whose owners lie outside.
    const outer = new Uint8Array(skeleton.size).fill(1);
    for (const [k, map] of skeleton.maps.entries()) for (let i = 0; i < patch.cells[k].owned; i++) outer[map[i]] = 0;
    return solvePatch(patch, { ...skeleton, outer });
  },
};

/** A local basis that hides the borrowed unknowns. Its energy is the cell's share, which `dgMatrix` completes. */
function withoutBorrowed(cell: CondensedCell, count: number): InteriorBasis {
  const inner = new CondensedBasis(cell);
  const own = (values: Matrix) => rowRange(values, 0, count);
  const padded = (loads: Matrix) => stacked([loads, zeros(cell.z.rows - count, loads.columns)]);
  return {
    size: inner.size,
    expand: (coordinates) => own(inner.expand(coordinates)),
    reduce: (loads) => inner.reduce(padded(loads)),
    interiorSolution: (load) => own(inner.interiorSolution(padded(load))),
    bubbleEnergy: (load) => inner.bubbleEnergy(padded(load)),
    writeEnergy: (functions, out, offset) => inner.writeEnergy(functions, out, offset),
  };
}

export const discontinuous = (model: Model): Strategy => ({
  ...continuous(model),
  modeModel: () => modelWith(model, () => ({ penaltyTerms: undefined })),
  async condense(ids, given, context) {
    const shares = await context.cached(sharesOf, model);
    const inputs = ids.map((id, k) => {
      const { matrix, traces } = shares[id];
      return { ...given[k], operator: model.cells[id].operator, matrix, traces };
    });
    return (await context.map(dgCellTask, inputs)).map(({ condensed, reduced }, k) => {
      checkPenalty(model.whole, condensed.factor.dropped - Number(model.pureNeumann));
      return {
        nodes: condensed.skeleton.map((unknown) => shares[ids[k]].unknowns[unknown]),
        // Any unknown of the skeleton may be another cell's too.
        sharers: new Uint8Array(condensed.skeleton.length).fill(2),
        condensed,
        localBasis: withoutBorrowed(condensed, model.cells[ids[k]].nodes.length),
        input: reduced,
      };
    });
  },
  patchTask: dgPatchTask,
  checkSingularPatch: (_, layers) =>
    checkPenalty(model.whole, Number(!model.pureNeumann || layers < coveringLayers(model.partition))),
  coarseSystem: (space, { cells }, context) => factoredSystem(space, dgMatrix(space, cells as DgCells), context),
  extras: (field) => withJumps(model, field),
  // T says more of the penalty than of the medium. One side has half of the stiffness, and feels half of the force.
  edgeStiffness() {
    const diagonal = new Float64Array(model.fixedBy.length);
    for (const { nodes, operator } of model.cells) {
      const own = diagonalOf(naturalStiffness(operator));
      for (const [i, node] of nodes.entries()) diagonal[node] = own[i] / 2;
    }
    return diagonal;
  },
  basisWording: (relaxed, patch) => leastEnergy(relaxed, `V_h(${patch})`, String.raw`{\mathrm{DG}}`),
});
