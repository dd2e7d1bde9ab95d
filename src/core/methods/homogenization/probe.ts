// The scene's medium and holes on other rectangles and meshes than its own.

import { type BackgroundMesh, backgroundMeshOf, meshOfBackground } from "../../mesh/background";
import { Coverer } from "../../mesh/cover";
import { centreOf, finderOf } from "../../mesh/finder";
import { fineSpacing, isRegular } from "../../mesh/grid";
import type { Locator } from "../../mesh/locator";
import { locatorOf } from "../../mesh/locator";
import { hasInnerBoundary } from "../../mesh/mesh";
import { type Medium, mediumAt, type Sample } from "../../multiscale/effective/sample";
import { sampleMedium } from "../../physics/medium/sampling";
import type { Model } from "../../physics/model";
import { productOf } from "../../scene/axes";
import { bodiesOf } from "../../scene/bodies";
import type { Parameters } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { type Geometry, settingOf } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import type { Shape } from "../../scene/shapes";

export interface Window {
  origin: Point;
  size: Point;
  /** Fine cells along each axis, or as many triangles as those would give. */
  counts: Point;
}

/** Whether a shape is laid out over the scene's own domain or mesh, and would move with another. */
const isTied = (shape: Shape): boolean =>
  shape.type === "prism" ? isTied(shape.shape) : ["random", "pixels", "group"].includes(shape.type);

/** Whether a shape meets the window. A lattice without a copy there would be refused, which suits only a whole domain. */
function meets(shape: Shape, geometry: Geometry): boolean {
  try {
    return bodiesOf(shape, settingOf(geometry), 0).length > 0 || isTied(shape);
  } catch (error) {
    if (error instanceof Refusal && error.message.includes("is empty")) return false;
    throw error;
  }
}

/** Samples a scene's medium in windows, by drawing its shapes again or else by copying from its fine mesh. */
export class Probe {
  /** The medium exists on the scene's fine mesh alone, and is read from there. */
  readonly copies: boolean;
  private locate?: Locator;

  constructor(
    private readonly model: Model,
    private readonly parameters: Parameters = model.geometry.parameters,
  ) {
    const { medium, perforations, mesh } = model.geometry;
    this.copies =
      Boolean(medium.grid ?? medium.logNormal ?? medium.noise) ||
      [...medium.features.map(({ shape }) => shape), ...perforations].some(isTied) ||
      (mesh.cells === "imported" && (mesh.data?.kappa !== undefined || hasInnerBoundary(model.mesh)));
  }

  private geometryOf({ origin, size, counts }: Window, cells: Geometry["mesh"]["cells"]): Geometry {
    const { geometry, grid } = this.model;
    const { diagonal, outlineSize } = geometry.mesh;
    const finer = size[0] / counts[0] / fineSpacing(grid)[0];
    const mesh = {
      cells,
      coarse: size.map(() => 1),
      refine: 1,
      fine: counts,
      diagonal,
      outlineSize: outlineSize && finer * outlineSize,
    };
    const moved = { ...geometry, parameters: this.parameters, domain: { origin, size }, mesh };
    return {
      ...moved,
      medium: { ...moved.medium, features: moved.medium.features.filter(({ shape }) => meets(shape, moved)) },
      perforations: moved.perforations.filter((shape) => meets(shape, moved)),
    };
  }

  private drawn(geometry: Geometry, backgroundMesh: BackgroundMesh): Medium & { kept: Int32Array } {
    const coverer = new Coverer(geometry, backgroundMesh, false);
    const hole = new Uint8Array(coverer.finder.count);
    for (const [k, shape] of geometry.perforations.entries())
      coverer.cover(shape, ["perforations", k], (cell) => hole.fill(1, cell, cell + 1));
    const kept = new Int32Array(hole.length).map((_, cell) => cell).filter((cell) => !hole[cell]);
    if (!kept.length) return { kept, kappa: new Float64Array(0) };
    const { kappa, tensor } = sampleMedium(geometry, { backgroundMesh, kept });
    return { kept, kappa, tensor };
  }

  private copied(backgroundMesh: BackgroundMesh): Medium & { kept: Int32Array } {
    this.locate ??= locatorOf(this.model.mesh);
    const finder = finderOf(backgroundMesh);
    const slack = 1e-9 * fineSpacing(this.model.grid)[0];
    const [kept, sources]: number[][] = [[], []];
    for (let cell = 0; cell < finder.count; cell++) {
      const found = this.locate(centreOf(finder, cell));
      if (!found || found.outside > slack) continue;
      kept.push(cell);
      sources.push(found.cell);
    }
    return { kept: Int32Array.from(kept), ...mediumAt(this.model.whole, Int32Array.from(sources)) };
  }

  private read(window: Window, cells: Geometry["mesh"]["cells"]) {
    const geometry = this.geometryOf(window, cells);
    const backgroundMesh = backgroundMeshOf(geometry);
    return { backgroundMesh, ...(this.copies ? this.copied(backgroundMesh) : this.drawn(geometry, backgroundMesh)) };
  }

  /** κ, or its entries, on a grid of pixels. It is 0 in holes. */
  pixels(window: Window): Float64Array[] {
    const { kept, kappa, tensor } = this.read(window, "quads");
    return (tensor ?? [kappa]).map((values) => {
      const all = new Float64Array(productOf(window.counts));
      for (let c = 0; c < kept.length; c++) all[kept[c]] = values[c];
      return all;
    });
  }

  /** The window on the scene's kind of mesh, as far as that can be made anew, with its lowest corner at the origin. */
  sample(window: Window): Sample {
    const options = this.model.geometry.mesh;
    const remade = isRegular(options) || (options.cells === "fitted" && !this.copies);
    const { backgroundMesh, kept, kappa, tensor } = this.read(window, remade ? options.cells : "quads");
    const mesh = meshOfBackground(backgroundMesh, kept, []);
    const { spacing } = mesh;
    const points = mesh.points.map((at, k) => {
      const own = at - window.origin[k % mesh.dimension];
      // Rounding to the grid makes equal windows equal bit for bit, so that they share their solves.
      return spacing ? Math.round(own / spacing[k % mesh.dimension]) * spacing[k % mesh.dimension] : own;
    });
    return { mesh: { ...mesh, points }, kappa, tensor };
  }
}
