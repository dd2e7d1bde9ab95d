// CEM between cells that a penalty joins (Wang, Fu and Chung, equations 23 and 26). A cell is condensed together with
// copies of the traces that face it, since the flux terms tie its interior to those. Its share of the matrix has all of its
// own block and half of what couples two traces, so the shares of a patch add up to the principal submatrix of the whole.
import { repeated } from "../../fem/components";
import { concatenated, patternOf, type StoredMatrix } from "../../linalg/elements";
import { gather, type Matrix, rowRange, stacked, zeros } from "../../linalg/matrix";
import { FREE, KEPT } from "../../linalg/plan";
import {
  type CondensedCell,
  type CondensedFrame,
  condenseMatrix,
  type InteriorFrame,
} from "../../multiscale/patches/condensed-cell";
import type { SkeletonMember } from "../../multiscale/patches/skeleton";
import type { InterfaceTerm } from "../../physics/dg/interfaces";
import type { Model } from "../../physics/model";
import { type Operator, planFor, stiffness } from "../../physics/operator";

export interface Joint {
  /** The cell's own unknowns in the whole mesh, and then the borrowed ones. */
  unknowns: Int32Array;
  /** 1 at its own trace, and at all that is borrowed. */
  traces: Uint8Array;
  /** Its share of the facet terms, on those unknowns. */
  matrix: StoredMatrix;
}

function jointOf(model: Model, id: number, seams: InterfaceTerm[], rims: Uint8Array[]): Joint {
  const { nodes } = model.cells[id];
  const borrowed = new Map<number, number>();
  const [elements, values]: [number[][], number[]] = [[], []];
  for (const { cells, rows, matrix } of seams) {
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

export function jointsOf(model: Model): Joint[] {
  const { cells, interfaceTerms = [], components } = model;
  const rims = cells.map(({ shape }) => repeated(shape.rim, components));
  const touching = cells.map((): InterfaceTerm[] => []);
  for (const seam of interfaceTerms) for (const id of seam.cells) touching[id].push(seam);
  return cells.map((_, id) => jointOf(model, id, touching[id], rims));
}

/** The cell with its share of the facet terms, condensed onto its own trace and the borrowed ones. */
export function condenseJoined(
  operator: Operator,
  { matrix: { pattern, values }, traces }: Pick<Joint, "matrix" | "traces">,
  q: Matrix,
): CondensedCell {
  const own = stiffness(operator);
  const firsts = [0];
  for (let e = 1; e < pattern.starts.length; e++)
    firsts.push(firsts[e - 1] + (pattern.starts[e] - pattern.starts[e - 1]) ** 2);
  const matrix = concatenated(
    { ...own, pattern: { ...own.pattern, size: pattern.size } },
    { pattern, write: (e, out, offset) => out.set(values.subarray(firsts[e], firsts[e + 1]), offset) },
  );
  const roles = traces.map((trace) => (trace ? KEPT : FREE));
  // A borrowed unknown has no place of its own here, so the first of its element stands in.
  const { starts, unknowns } = matrix.pattern;
  const placed = unknowns.slice();
  for (let e = 0; e + 1 < starts.length; e++)
    for (let k = starts[e]; k < starts[e + 1]; k++) if (placed[k] >= q.rows) placed[k] = placed[starts[e]];
  const plan = planFor(operator, matrix, roles, { ...matrix.pattern, unknowns: placed });
  return condenseMatrix(plan, matrix, roles, stacked(q, zeros(pattern.size - q.rows, q.columns)));
}

export function placedJoint(
  { cells }: Model,
  id: number,
  { unknowns }: Joint,
  { skeleton }: CondensedCell,
  matrix: Matrix,
): SkeletonMember {
  return {
    nodes: gather(unknowns, skeleton, skeleton.slice()),
    // Any of them may be another cell's too.
    sharers: new Uint8Array(skeleton.length).fill(2),
    borrowed: Uint8Array.from(skeleton, (unknown) => Number(unknown >= cells[id].nodes.length)),
    square: cells[id].square,
    matrix,
  };
}

/** Hides the borrowed unknowns. The energy is the cell's share, which joined-matrix.ts completes. */
export class JoinedFrame implements InteriorFrame {
  readonly size: number;

  constructor(
    private readonly inner: CondensedFrame,
    private readonly operator: Operator,
  ) {
    this.size = inner.size;
  }

  private own = (values: Matrix) => rowRange(values, 0, this.operator.fixed.length);
  private padded = (loads: Matrix) => stacked(loads, zeros(this.inner.cell.z.rows - loads.rows, loads.columns));

  expand = (coordinates: Matrix) => this.own(this.inner.expand(coordinates));
  reduce = (loads: Matrix) => this.inner.reduce(this.padded(loads));
  interiorSolution = (load: Matrix) => this.own(this.inner.interiorSolution(this.padded(load)));
  bubbleEnergy = (load: Matrix) => this.inner.bubbleEnergy(this.padded(load));
  writeEnergy = (functions: Matrix[], out: Float64Array, offset: number) =>
    this.inner.writeEnergy(functions, out, offset);
}
