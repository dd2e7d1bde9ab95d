// A coarse space of functions that are linear on aggregates: the parts of a box that hang together stiffly. It holds the
// constants and the rigid motions of every channel and inclusion, which local solves cannot move.
import { connectedPieces, elementOffsets, type Pattern, patternOf, type StoredMatrix } from "../elements";
import { FIXED, FREE } from "../plan";
import { firstBoxes, type Placement } from "./boxes";

/** An element ties two unknowns together if it gives each at least this share of its diagonal entry. */
const STRONG = 0.03;

/** Functions that each live on one aggregate. Function m of aggregate a is the coarse unknown `each * a + m`. */
export interface AggregateSpace {
  each: number;
  /** Each unknown's aggregate, and the values there of that aggregate's functions. */
  aggregates: Int32Array;
  values: Float64Array;
  /** Functions that vanish or that depend on the others, as on a single line of nodes, are held. */
  roles: Uint8Array;
}

function aggregatesOf({ pattern, values }: StoredMatrix, boxes: Int32Array, components: number) {
  const [{ size, starts, unknowns }, offsets] = [pattern, elementOffsets(pattern)];
  const [own, totals] = [new Float64Array(unknowns.length), new Float64Array(size)];
  for (let e = 0; e + 1 < starts.length; e++) {
    for (let i = 0, n = starts[e + 1] - starts[e]; i < n; i++) {
      own[starts[e] + i] = Math.abs(values[offsets[e] + i * (n + 1)]);
      totals[unknowns[starts[e] + i]] += own[starts[e] + i];
    }
  }
  const ties = new Int32Array(2 * unknowns.length);
  let end = 0;
  for (let e = 0; e + 1 < starts.length; e++) {
    for (let k = starts[e]; k < starts[e + 1]; k++) {
      const i = unknowns[k];
      if (own[k] < STRONG * totals[i]) continue;
      for (let l = starts[e]; l < k; l++) {
        const j = unknowns[l];
        if (boxes[i] !== boxes[j] || (i - j) % components || own[l] < STRONG * totals[j]) continue;
        ties[end++] = i;
        ties[end++] = j;
        break;
      }
    }
  }
  const pairs = new Int32Array(end / 2 + 1);
  for (let k = 0; k < pairs.length; k++) pairs[k] = 2 * k;
  return connectedPieces({ size, starts: pairs, unknowns: ties });
}

/** A function that orthogonalisation leaves with a smaller square than this is rounding. */
const DEPENDENT = 1e-14;

/** The constant and the coordinates on each aggregate, made orthonormal. They vanish at held unknowns. */
export function aggregateSpace(
  matrix: StoredMatrix,
  held: Uint8Array,
  boxes: Int32Array,
  { dimension, components, points }: Placement,
): AggregateSpace {
  const { count, piece: aggregates } = aggregatesOf(matrix, boxes, components);
  const each = dimension + 1;
  const [values, roles] = [new Float64Array(each * held.length), new Uint8Array(each * count)];
  const overlaps = (m: number, l: number) => {
    const sums = new Float64Array(count);
    for (let i = 0; i < held.length; i++) sums[aggregates[i]] += values[each * i + m] * values[each * i + l];
    return sums;
  };
  for (let m = 0; m < each; m++) {
    for (let i = 0; i < held.length; i++)
      if (held[i] === FREE) values[each * i + m] = m ? points[dimension * Math.floor(i / components) + m - 1] : 1;
    for (let l = 0; l < m; l++) {
      const sums = overlaps(m, l);
      for (let i = 0; i < held.length; i++) values[each * i + m] -= sums[aggregates[i]] * values[each * i + l];
    }
    const scales = overlaps(m, m).map((square) => (square > DEPENDENT ? 1 / Math.sqrt(square) : 0));
    for (let i = 0; i < held.length; i++) values[each * i + m] *= scales[aggregates[i]];
    for (let a = 0; a < count; a++) if (!scales[a]) roles[each * a + m] = FIXED;
  }
  return { each, aggregates, values, roles };
}

/** The fine elements in groups, by the lowest box that they reach into. */
function groupsOf(pattern: Pattern, boxes: Int32Array): number[][] {
  const [groups, firsts] = [new Map<number, number[]>(), firstBoxes(pattern, boxes)];
  for (let e = 0; e < firsts.length; e++) groups.get(firsts[e])?.push(e) ?? groups.set(firsts[e], [e]);
  return [...groups.values()];
}

/** PᵀAP, with an element for each box. `members` has one of each box's fine elements, which says where it lies. */
export function galerkinMatrix(fine: StoredMatrix, space: AggregateSpace, boxes: Int32Array) {
  const [{ starts, unknowns }, { each, aggregates, values }] = [fine.pattern, space];
  const [groups, offsets, entries] = [groupsOf(fine.pattern, boxes), elementOffsets(fine.pattern), fine.values];
  // Each unknown of each fine element has a slot: the row of its aggregate's first function in the box's element.
  const slots = new Int32Array(unknowns.length);
  const lists = groups.map((group) => {
    const list: number[] = [];
    for (const e of group) {
      for (let k = starts[e]; k < starts[e + 1]; k++) {
        const first = each * aggregates[unknowns[k]];
        slots[k] = list.indexOf(first);
        if (slots[k] >= 0) continue;
        slots[k] = list.length;
        for (let m = 0; m < each; m++) list.push(first + m);
      }
    }
    return list;
  });
  const pattern = patternOf(space.roles.length, lists);
  const firsts = elementOffsets(pattern);
  const sums = new Float64Array(firsts[groups.length]);
  // Each entry of a fine element adds a small block, whose rows and columns are the functions of two aggregates.
  const addRow = (k: number, from: number, to: number, row: number, first: number, n: number) => {
    const i = each * unknowns[k];
    for (let l = from; l < to; l++) {
      const entry = entries[row + l - from];
      if (entry === 0) continue;
      for (let c = 0, j = each * unknowns[l], corner = first + slots[k] * n + slots[l]; c < each; c++) {
        const weighted = entry * values[j + c];
        for (let m = 0, at = corner + c; m < each; m++, at += n) sums[at] += values[i + m] * weighted;
      }
    }
  };
  for (let g = 0; g < groups.length; g++) {
    for (const e of groups[g]) {
      const [from, to] = [starts[e], starts[e + 1]];
      for (let k = from; k < to; k++)
        addRow(k, from, to, (offsets[e] | 0) + (k - from) * (to - from), firsts[g] | 0, lists[g].length);
    }
  }
  return { matrix: { pattern, values: sums }, members: groups.map(([first]) => first) };
}

/** Pᵀr */
export function restricted({ each, aggregates, values, roles }: AggregateSpace, load: Float64Array): Float64Array {
  const coarse = new Float64Array(roles.length);
  for (let i = 0; i < load.length; i++)
    for (let m = 0; m < each; m++) coarse[each * aggregates[i] + m] += values[each * i + m] * load[i];
  return coarse;
}

/** Px */
export function prolonged({ each, aggregates, values }: AggregateSpace, coarse: Float64Array): Float64Array {
  const fine = new Float64Array(aggregates.length);
  for (let i = 0; i < fine.length; i++)
    for (let m = 0; m < each; m++) fine[i] += values[each * i + m] * coarse[each * aggregates[i] + m];
  return fine;
}
