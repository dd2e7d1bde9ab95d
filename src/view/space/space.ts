// Converts between a panel's pixels and the places of a solid domain, which are shares of its sides. The y axis points up.
import { Matrix4, PerspectiveCamera, Vector3 } from "three";
import type { Plane } from "../../core/display/volume";
import type { Camera } from "../../core/io/view";
import { type Box, endsOf, type Point } from "../../core/scene/figures";
import { across } from "../../core/scene/solids";

export const WHOLE_BOX: Box = [0, 0, 0, 1, 1, 1];

/** The eye's distance, in half diagonals of what it looks at, and the share of the view that those may fill. */
const [DISTANCE, FILL] = [5, 0.98];

/** The places `from + t·along`, for t > 0. */
export interface Ray {
  from: Point;
  along: Point;
}

export const placeOn = ({ from, along }: Ray, t: number): Point => from.map((at, d) => at + t * along[d]);

export const reachOf = ({ from, along }: Ray, { axis, share }: Plane): number => (share - from[axis]) / along[axis];

export const isInside = (place: Point): boolean => place.every((share) => share > -1e-9 && share < 1 + 1e-9);

/** Where a ray enters the domain, and where it leaves. It misses the domain if the first is the greater. */
export function spanOf(ray: Ray): number[] {
  const ends = [0, 1, 2].map((axis) => [0, 1].map((share) => reachOf(ray, { axis, share })));
  return [Math.max(...ends.map((both) => Math.min(...both))), Math.min(...ends.map((both) => Math.max(...both)))];
}

export class Space {
  /** From places to the coordinates in which the graphics card clips. */
  readonly projection = new Matrix4();
  /** The domain's sides, as shares of the longest. */
  readonly extent: Point;
  /** The eye's place, and the direction towards it. */
  readonly eye: Point;
  readonly towards: Point;

  /** The view holds `box`, and zooms in on `focus`. */
  constructor(
    size: Point,
    readonly pixels: Point,
    { zoom, azimuth, elevation }: Omit<Camera, "center">,
    focus: Point = [0.5, 0.5, 0.5],
    box = WHOLE_BOX,
  ) {
    this.extent = size.map((side) => side / Math.max(...size));
    const extent = new Vector3(...this.extent);
    const [low, high] = endsOf(box).map((end) => new Vector3(...end).multiply(extent));
    const target = low
      .clone()
      .lerp(high, 0.5)
      .lerp(new Vector3(...focus).multiply(extent), 1 - 1 / zoom);
    const radius = low.distanceTo(high) / 2;
    this.towards = [
      Math.sin(azimuth) * Math.cos(elevation),
      Math.sin(elevation),
      Math.cos(azimuth) * Math.cos(elevation),
    ];
    const angle = (360 / Math.PI) * Math.asin(1 / DISTANCE);
    const camera = new PerspectiveCamera(angle, pixels[0] / pixels[1], radius, 3 * DISTANCE * radius);
    camera.zoom = FILL * zoom * Math.min(1, camera.aspect);
    camera.position
      .set(0, 0, 0)
      .addScaledVector(new Vector3(...this.towards), DISTANCE * radius)
      .add(target);
    camera.lookAt(target);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    this.projection.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse).scale(extent);
    this.eye = camera.position.divide(extent).toArray();
  }

  toPixels(place: Point): Point {
    const { x, y } = new Vector3(...place).applyMatrix4(this.projection);
    return [((x + 1) * this.pixels[0]) / 2, ((1 - y) * this.pixels[1]) / 2];
  }

  rayAt([x, y]: Point): Ray {
    const seen = new Vector3((2 * x) / this.pixels[0] - 1, 1 - (2 * y) / this.pixels[1], 0);
    const through = seen.applyMatrix4(this.projection.clone().invert()).toArray();
    return { from: this.eye, along: through.map((at, d) => at - this.eye[d]) };
  }

  /** Whether the eye sees a side of the domain from outside. */
  faces({ axis, share }: Plane): boolean {
    return (this.eye[axis] - share) * (share - 0.5) > 0;
  }

  /** The projection of the unit square onto a rectangle of a plane. */
  projectionOf({ axis, share }: Plane, [left, bottom, right, top]: Box): Matrix4 {
    const [first, second] = across([0, 1, 2], axis);
    const columns = Array(16).fill(0);
    columns[first] = right - left;
    columns[4 + second] = top - bottom;
    [columns[12 + first], columns[12 + second], columns[12 + axis], columns[15]] = [left, bottom, share, 1];
    return this.projection.clone().multiply(new Matrix4().fromArray(columns));
  }
}
