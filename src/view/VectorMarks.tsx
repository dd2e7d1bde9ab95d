// What a vector field adds over its flat picture: arrows, and the body at rest beside the deformed one.

import { memo, useMemo } from "react";
import { SIDES, STRIDE } from "../core/display/drawn-mesh";
import { ABSENT, type Medium } from "../core/display/raster";
import type { Point } from "../core/scene/figures";
import type { Vectors } from "../store/pictures/parts";
import type { Flat } from "./framing";
import { typeset } from "./numbers";
import { arrowAt, HaloText, type PictureMarkProps, SharesPath } from "./Overlay";
import { INK, inkOf } from "./palettes";
import { vectorAt } from "./warp";

/** Shorter arrows, as a share of the longest, would be specks with no direction. */
const SHORTEST = 0.06;

/** Arrows at least `gap` pixels apart. They belong to places of the body, so they stay put when it is panned. */
export function arrowPath(vectors: Vectors, medium: Medium, flat: Flat, gap: number): string {
  const { box } = vectors.x;
  const [across, up] = [0, 1].map((d) => {
    const side = box[d + 2] - box[d];
    const count = Math.max(1, Math.floor((side * flat.domain.size[d] * flat.scale) / gap));
    const slack = (flat.warp?.margin ?? 0) / flat.domain.size[d];
    const first = Math.max(0, Math.floor(((flat.frame[d] - slack - box[d]) / side) * count));
    const end = Math.min(count, Math.ceil(((flat.frame[d + 2] + slack - box[d]) / side) * count));
    return { first, end, at: (k: number) => box[d] + (side * (k + 0.5)) / count };
  });
  const pieces: string[] = [];
  for (let j = up.first; j < up.end; j++) {
    for (let i = across.first; i < across.end; i++) {
      const place: Point = [across.at(i), up.at(j)];
      const [u, v] = vectorAt(vectors, medium, place);
      const size = Math.hypot(u, v);
      if (!(size > SHORTEST * vectors.longest)) continue;
      const [x, y] = flat.fromShares(place);
      if (Math.min(x, y, flat.pixels[0] - x, flat.pixels[1] - y) < -gap) continue;
      const length = 0.85 * gap * Math.min(1, size / vectors.longest);
      const head = Math.min(0.3 * gap, 0.55 * length);
      pieces.push(arrowAt([x, y], [u / size, v / size], length, head, head / 2));
    }
  }
  return pieces.join("");
}

/** In line widths: the usual gap between arrows, and the least, to which those of a small patch close up. */
const [GAP, LEAST_GAP] = [20, 10];

export const Arrows = memo(({ picture: { arrows, medium, palette }, flat, unit }: PictureMarkProps) => {
  if (!arrows) return null;
  const [left, bottom, right, top] = arrows.x.box;
  const patch = flat.scale * Math.max((right - left) * flat.domain.size[0], (top - bottom) * flat.domain.size[1]);
  const d = arrowPath(arrows, medium, flat, Math.min(GAP * unit, Math.max(LEAST_GAP * unit, patch / 8.5)));
  const [ink, halo] = inkOf(palette) ? ["#fff", "#000"] : ["#000", "#fff"];
  return (
    <g data-mark="arrows" fill="none" strokeLinecap="round" strokeLinejoin="round">
      <path d={d} stroke={halo} strokeOpacity={0.45} strokeWidth={unit + 1.4} />
      <path d={d} stroke={ink} strokeWidth={unit} />
    </g>
  );
});

/** The edges of fine cells that have no solid neighbour, in shares of the domain's sides. */
export function rimsOf({ mesh, values, tiles: [nx, ny] }: Medium): [Point, Point][] {
  const rims: [Point, Point][] = [];
  if (mesh) {
    const { points, triangles, starts } = mesh;
    for (let first = 0; first < STRIDE * starts[starts.length - 1]; first += STRIDE) {
      const corner = (k: number) => [0, 1].map((d) => points[2 * triangles[first + (k % 3)] + d]) as Point;
      for (let k = 0; k < 3; k++)
        if (((triangles[first + 4] >> (2 * k)) & 3) === SIDES.rim) rims.push([corner(k + 1), corner(k + 2)]);
    }
    return rims;
  }
  const solid = (i: number, j: number) => i >= 0 && j >= 0 && i < nx && j < ny && values[j * nx + i] > ABSENT / 2;
  const node = (i: number, j: number): Point => [i / nx, j / ny];
  for (let j = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      if (solid(i, j) !== solid(i - 1, j)) rims.push([node(i, j), node(i, j + 1)]);
      if (solid(i, j) !== solid(i, j - 1)) rims.push([node(i, j), node(i + 1, j)]);
    }
  }
  return rims;
}

/** The closed lines around all that is solid, as a path to fill by the even-odd rule. */
export function solidPath(medium: Medium): string {
  const neighbours = new Map<string, string[]>();
  for (const ends of rimsOf(medium)) {
    const names = ends.map((end) => String(end.map((share) => share.toFixed(5))));
    for (const [k, name] of names.entries()) neighbours.set(name, [...(neighbours.get(name) ?? []), names[1 - k]]);
  }
  const pieces: string[] = [];
  for (const [start, open] of neighbours) {
    if (open.length) pieces.push(`M${start}`);
    for (let from = start, to = open.pop(); to; from = to, to = neighbours.get(to)?.pop()) {
      const back = neighbours.get(to) ?? [];
      back.splice(back.indexOf(from), 1);
      pieces.push(`L${to}`);
    }
  }
  return pieces.join("");
}

const isSide = ([a, b]: [Point, Point]) => [0, 1].some((d) => Math.abs(a[d] + b[d] - 1) > 1 - 1e-5);

/** The outline before the deformation, and by how much that is magnified. */
export function RestingBody({ picture: { medium, deformation }, flat, unit }: PictureMarkProps) {
  const paths = useMemo(() => {
    const rims = rimsOf(medium);
    const pathOf = (side: boolean) =>
      rims
        .filter((ends) => isSide(ends) === side)
        .map((ends) => `M${ends.map((end) => end.map((share) => share.toFixed(5))).join("L")}`)
        .join("");
    // The holes' old places are fainter, or they would be taken for part of the field.
    return [
      { d: pathOf(true), opacity: 0.8 },
      { d: pathOf(false), opacity: 0.25 },
    ];
  }, [medium]);
  return (
    <>
      <g data-mark="at-rest" stroke={INK.quiet} strokeWidth={unit}>
        {paths.map((path) => (
          <SharesPath key={path.opacity} flat={flat} {...path} />
        ))}
      </g>
      <HaloText className="scale-note" x={4 * unit} y={13 * unit} unit={unit}>
        displacement × {typeset(deformation?.factor ?? 1, 2)}
      </HaloText>
    </>
  );
}
