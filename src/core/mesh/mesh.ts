import type { Pattern } from "../linalg/elements";

/** Triangles and quadrilaterals, told apart by their counts of nodes. */
export interface Cells {
  dimension: number;
  /** x, y per node. */
  points: Float64Array;
  /** The nodes of each cell, anticlockwise. A node may belong to none. */
  cells: Pattern;
  /** The sides of a rectangle, if the cells are a grid of those or of their halves. */
  spacing?: [number, number];
}

export interface Mesh extends Cells {
  /** Cell, side and boundary index of each facet on the domain's boundary, by ascending cell. */
  facets: Int32Array;
  /** Given where cells have nodes of their own, so that they no longer tell its neighbours. */
  across?: Int32Array;
}

export const cellCount = ({ cells }: Cells): number => cells.starts.length - 1;

/** Whether all cells are one rectangle, so that one element matrix serves them all. */
export const isUniform = <T extends Cells>(mesh: T): mesh is T & Required<Cells> =>
  mesh.spacing !== undefined && mesh.cells.starts[1] === 4;

export function someCells({ size, starts, unknowns }: Pattern, kept: Int32Array): Pattern {
  const firsts = new Int32Array(kept.length + 1);
  for (let c = 0; c < kept.length; c++) firsts[c + 1] = firsts[c] + starts[kept[c] + 1] - starts[kept[c]];
  const nodes = new Int32Array(firsts[kept.length]);
  for (let c = 0; c < kept.length; c++)
    for (let k = firsts[c], from = starts[kept[c]]; k < firsts[c + 1]; k++) nodes[k] = unknowns[from++];
  return { size, starts: firsts, unknowns: nodes };
}

export function uniformPattern(size: number, unknowns: Int32Array, perCell: number): Pattern {
  const starts = new Int32Array(unknowns.length / perCell + 1);
  for (let c = 0; c < starts.length; c++) starts[c] = c * perCell;
  return { size, starts, unknowns };
}

/** The two nodes of the facet whose entry starts at `facets[f]`. */
export function facetNodes({ cells, facets }: Mesh, f: number): [number, number] {
  const first = cells.starts[facets[f]];
  const side = facets[f + 1];
  return [cells.unknowns[first + side], cells.unknowns[first + ((side + 1) % (cells.starts[facets[f] + 1] - first))]];
}

export function cellCentres(mesh: Cells): Float64Array {
  const { starts, unknowns } = mesh.cells;
  const centres = new Float64Array(2 * cellCount(mesh));
  for (let c = 0; 2 * c < centres.length; c++) {
    let x = 0;
    let y = 0;
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      x += mesh.points[2 * unknowns[k]];
      y += mesh.points[2 * unknowns[k] + 1];
    }
    centres[2 * c] = x / (starts[c + 1] - starts[c]);
    centres[2 * c + 1] = y / (starts[c + 1] - starts[c]);
  }
  return centres;
}

/**
 * A point per cell for nested dissection, in units that make cells square. It is the middle of the cell's
 * box, so that no cut runs between the halves of a rectangle and doubles its separator.
 */
export function orderingCentres(mesh: Cells): Float64Array {
  const { points, spacing = [1, 1] } = mesh;
  const { starts, unknowns } = mesh.cells;
  const centres = new Float64Array(2 * cellCount(mesh));
  for (let n = 0; n < centres.length; n++) {
    let low = Infinity;
    let high = -Infinity;
    for (let k = starts[n >> 1]; k < starts[(n >> 1) + 1]; k++) {
      const x = points[2 * unknowns[k] + (n & 1)];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    centres[n] = (low + high) / 2 / spacing[n & 1];
  }
  return centres;
}

/** The length and the outward unit normal of a cell's side. */
export function sideOf({ points, cells: { starts, unknowns } }: Cells, cell: number, side: number) {
  const a = unknowns[starts[cell] + side];
  const b = unknowns[starts[cell] + ((side + 1) % (starts[cell + 1] - starts[cell]))];
  const [dx, dy] = [points[2 * b] - points[2 * a], points[2 * b + 1] - points[2 * a + 1]];
  const length = Math.hypot(dx, dy);
  return { a, b, length, normal: [dy / length, -dx / length] };
}

export function cellAreasOf(mesh: Cells): Float64Array {
  const { points } = mesh;
  const { starts, unknowns } = mesh.cells;
  return new Float64Array(cellCount(mesh)).map((_, c) => {
    const first = 2 * unknowns[starts[c]];
    let twice = 0;
    for (let k = starts[c] + 2; k < starts[c + 1]; k++) {
      const [a, b] = [2 * unknowns[k - 1], 2 * unknowns[k]];
      twice +=
        (points[a] - points[first]) * (points[b + 1] - points[first + 1]) -
        (points[b] - points[first]) * (points[a + 1] - points[first + 1]);
    }
    return twice / 2;
  });
}
