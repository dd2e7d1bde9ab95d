// The blocks V that are upscaled, and the samples S ⊃ V on which their local problems are solved.

import { extremes } from "../../linalg/matrix";
import { type CellFinder, finderOf } from "../../mesh/finder";
import { boxOfGrid, fineSpacing, isRegular } from "../../mesh/grid";
import { type Mesh, sideNodes } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { sideAlong } from "../../mesh/unstructured";
import { mediumAt, type Sample } from "../../multiscale/effective/sample";
import { cutOut } from "../../multiscale/oversampling/cut-out";
import { regularMesh, windowOf } from "../../multiscale/oversampling/window";
import type { Model } from "../../physics/model";
import { placesIn } from "../../scene/axes";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Box } from "../../scene/figures";
import type { UpscalingOptions } from "./options";

/** A coarse cell or one of its parts. */
export interface Part {
  id: number;
  /** Its fine cells, in ascending order. */
  cells: Int32Array;
  /** The lowest and the highest corner of the box around it. */
  box: number[][];
}

interface PlacedSample {
  sample: Sample;
  /** Each node's number in the whole mesh, or −1 where it lies past the domain. */
  nodes: Int32Array;
}

export class Sampler {
  private readonly finder: CellFinder;
  private readonly regular: boolean;
  /** For each cell of the background mesh, its number in the mesh, or −1 in a hole. */
  private readonly numbers: Int32Array;
  private readonly marks: Uint8Array;
  private across?: Int32Array;
  /** Windows of one shape without holes share a mesh, which is then built and digested once. */
  private readonly windows = new Map<string, Mesh>();

  constructor(readonly model: Model) {
    this.finder = finderOf(model.backgroundMesh);
    this.marks = new Uint8Array(model.kept.length);
    this.regular = isRegular(model.geometry.mesh);
    this.numbers = new Int32Array(this.finder.count).fill(-1);
    for (let c = 0; c < model.kept.length; c++) this.numbers[model.kept[c]] = c;
  }

  private centre(cell: number, axis: number): number {
    return this.finder.centre(this.model.kept[cell], axis);
  }

  private boxOfCell(id: number): number[][] {
    const { cells, lattice, mesh, geometry } = this.model;
    const { square, nodes } = cells[id];
    const onLines = lattice.diagonal || (geometry.mesh.partition ?? "grid") === "grid";
    const ranges = square.map((i, d) =>
      onLines
        ? lattice.lines[d].slice(i, i + 2)
        : extremes(Float64Array.from(nodes, (node) => mesh.points[mesh.dimension * node + d])),
    );
    return [0, 1].map((end) => ranges.map((range) => range[end]));
  }

  /** A coarse cell in `count` parts along each axis, without the empty ones. On a regular grid the cuts move to fine lines. */
  partsOf(id: number, count: number): Part[] {
    const { cells } = this.model.cells[id];
    if (!cells.length) return [];
    const [low, high] = this.boxOfCell(id);
    if (count === 1) return [{ id, cells, box: [low, high] }];
    const cuts = fineSpacing(this.model.grid).map((h, d) =>
      Array.from({ length: count + 1 }, (_, k) => {
        const side = high[d] - low[d];
        return low[d] + (this.regular ? h * Math.round((k * Math.round(side / h)) / count) : (k * side) / count);
      }),
    );
    const slot = (at: number, d: number) => cuts[d].findLastIndex((cut, k) => k === 0 || (k < count && cut <= at));
    const parts = placesIn(low.map(() => count)).map((place) => ({ place, own: [] as number[] }));
    for (const cell of cells)
      parts[low.reduceRight((k, _, d) => k * count + slot(this.centre(cell, d), d), 0)].own.push(cell);
    return parts
      .filter(({ own }) => own.length)
      .map(({ place, own }) => ({
        id,
        cells: Int32Array.from(own),
        box: [0, 1].map((end) => place.map((i, d) => cuts[d][i + end])),
      }));
  }

  /** The fine cells of a coarse cell whose centres lie in a box. */
  partWithin(id: number, box: number[][]): Part {
    const [low, high] = box;
    const inside = (cell: number) => low.every((at, d) => this.centre(cell, d) > at && this.centre(cell, d) < high[d]);
    return { id, cells: this.model.cells[id].cells.filter(inside), box };
  }

