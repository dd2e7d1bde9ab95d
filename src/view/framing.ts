// Converts between a panel's pixels and the domain's points.

import { Matrix4, PerspectiveCamera, Vector3 } from "three";
import { type Camera, MOST_ZOOM } from "../core/io/view";
import { type Grid, pointAt, sharesAt } from "../core/mesh/grid";
import type { Box, Point } from "../core/scene/figures";
import { WHOLE_SHEET } from "../store/editing/sheet";
import { clamp } from "../store/helpers";
import type { Colouring } from "../store/pictures/colouring";
import { samplePart } from "../store/pictures/parts";
import type { Picture } from "../store/pictures/pictures";
import { wavePhase } from "../store/pictures/playback";
import type { Warp } from "./warp";

/** A flat view of the domain in a rectangle of pixels. */
export class Flat {
  /** Pixels per unit of length. */
  readonly scale: number;
  /** What is in view. */
  readonly box: Box;
  /** The same in shares of the domain's sides. */
  readonly frame: Box;

  constructor(
    readonly domain: Pick<Grid, "origin" | "size">,
    readonly pixels: Point,
    private readonly camera: Pick<Camera, "center" | "zoom">,
    /** Given where the body is drawn deformed. Points of the domain are still those of the body at rest. */
    readonly warp?: Warp,
    /** What the flat domain is a view of. */
    readonly sheet = WHOLE_SHEET,
  ) {
    const { size, origin } = domain;
    const margin = warp?.margin ?? 0;
    this.scale = camera.zoom * Math.min(...size.map((side, d) => pixels[d] / (side + 2 * margin)));
    const [[left, right], [bottom, top]] = [0, 1].map((d) => {
      const half = pixels[d] / this.scale / 2;
      const least = half - margin;
      const middle = least >= size[d] / 2 ? size[d] / 2 : clamp(camera.center[d] * size[d], least, size[d] - least);
      return [middle - half, middle + half];
    });
    this.box = [left, bottom, right, top].map((at, k) => origin[k % 2] + at) as Box;
    this.frame = [left, bottom, right, top].map((at, k) => at / size[k % 2]) as Box;
  }

  /** A fixed view of a frame that has the proportions of `pixels`, and may reach beyond the domain. */
  static showing(domain: Flat["domain"], pixels: Point, frame: Box): Flat {
    const box = [...pointAt(domain, [frame[0], frame[1]]), ...pointAt(domain, [frame[2], frame[3]])];
    const whole = new Flat(domain, pixels, { center: [0.5, 0.5], zoom: 1 });
    return Object.assign(whole, { frame, box, scale: pixels[0] / (box[2] - box[0]) });
  }

  private pointUnder([x, y]: Point): Point {
    return [this.box[0] + x / this.scale, this.box[3] - y / this.scale];
  }

  private warped(point: Point, way: "forward" | "back"): Point {
    return this.warp ? pointAt(this.domain, this.warp[way](sharesAt(this.domain, point))) : point;
  }

  toDomain(pixel: Point): Point {
    return this.warped(this.pointUnder(pixel), "back");
  }

  toPixels(point: Point): Point {
    const [x, y] = this.warped(point, "forward");
    return [(x - this.box[0]) * this.scale, (this.box[3] - y) * this.scale];
  }

  /** The SVG transform from shares of the sides to pixels, for the body at rest. */
  get sharesTransform(): string {
    const [width, height] = this.domain.size.map((side) => side * this.scale);
    return `matrix(${width} 0 0 ${-height} ${-this.frame[0] * width} ${this.frame[3] * height})`;
  }

  /** The pixel of a place given in shares of the domain's sides. */
  fromShares(place: Point): Point {
    return this.toPixels(pointAt(this.domain, place));
  }

  /** The camera that is `factor` closer and has the point that was under `from` under `to`. */
  moved(from: Point, to: Point, factor = 1): Pick<Camera, "center" | "zoom"> {
    const zoom = clamp(this.camera.zoom * factor, 1, MOST_ZOOM);
    const scale = (this.scale * zoom) / this.camera.zoom;
    const [x, y] = this.pointUnder(from);
    const middle: Point = [x - (to[0] - this.pixels[0] / 2) / scale, y + (to[1] - this.pixels[1] / 2) / scale];
    return { zoom, center: sharesAt(this.domain, middle).map((share) => clamp(share)) as Point };
  }
}

/** A surface is never seen from below. */
export const LOWEST_OVER_SURFACE = 0.02;

export function orbited({ azimuth, elevation }: Camera, [dx, dy]: Point, lowest: number) {
  return { azimuth: azimuth - dx / 120, elevation: clamp(Math.max(elevation, lowest) + dy / 120, lowest, 1.55) };
}

/** The sides of the box that a surface fills. */
export function surfaceExtent([width, height]: Point): [number, number, number] {
  const longest = Math.max(width, height);
  return [width / longest, height / longest, 0.45];
}

const eye = new PerspectiveCamera(28, 1, 0.1, 20);

export function surfaceProjection(
  size: Point,
  pixels: Point,
  { center, zoom, azimuth, ...camera }: Camera,
  into = new Matrix4(),
): Matrix4 {
  const elevation = Math.max(camera.elevation, LOWEST_OVER_SURFACE);
  const [width, height] = surfaceExtent(size);
  const follow = 1 - 1 / zoom;
  const target = new Vector3((center[0] - 0.5) * width * follow, (center[1] - 0.5) * height * follow, -0.06);
  eye.aspect = pixels[0] / pixels[1];
  eye.zoom = zoom * Math.min(1, eye.aspect);
  eye.up.set(0, 0, 1);
  eye.position
    .set(Math.sin(azimuth) * Math.cos(elevation), -Math.cos(azimuth) * Math.cos(elevation), Math.sin(elevation))
    .multiplyScalar(3)
    .add(target);
  eye.lookAt(target);
  eye.updateProjectionMatrix();
  eye.updateMatrixWorld();
  return into.multiplyMatrices(eye.projectionMatrix, eye.matrixWorldInverse);
}

/** Where a value lies on its colour bar, from 0 to 1. */
export function levelOf({ range: [low, high], logarithmic }: Colouring, value: number): number {
  return logarithmic ? Math.log(Math.abs(value) / low) / Math.log(high / low) : (value - low) / (high - low);
}

const RAY_STEPS = 1200;

/** The first point of a surface under a pixel, by walking along its ray. */
export function pickSurface(picture: Picture, pixels: Point, camera: Camera, [px, py]: Point): Point | undefined {
  const { size } = picture.grid;
  const extent = surfaceExtent(size);
  const inverse = surfaceProjection(size, pixels, camera).invert();
  const [near, far] = [-1, 1].map((depth) =>
    new Vector3((2 * px) / pixels[0] - 1, 1 - (2 * py) / pixels[1], depth).applyMatrix4(inverse),
  );
  const direction = far.sub(near).normalize();
  const point = new Vector3();
  let side = 0;
  for (let step = 0; step < RAY_STEPS; step++) {
    point.copy(near).addScaledVector(direction, 1.8 + (2.4 * step) / RAY_STEPS);
    const [s, t] = [point.x / extent[0] + 0.5, point.y / extent[1] + 0.5];
    if (Math.min(s, t) < 0 || Math.max(s, t) > 1) continue;
    const value = samplePart(picture.vector ?? picture.raster, picture.part, picture.medium, [s, t], wavePhase()) || 0;
    const above = Math.sign(point.z / extent[2] + 0.5 - clamp(levelOf(picture, value)));
    if (side * above < 0) return pointAt(picture.grid, [s, t]);
    side = above || side;
  }
  return undefined;
}
