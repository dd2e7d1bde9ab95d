// Finds the fine cells that a scene's shapes cover.

import { productOf } from "../scene/axes";
import { type Body, bodiesOf } from "../scene/bodies";
import { boxOfPieces, endsOf } from "../scene/figures";
import type { Setting } from "../scene/generators";
import { type Geometry, settingOf } from "../scene/geometry";
import type { Motion } from "../scene/motion";
import { type Path, pathText, Refusal, type Warning } from "../scene/refusal";
import type { Shape } from "../scene/shapes";
import { type Table, tableLookup } from "../scene/stored";
import { placeText } from "../scene/wording";
import { type CellFinder, finderOf } from "./finder";
import { fineSpacing, type Grid, isRegular } from "./grid";
import { cellGroup } from "./imported";
import type { Cells } from "./mesh";

/** The limit on tests of a cell against a piece of a shape in one scene. So many take a few seconds. */
const MOST_TESTS = 4e8;

/** Finds the fine cells whose centres lie in shapes, and notices shapes that the mesh cannot show. */
export class Coverer {
  readonly warnings: Warning[] = [];
  readonly finder: CellFinder;
  private readonly setting: Setting;
  /** Each cell's state: 0 is untouched, 1 is inside the current body, and 2 is erased from it or already counted. */
  private readonly state: Uint8Array;
  private tests = 0;

  /** With `cornersJoin`, cells that share only a corner count as connected, as they do in a channel but not in a wall. */
  constructor(
    private readonly scene: Geometry,
    private readonly backgroundMesh: { grid: Grid; all?: Cells; fitted?: Int32Array },
    private readonly cornersJoin: boolean,
    /** What the centres are called in warnings. */
    private readonly centre = "fine cell's centre",
  ) {
    this.finder = finderOf(backgroundMesh);
    this.setting = settingOf(scene);
    this.state = new Uint8Array(this.finder.count);
  }

  /** Calls `visit` for each covered cell, unless the mesh was fitted to the shape. A generator's copies may visit one twice. */
  cover(shape: Shape, path: Path, visit: (cell: number) => void): void {
    const { finder, scene } = this;
    if (shape.type === "group") {
      for (const cell of cellGroup(scene.mesh.cells === "imported" ? scene.mesh.data : undefined, shape.name, path))
        visit(cell);
    } else if (shape.type === "pixels") {
      this.spend(finder.count, path);
      const valueAt = tableLookup(shape, this.setting, path);
      for (let cell = 0; cell < finder.count; cell++)
        if (valueAt(finder.x(cell), finder.y(cell), finder.z(cell))) visit(cell);
      this.noteResampling(shape, path);
    } else if (!this.backgroundMesh.fitted) this.coverBodies(shape, path, visit);
  }

  /** The same by the cells' centres, whatever the mesh was fitted to. */
  coverByCentres(shape: Shape, path: Path, visit: (cell: number) => void, motion?: Motion): void {
    if (shape.type === "group" || shape.type === "pixels") this.cover(shape, path, visit);
    else this.coverBodies(shape, path, visit, motion);
  }

  /** Warns unless each cell of the table is a whole number of fine cells. */
  noteResampling({ shape }: Table, path: Path): void {
    if (isRegular(this.scene.mesh) && shape.every((count, d) => this.backgroundMesh.grid.fine[d] % count === 0)) return;
    this.warnings.push({
      code: "resampled",
      message: `${pathText(path)} has ${shape.join(" × ")} cells, which the fine mesh does not follow. Each fine cell takes the value at its centre, with no averaging.`,
    });
  }

  private spend(tests: number, path: Path): void {
    this.tests += tests;
    if (this.tests > MOST_TESTS)
      throw new Refusal("too many large shapes overlap on this fine grid. Use fewer, or a coarser grid.", path);
  }

  private coverBodies(shape: Shape, path: Path, visit: (cell: number) => void, motion?: Motion): void {
    const margin = 1e-10 * Math.min(...fineSpacing(this.backgroundMesh.grid));
    const bodies = bodiesOf(shape, this.setting, margin, path, motion);
    const missed: Body[] = [];
    const broken: Body[] = [];
    for (const body of bodies) {
      const touched = this.mark(body, path);
      const sizes: number[] = [];
      for (const cell of touched) if (this.state[cell] === 1) sizes.push(this.flood(cell, visit));
      // A single triangle at a shape's corner may touch the rest only at a node. That does not make the shape broken.
      const teeth = sizes.filter((size) => size === 1).length;
      const pieces =
        sizes.length - (this.backgroundMesh.all && teeth <= 4 && sizes.some((size) => size > 10 * teeth) ? teeth : 0);
      for (const cell of touched) this.state[cell] = 0;
      if (!touched.length && (bodies.length === 1 || this.within(body))) missed.push(body);
      // Painted strokes need not be joined, and the domain's edge may cut a shape in two.
      if (pieces > 1 && (shape.type === "prism" ? shape.shape : shape).type !== "brush" && this.within(body))
        broken.push(body);
    }
    this.warn("feature-missed", missed, bodies, path, `covers no ${this.centre}, so it has no effect`);
    this.warn("feature-broken", broken, bodies, path, "is thinner than the fine grid, which breaks it apart");
  }

  private warn(code: string, faulty: Body[], all: Body[], path: Path, fault: string): void {
    if (!faulty.length) return;
    const [low, high] = endsOf(boxOfPieces(faulty[0].pieces));
    const others = all.length > 1 ? ` (${faulty.length} of its ${all.length} copies)` : "";
    const place = placeText(...low.map((at, d) => (at + high[d]) / 2));
    this.warnings.push({
      code,
      message: `${pathText(path)} near ${place} ${fault}${others}. Enlarge it or refine the mesh.`,
    });
  }

  private within({ anchors }: Body): boolean {
    const { origin, size } = this.setting;
    return anchors.every((point) => point.every((at, d) => at >= origin[d] && at <= origin[d] + size[d]));
  }

  private mark({ pieces }: Body, path: Path): number[] {
    const { finder, state } = this;
    const { origin, size } = this.setting;
    const touched: number[] = [];
    for (const { box, erase, contains, work = 1 } of pieces) {
      const [low, high] = endsOf(box);
      const shares = size.map(
        (side, d) => Math.max(0, Math.min(high[d], origin[d] + side) - Math.max(low[d], origin[d])) / side,
      );
      this.spend(productOf(shares) * finder.count * work, path);
      finder.within(box, (cell, x, y, z) => {
        if (!contains(x, y, z)) return;
        if (!state[cell]) touched.push(cell);
        state[cell] = erase ? 2 : 1;
      });
    }
    return touched;
  }

  private flood(start: number, visit: (cell: number) => void): number {
    const { finder, state } = this;
    const open: number[] = [];
    const reach = (cell: number) => {
      if (state[cell] !== 1) return;
      state[cell] = 2;
      open.push(cell);
    };
    let size = 0;
    reach(start);
    for (let cell = open.pop(); cell !== undefined; cell = open.pop()) {
      size++;
      visit(cell);
      finder.around(cell, this.cornersJoin, reach);
    }
    return size;
  }
}