  /** Only Dirichlet conditions can be posed on a block of any shape. The others take the box around it. */
  sampleOf(part: Part, { conditions, margin, outside }: Omit<UpscalingOptions, "type" | "parts">): PlacedSample {
    const { lattice, partition, grid } = this.model;
    const alone = margin === 0 && conditions === "dirichlet";
    const reach = partition.coarse.cellSize.map((side) => margin * side);
    if (this.regular && (!alone || (lattice.followed && !lattice.diagonal)))
      return this.gridSample(part, reach, outside === "periodic");
    if (alone) return this.cutSample(part, part.cells, part.box.flat() as Box);
    const [low, high] = part.box;
    const box = [
      ...low.map((at, d) => Math.max(grid.origin[d], at - reach[d])),
      ...high.map((at, d) => Math.min(grid.origin[d] + grid.size[d], at + reach[d])),
    ] as Box;
    const cells = new Set(part.cells);
    this.finder.within(box, (cell, x, y) => {
      if (this.numbers[cell] >= 0 && x >= box[0] && y >= box[1] && x < box[2] && y < box[3])
        cells.add(this.numbers[cell]);
    });
    return this.cutSample(part, Int32Array.from(cells).sort(), box);
  }

  /** A window on a regular grid. It is meshed anew and not cut out, since it may wrap round and hold a cell twice. */
  private gridSample({ cells: own, box }: Part, reach: number[], wraps: boolean): PlacedSample {
    const { grid, backgroundMesh, whole, geometry } = this.model;
    const spacing = fineSpacing(grid);
    const [first, last] = box.map((corner, end) =>
      corner.map((at, d) => {
        const line = Math.round((at - grid.origin[d]) / spacing[d]) + (2 * end - 1) * Math.round(reach[d] / spacing[d]);
        return wraps ? line : Math.max(0, Math.min(grid.fine[d], line));
      }),
    );
    const counts = last.map((line, d) => line - first[d]);
    const [squares, inside] = [wraps, false].map((wrapped) => windowOf(grid.fine, first, counts, wrapped));
    const diagonal = backgroundMesh.all && (geometry.mesh.diagonal ?? "rising");
    const halves = diagonal ? 2 : 1;
    const [kept, cells, block]: number[][] = [[], [], []];
    // The block's cells come up in their own order.
    for (let k = 0, next = 0; k < halves * squares.length; k++) {
      const square = Math.floor(k / halves);
      const cell = this.numbers[halves * squares[square] + (k % halves)];
      if (cell < 0) continue;
      kept.push(k);
      cells.push(cell);
      block.push(Number(inside[square] >= 0 && cell === own[next]));
      next += block[block.length - 1];
    }
    const size = counts.map((count, d) => count * spacing[d]);
    const shape = kept.length === halves * squares.length ? String(counts) : "";
    const mesh = this.windows.get(shape) ?? { ...regularMesh(size, counts, diagonal, kept), spacing };
    if (shape) this.windows.set(shape, mesh);
    const medium = mediumAt(whole, Int32Array.from(cells));
    const [gridNodes, windowNodes] = [grid.fine, counts].map((shape) => shape.map((count) => count + 1));
    return {
      sample: { mesh, ...medium, block: own.length < cells.length ? Uint8Array.from(block) : undefined },
      nodes: windowOf(gridNodes, first, windowNodes),
    };
  }

  /** Some cells cut out of a flat mesh. An edge that is cut from a neighbour counts to the side of the box beyond which that lies. */
  private cutSample(part: Part, cells: Int32Array, box: Box): PlacedSample {
    const { mesh, grid } = this.model;
    this.across ??= cellsAcross(mesh);
    const { starts } = mesh.cells;
    // 1 marks the sample's cells, and 2 those of the block.
    const { marks } = this;
    for (const cell of cells) marks[cell] = 1;
    for (const cell of part.cells) marks[cell] = 2;
    const facets: number[] = [];
    for (const [c, cell] of cells.entries()) {
      for (let side = 0; side < starts[cell + 1] - starts[cell]; side++) {
        const other = this.across[starts[cell] + side];
        if (other >= 0 && marks[other]) continue;
        if (other >= 0) {
          const [x, y] = [this.centre(other, 0), this.centre(other, 1)];
          const beyond = [box[0] - x, x - box[2], box[1] - y, y - box[3]];
          facets.push(c, side, beyond.indexOf(Math.max(...beyond)));
        } else {
          const [a, b] = sideNodes(mesh, cell, side);
          const along = [box, boxOfGrid(grid)].map((around) => sideAlong(mesh.points, a, b, around));
          facets.push(c, side, along.find((found) => found >= 0) ?? PERFORATIONS);
        }
      }
    }
    const { patch, unknowns } = cutOut(this.model, cells, box);
    const [{ mesh: cut, kappa, tensor }] = patch.operators;
    const block = part.cells.length < cells.length ? new Uint8Array(cells.map((cell) => marks[cell] - 1)) : undefined;
    for (const cell of cells) marks[cell] = 0;
    return { sample: { mesh: { ...cut, facets: Int32Array.from(facets) }, kappa, tensor, block }, nodes: unknowns };
  }
}
