import { boxOf, type Figure, type Point, piecesOf } from "../scene/figures";
import { figuresOf, type Setting } from "../scene/generators";
import { type Path, pathText, Refusal, type Warning } from "../scene/refusal";
import type { Shape } from "../scene/shapes";
import { placeText } from "../scene/wording";
import { fineCounts, fineSpacing, type Grid } from "./grid";

/** Tests of a cell against a piece of a shape that one scene may need: a few seconds' work. */
const MOST_TESTS = 4e8;

/** Finds the fine cells of a grid whose centres lie in shapes, and notices shapes that the grid cannot show. */
export class Coverer {
  readonly warnings: Warning[] = [];
  private readonly counts: [number, number];
  private readonly spacing: Point;
  /** 0 untouched, 1 inside the current figure, 2 erased from it or already counted. */
  private readonly state: Uint8Array;
  private tests = 0;

  /** `cornersJoin`: Q1 conducts through a shared corner, which keeps a channel whole but lets a wall leak. */
  constructor(
    grid: Grid,
    private readonly setting: Setting,
    private readonly cornersJoin: boolean,
  ) {
    this.counts = fineCounts(grid);
    this.spacing = fineSpacing(grid);
    this.state = new Uint8Array(this.counts[0] * this.counts[1]);
  }

  /** Calls `visit` for each covered cell; a generator's copies may visit one twice. */
  cover(shape: Shape, path: Path, visit: (cell: number) => void): void {
    const figures = figuresOf(shape, this.setting, path);
    const missed: Figure[] = [];
    const broken: Figure[] = [];
    for (const figure of figures) {
      const touched = this.mark(figure, path);
      let pieces = 0;
      for (const cell of touched) if (this.state[cell] === 1) pieces += this.flood(cell, visit);
      for (const cell of touched) this.state[cell] = 0;
      if (!touched.length && (figures.length === 1 || this.within(figure))) missed.push(figure);
      // Painted strokes need not be joined, and the domain's edge may cut a shape in two.
      if (pieces > 1 && shape.type !== "brush" && this.within(figure)) broken.push(figure);
    }
    this.warn("feature-missed", missed, figures, path, "covers no fine cell's centre, so it has no effect");
    this.warn("feature-broken", broken, figures, path, "is thinner than the fine grid, which breaks it apart");
  }

  private warn(code: string, faulty: Figure[], all: Figure[], path: Path, fault: string): void {
    if (!faulty.length) return;
    const [left, bottom, right, top] = boxOf(faulty[0]);
    const others = all.length > 1 ? ` (${faulty.length} of its ${all.length} copies)` : "";
    const place = placeText((left + right) / 2, (bottom + top) / 2);
    this.warnings.push({
      code,
      message: `${pathText(path)} near ${place} ${fault}${others}. Enlarge it or refine the mesh.`,
    });
  }

  private within(figure: Figure): boolean {
    const [width, height] = this.setting.size;
    const inside = ([x, y]: Point) => x >= 0 && y >= 0 && x <= width && y <= height;
    if (figure.kind === "ellipse") return inside(figure.center);
    return figure.kind === "polygon"
      ? figure.points.every(inside)
      : figure.strokes.every(({ points }) => points.every(inside));
  }

  private mark(figure: Figure, path: Path): number[] {
    const [nx, ny] = this.counts;
    const [hx, hy] = this.spacing;
    const touched: number[] = [];
    for (const { box, erase, contains } of piecesOf(figure, 1e-10 * Math.min(hx, hy))) {
      const [i0, i1] = [Math.max(0, Math.ceil(box[0] / hx - 0.5)), Math.min(nx - 1, Math.floor(box[2] / hx - 0.5))];
      const [j0, j1] = [Math.max(0, Math.ceil(box[1] / hy - 0.5)), Math.min(ny - 1, Math.floor(box[3] / hy - 0.5))];
      if (i1 < i0 || j1 < j0) continue;
      this.tests += (i1 - i0 + 1) * (j1 - j0 + 1) * (figure.kind === "polygon" ? figure.points.length / 4 : 1);
      if (this.tests > MOST_TESTS)
        throw new Refusal("too many large shapes overlap on this fine grid. Use fewer, or a coarser grid.", path);
      for (let j = j0; j <= j1; j++) {
        for (let i = i0; i <= i1; i++) {
          if (!contains((i + 0.5) * hx, (j + 0.5) * hy)) continue;
          if (!this.state[j * nx + i]) touched.push(j * nx + i);
          this.state[j * nx + i] = erase ? 2 : 1;
        }
      }
    }
    return touched;
  }

  private flood(start: number, visit: (cell: number) => void): 1 {
    const [nx, ny] = this.counts;
    const open = [start];
    this.state[start] = 2;
    for (let cell = open.pop(); cell !== undefined; cell = open.pop()) {
      visit(cell);
      const i = cell % nx;
      const j = (cell - i) / nx;
      for (let b = Math.max(0, j - 1); b <= Math.min(ny - 1, j + 1); b++) {
        for (let a = Math.max(0, i - 1); a <= Math.min(nx - 1, i + 1); a++) {
          if (this.state[b * nx + a] !== 1 || (a !== i && b !== j && !this.cornersJoin)) continue;
          this.state[b * nx + a] = 2;
          open.push(b * nx + a);
        }
      }
    }
    return 1;
  }
}
