// Which coarse cell each fine cell belongs to. The irregular kinds are those of Alekseev, Vasilyeva,
// Kalachikova and Chung (2021, section 5), made by formulas so that a scene need not list them.

import { binOf, gather } from "../linalg/matrix";
import { productOf, stridesOf } from "../scene/axes";
import type { MeshOptions } from "../scene/mesh-options";
import { parentOf } from "./disc";
import type { CellFinder } from "./finder";
import type { Lattice } from "./lattice";

/** A coordinate counted in coarse cells: the index of the line before it, plus its share of the way to the next. */
function inCells(lines: number[], at: number): number {
  const last = lines.length - 2;
  let i = binOf(((at - lines[0]) / (lines[last + 1] - lines[0])) * (last + 1), last + 1);
  while (i > 0 && at < lines[i]) i--;
  while (i < last && at >= lines[i + 1]) i++;
  return i + (at - lines[i]) / (lines[i + 1] - lines[i]);
}

/** The coarse cell that holds a point, whose coordinates are counted in coarse cells. Only the plain grid has a third. */
function labelling(
  { grid: { coarse }, diagonal }: Lattice,
  partition: MeshOptions["partition"],
): (at: number[]) => number {
  const [nx, ny] = coarse;
  const index = (x: number, d: number) => binOf(x, coarse[d]);
  const box = (at: number[]) => {
    let id = 0;
    for (let d = at.length - 1; d >= 0; d--) id = id * coarse[d] + index(at[d], d);
    return id;
  };
  if (partition === "quasi-structured") return ([s, t]) => box([s + 0.1 * Math.sin(4 * t), t + 0.1 * Math.sin(4 * s)]);
  if (diagonal) {
    return (at) => {
      const [across, up] = [at[0] - index(at[0], 0), at[1] - index(at[1], 1)];
      // The nudge settles centres that lie on the diagonal itself.
      return 2 * box(at) + Number(across + 1e-9 > (diagonal === "rising" ? up : 1 - up));
    };
  }
  if (partition !== "unstructured") return box;
  const seeds = new Float64Array(2 * nx * ny).map((_, k) => {
    const [a, b] = [(k >> 1) % nx, Math.floor((k >> 1) / nx)];
    return k % 2 ? b + 0.5 + 0.3 * Math.cos(5 * a + 11 * b + 2) : a + 0.5 + 0.3 * Math.sin(7 * a + 3 * b + 1);
  });
  // A point is within 1.14 of its own square's seed, and seeds two squares off are at least 1.2 away.
  return ([s, t]) => {
    let [nearest, least] = [0, Infinity];
    for (let b = index(t - 1, 1); b <= index(t + 1, 1); b++) {
      for (let id = b * nx + index(s - 1, 0); id <= b * nx + index(s + 1, 0); id++) {
        const away = (s - seeds[2 * id]) ** 2 + (t - seeds[2 * id + 1]) ** 2;
        if (away < least) [nearest, least] = [id, away];
      }
    }
    return nearest;
  };
}

/** The labels of a grid of boxes in coarse boxes. A cell's label is the sum of one term for each axis. */
function boxLabels({ grid: { fine, coarse }, lines }: Lattice, centre: CellFinder["centre"], kept: Int32Array) {
  const [fineStrides, coarseStrides] = [stridesOf(fine), stridesOf(coarse)];
  const labels = new Int32Array(productOf(fine));
  for (const [d, size] of fineStrides.entries()) {
    const termAt = (i: number) => coarseStrides[d] * binOf(inCells(lines[d], centre(i * size, d)), coarse[d]);
    for (let i = 0; i < fine[d]; i++) {
      const step = termAt(i) - (i && termAt(i - 1));
      if (i) labels.copyWithin(i * size, (i - 1) * size, i * size);
      if (step) for (let k = i * size; k < (i + 1) * size; k++) labels[k] += step;
    }
  }
  return kept.length === labels.length ? labels : gather(labels, kept, new Int32Array(kept.length));
}

/** The coarse cell of each kept fine cell, by its centre. */
export function labelsOf(
  lattice: Lattice,
  mesh: MeshOptions,
  { centre }: Pick<CellFinder, "centre">,
  kept: Int32Array,
): Int32Array {
  if (mesh.cells === "disc") return kept.map((cell) => parentOf(lattice.grid, cell));
  if (lattice.followed && !lattice.diagonal && mesh.cells === "quads") return boxLabels(lattice, centre, kept);
  const label = labelling(lattice, mesh.partition);
  const { lines } = lattice;
  const [last, at] = [lines.map(() => Number.NaN), lines.map(() => Number.NaN)];
  const labels = new Int32Array(kept.length);
  for (let c = 0; c < kept.length; c++) {
    for (let d = 0; d < at.length; d++) {
      const x = centre(kept[c], d);
      // Along a row of a grid, only one coordinate changes.
      if (x !== last[d]) at[d] = inCells(lines[d], x);
      last[d] = x;
    }
    labels[c] = label(at);
  }
  return labels;
}
