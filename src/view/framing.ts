// Between pixels of a panel and points of the domain.
import { Matrix4, PerspectiveCamera, Vector3 } from "three";
import { type Camera, MOST_ZOOM } from "../core/io/view";
import { type Grid, pointAt, sharesAt } from "../core/mesh/grid";
import type { Box, Point } from "../core/scene/figures";
import { sampleRaster } from "../core/study/raster";
import type { Colouring, Picture } from "../store/pictures";

const clamp = (value: number, least: number, most: number) => Math.min(most, Math.max(least, value));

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
  ) {
    const { size, origin } = domain;
    this.scale = camera.zoom * Math.min(pixels[0] / size[0], pixels[1] / size[1]);
    const [[left, right], [bottom, top]] = [0, 1].map((d) => {
      const half = pixels[d] / this.scale / 2;
      const middle = half >= size[d] / 2 ? size[d] / 2 : clamp(camera.center[d] * size[d], half, size[d] - half);
      return [middle - half, middle + half];
    });
    this.box = [left, bottom, right, top].map((at, k) => origin[k % 2] + at) as Box;
    this.frame = [left, bottom, right, top].map((at, k) => at / size[k % 2]) as Box;
  }

  toDomain([x, y]: Point): Point {
    return [this.box[0] + x / this.scale, this.box[3] - y / this.scale];
  }

  toPixels([x, y]: Point): Point {
    return [(x - this.box[0]) * this.scale, (this.box[3] - y) * this.scale];
  }

  /** The pixel of a place given in shares of the domain's sides. */
  fromShares(place: Point): Point {
    return this.toPixels(pointAt(this.domain, place));
  }

  /** The camera that is `factor` closer and has the point that was under `from` under `to`. */
  moved(from: Point, to: Point, factor = 1): Pick<Camera, "center" | "zoom"> {
    const zoom = clamp(this.camera.zoom * factor, 1, MOST_ZOOM);
    const scale = (this.scale * zoom) / this.camera.zoom;
    const [x, y] = this.toDomain(from);
    const middle: Point = [x - (to[0] - this.pixels[0] / 2) / scale, y + (to[1] - this.pixels[1] / 2) / scale];
    return { zoom, center: sharesAt(this.domain, middle).map((share) => clamp(share, 0, 1)) as Point };
  }
}

export function orbited({ azimuth, elevation }: Camera, [dx, dy]: Point): Pick<Camera, "azimuth" | "elevation"> {
  return { azimuth: azimuth - dx / 120, elevation: clamp(elevation + dy / 120, 0.02, 1.55) };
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
  { center, zoom, azimuth, elevation }: Camera,
  into = new Matrix4(),
): Matrix4 {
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
    const value = sampleRaster(picture.raster, picture.medium, [s, t]) || 0;
    const above = Math.sign(point.z / extent[2] + 0.5 - clamp(levelOf(picture, value), 0, 1));
    if (side * above < 0) return pointAt(picture.grid, [s, t]);
    side = above || side;
  }
  return undefined;
}
