// The blocks V that are upscaled, and the samples S ⊃ V on which their local problems are solved.
import { extremes } from "../../linalg/matrix";
import { type CellFinder, finderOf } from "../../mesh/finder";
import { boxOfGrid, fineSpacing, gridMesh, gridPoints, gridTriangles, isRegular } from "../../mesh/grid";
import { someCells, uniformPattern } from "../../mesh/mesh";
import { neighboursOf } from "../../mesh/neighbours";
import { meshOfCells, sideAlong } from "../../mesh/unstructured";
import { mediumAt, type Sample } from "../../multiscale/effective/sample";
import type { Model } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Box, Point } from "../../scene/figures";
import type { UpscalingOptions } from "./options";

/** A coarse cell or one of its parts: some fine cells, ascending, and the rectangle around them. */
export interface Part {
  id: number;
  cells: Int32Array;
  box: Box;
}

export interface PlacedSample {
  sample: Sample;
  /** Each node's number in the whole mesh, or −1 where it lies past the domain. */
  nodes: Int32Array;
}

export class Sampler {
  private readonly finder: CellFinder;
  private readonly regular: boolean;
  /** Each background mesh cell's number in the mesh, or −1 in a hole. */
  private readonly numbers: Int32Array;
  private across?: Int32Array;

  constructor(private readonly model: Model) {
    this.finder = finderOf(model.backgroundMesh);
    this.regular = isRegular(model.geometry.mesh);
    this.numbers = new Int32Array(this.finder.count).fill(-1);
    for (let c = 0; c < model.kept.length; c++) this.numbers[model.kept[c]] = c;
  }

  private centre(cell: number): Point {
    return [this.finder.x(this.model.kept[cell]), this.finder.y(this.model.kept[cell])];
  }

  private boxOfCell(id: number): Box {
    const { cells, lattice, mesh, geometry } = this.model;
    const { square, nodes } = cells[id];
    const onLines = lattice.diagonal || (geometry.mesh.partition ?? "grid") === "grid";
    const [xs, ys] = square.map((i, d) =>
      onLines
        ? lattice.lines[d].slice(i, i + 2)
        : extremes(Float64Array.from(nodes, (node) => mesh.points[2 * node + d])),
    );
    return [xs[0], ys[0], xs[1], ys[1]];
  }

  /** The cell in count × count parts, without the empty ones. On a regular grid the cuts move to fine lines. */
  partsOf(id: number, count: number): Part[] {
    const { cells } = this.model.cells[id];
    if (!cells.length) return [];
    const box = this.boxOfCell(id);
    if (count === 1) return [{ id, cells, box }];
    const [xs, ys] = fineSpacing(this.model.grid).map((h, d) =>
      Array.from({ length: count + 1 }, (_, k) => {
        const side = box[d + 2] - box[d];
        return box[d] + (this.regular ? h * Math.round((k * Math.round(side / h)) / count) : (k * side) / count);
      }),
    );
    const slot = (cuts: number[], at: number) =>
      Math.max(
        0,
        cuts.findLastIndex((cut, k) => k < count && cut <= at),
      );
    const members = Array.from({ length: count ** 2 }, (): number[] => []);
    for (const cell of cells) {
      const [x, y] = this.centre(cell);
      members[slot(ys, y) * count + slot(xs, x)].push(cell);
    }
    return members.flatMap((own, k): Part[] => {
      const [i, j] = [k % count, Math.floor(k / count)];
      return own.length ? [{ id, cells: Int32Array.from(own), box: [xs[i], ys[j], xs[i + 1], ys[j + 1]] }] : [];
    });
  }

  /** Only Dirichlet conditions can be posed on a block of any shape. The others take the rectangle around it. */
  sampleOf(part: Part, { conditions, margin, outside }: Omit<UpscalingOptions, "type" | "parts">): PlacedSample {
    const { lattice, partition, grid } = this.model;
    const alone = margin === 0 && conditions === "dirichlet";
    const reach = partition.coarse.cellSize.map((side) => margin * side);
    if (this.regular && (!alone || (lattice.followed && !lattice.diagonal)))
      return this.gridSample(part, reach, outside === "periodic");
    if (alone) return this.meshSample(part, part.cells, part.box);
    const domain = boxOfGrid(grid);
    const box = part.box.map((at, k) =>
      k < 2 ? Math.max(domain[k], at - reach[k]) : Math.min(domain[k], at + reach[k - 2]),
    ) as Box;
    const cells = new Set(part.cells);
    this.finder.within(box, (cell, x, y) => {
      if (this.numbers[cell] >= 0 && x >= box[0] && y >= box[1] && x < box[2] && y < box[3])
        cells.add(this.numbers[cell]);
    });
    return this.meshSample(part, Int32Array.from(cells).sort(), box);
  }

  /** A window of whole fine squares. */
  private gridSample({ cells: own, box }: Part, reach: number[], wraps: boolean): PlacedSample {
    const { grid, backgroundMesh, whole, geometry } = this.model;
    const spacing = fineSpacing(grid);
    const [nx, ny] = grid.fine;
    const [i0, j0, i1, j1] = box.map((at, k) => {
      const d = k % 2;
      const line =
        Math.round((at - grid.origin[d]) / spacing[d]) + (k < 2 ? -1 : 1) * Math.round(reach[d] / spacing[d]);
      return wraps ? line : Math.max(0, Math.min(grid.fine[d], line));
    });
    const [across, up, halves] = [i1 - i0, j1 - j0, backgroundMesh.all ? 2 : 1];
    const [kept, cells, block]: number[][] = [[], [], []];
    const nodes = new Int32Array((across + 1) * (up + 1)).fill(-1);
    for (let j = Math.max(0, j0); j <= Math.min(ny, j1); j++)
      for (let i = Math.max(0, i0); i <= Math.min(nx, i1); i++)
        nodes[(j - j0) * (across + 1) + i - i0] = j * (nx + 1) + i;
    // The block's cells come up in their own order.
    let next = 0;
    for (let j = j0, k = 0; j < j1; j++) {
      for (let i = i0; i < i1; i++) {
        const square = (((j % ny) + ny) % ny) * nx + (((i % nx) + nx) % nx);
        const inside = i >= 0 && j >= 0 && i < nx && j < ny;
        for (let half = 0; half < halves; half++, k++) {
          const cell = this.numbers[halves * square + half];
          if (cell < 0) continue;
          kept.push(k);
          cells.push(cell);
          block.push(Number(inside && cell === own[next]));
          next += block[block.length - 1];
        }
      }
    }
    const size: Point = [across * spacing[0], up * spacing[1]];
    const window = { origin: [0, 0] as Point, size, coarse: [1, 1] as Point, fine: [across, up] as Point };
    const halved = () => {
      const pattern = uniformPattern(nodes.length, gridTriangles(window, geometry.mesh.diagonal ?? "rising"), 3);
      return meshOfCells(
        { dimension: 2, points: gridPoints(window), cells: pattern },
        Int32Array.from(kept),
        boxOfGrid(window),
        [],
      );
    };
    const mesh = { ...(backgroundMesh.all ? halved() : gridMesh(window, Int32Array.from(kept))), spacing };
    const medium = mediumAt(whole, Int32Array.from(cells));
    return {
      sample: { mesh, ...medium, block: own.length < cells.length ? Uint8Array.from(block) : undefined },
      nodes,
    };
  }

  /** Any fine cells, ascending. Where they are cut from a neighbour, the edge counts to the side of the box beyond which that lies. */
  private meshSample(part: Part, cells: Int32Array, box: Box): PlacedSample {
    const { mesh, whole, grid } = this.model;
    this.across ??= neighboursOf(mesh.cells);
    const { starts, unknowns } = someCells(mesh.cells, cells);
    const chosen = new Set(cells);
    const facets: number[] = [];
    for (let c = 0; c < cells.length; c++) {
      const count = starts[c + 1] - starts[c];
      for (let side = 0; side < count; side++) {
        const other = this.across[mesh.cells.starts[cells[c]] + side];
        if (chosen.has(other)) continue;
        if (other >= 0) {
          const [x, y] = this.centre(other);
          const beyond = [box[0] - x, x - box[2], box[1] - y, y - box[3]];
          facets.push(c, side, beyond.indexOf(Math.max(...beyond)));
        } else {
          const [a, b] = [unknowns[starts[c] + side], unknowns[starts[c] + ((side + 1) % count)]];
          const along = [box, boxOfGrid(grid)].map((frame) => sideAlong(mesh.points, a, b, frame));
          facets.push(c, side, along.find((found) => found >= 0) ?? PERFORATIONS);
        }
      }
    }
    const nodes = Int32Array.from(new Set(unknowns));
    const local = new Map(Array.from(nodes, (node, i) => [node, i]));
    const points = new Float64Array(2 * nodes.length).map(
      (_, k) => mesh.points[2 * nodes[k >> 1] + (k % 2)] - box[k % 2],
    );
    const pattern = { size: nodes.length, starts, unknowns: unknowns.map((node) => local.get(node) as number) };
    const own = new Set(part.cells);
    const block = own.size < cells.length ? Uint8Array.from(cells, (cell) => Number(own.has(cell))) : undefined;
    return {
      sample: {
        mesh: { dimension: 2, points, cells: pattern, facets: Int32Array.from(facets) },
        ...mediumAt(whole, cells),
        block,
      },
      nodes,
    };
  }
}
