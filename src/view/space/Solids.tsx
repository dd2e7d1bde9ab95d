// What three.js draws of a solid picture: cut planes, surfaces, a glowing volume, and the coarse grid behind them.
import { extend } from "@react-three/fiber";
import { rgb } from "d3-color";
import { useLayoutEffect, useMemo } from "react";
import {
  BackSide,
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  Data3DTexture,
  DoubleSide,
  LinearFilter,
  LineSegments,
  RGFormat,
  ShaderMaterial,
  type ShaderMaterialParameters,
} from "three";
import type { Medium } from "../../core/display/raster";
import { type Counts, type Plane, voxelsOf } from "../../core/display/volume";
import { perObject } from "../../core/runtime/recent";
import { productOf } from "../../core/scene/axes";
import { type Box, endsOf } from "../../core/scene/figures";
import { across } from "../../core/scene/solids";
import { clamp } from "../../store/helpers";
import { coarseLines } from "../../store/pictures/cell-boxes";
import type { Colouring } from "../../store/pictures/colouring";
import type { Picture } from "../../store/pictures/pictures";
import { slicePicture } from "../../store/pictures/slices";
import { FieldMesh } from "../FieldMesh";
import { levelOf } from "../framing";
import { PALETTES } from "../palettes";
import { paletteTexture, setUniforms, useDisposal } from "../textures";
import { aroundVoxels, isAbsent, isosurface } from "./isosurface";
import { CLOUD_SHADERS, LINE_SHADERS, SURFACE_SHADERS } from "./shaders";
import { type Space, WHOLE_BOX } from "./space";

/** Things that let light through are drawn after the others, in this order. */
const ORDER = { walls: 1, medium: 2, planes: 3, field: 4 };

function useMaterial(shaders: typeof LINE_SHADERS, space: Space, own: object, more: ShaderMaterialParameters) {
  const material = useMemo(() => new ShaderMaterial(shaders), [shaders]);
  useDisposal(material);
  const { projection, extent, eye, towards } = space;
  useLayoutEffect(() => {
    material.setValues(more);
    setUniforms(material, { projection, extent, eye, towards, ...own });
  });
  return material;
}

const seeThrough = (transparent: boolean) => ({ transparent, depthWrite: !transparent });

interface SurfaceProps {
  geometry: BufferGeometry;
  colour: string;
  opacity: number;
  order: number;
  space: Space;
}

function Surface({ geometry, colour, opacity, order, space }: SurfaceProps) {
  const { r, g, b } = rgb(colour);
  const own = { colour: [r, g, b].map((part) => part / 255), opacity };
  const more = { side: DoubleSide, forceSinglePass: true, ...seeThrough(opacity < 1) };
  const material = useMaterial(SURFACE_SHADERS, space, own, more);
  useDisposal(geometry);
  return <mesh geometry={geometry} material={material} renderOrder={order} frustumCulled={false} />;
}

interface Shown {
  picture: Picture;
  space: Space;
}

interface CutProps extends Shown, Plane {
  /** The part of the domain to cut, if not all of it. */
  box?: Box;
  opacity?: number;
  contours?: boolean;
  grid?: boolean;
  fineMesh?: boolean;
  lineWidth?: number;
}

export function CutPlane({ picture, space, axis, share, box = WHOLE_BOX, opacity = 1, ...lines }: CutProps) {
  const slice = useMemo(
    () => ({ ...slicePicture(picture, { axis, share }), arrows: undefined }),
    [picture, axis, share],
  );
  const frame = endsOf(box).flatMap((end) => across(end, axis));
  const placed = { projection: space.projectionOf({ axis, share }, frame), opacity, order: ORDER.planes };
  return <FieldMesh picture={slice} frame={frame} placed={placed} {...lines} />;
}

/** A part of the medium stands out if its κ is this many times the usual one, or as many times less. */
const STANDS_OUT = 2.5;
const SAMPLES = 2000;
const [HOLE, HIGH, LOW] = ["#adb5bd", PALETTES.medium(0.85), "#d9a441"];

/** The holes, and what conducts far better or far worse than most of the medium does. */
const bodiesOf = perObject((medium: Medium) => {
  const { values, tiles, min, max, scale } = medium;
  const counts: Counts = { fine: tiles, coarse: tiles };
  const cells = values.subarray(0, productOf(tiles));
  const some = Float32Array.from(
    { length: SAMPLES },
    (_, k) => cells[Math.floor(((k * Math.SQRT2) % 1) * cells.length)],
  );
  const sorted = some.filter((value) => value > 0).sort();
  const usual = sorted[sorted.length >> 1] ?? 1;
  const [low, high] = [min, max].map((extreme) => Math.sqrt((usual * extreme) / scale));
  // In a rock the holes are most of it, and the pores are what there is to see.
  const porous = sorted.length < SAMPLES / 2;
  const wanted: [boolean, string, (stored: number) => boolean][] = [
    [cells.some(isAbsent), porous ? HIGH : HOLE, (stored) => isAbsent(stored) !== porous],
    [max / scale > STANDS_OUT * usual, HIGH, (stored) => stored > high],
    [min / scale < usual / STANDS_OUT, LOW, (stored) => stored > 0 && stored < low],
  ];
  return wanted
    .filter(([present]) => present)
    .map(([, colour, holds]) => ({
      colour,
      geometry: aroundVoxels(medium, counts, (stored) => Number(holds(stored))),
    }));
});

/** Beside a field, a medium with more triangles than this would hide it. */
const MOST_GHOSTLY = 40_000;

/** Channels, inclusions and holes. As `ghosts` they are grey glass, which shows where they lie in another field. */
export function MediumBodies({ picture, space, ghosts }: Shown & { ghosts: boolean }) {
  return bodiesOf(picture.medium)
    .filter(({ geometry }) => !ghosts || (geometry.index?.count ?? 0) / 3 < MOST_GHOSTLY)
    .map(({ geometry, colour }) => (
      <Surface
        key={geometry.id}
        geometry={geometry}
        colour={ghosts ? "#6c757d" : colour}
        opacity={ghosts ? 0.16 : 1}
        order={ORDER.medium}
        space={space}
      />
    ));
}

/** The value at a place on the colour bar. */
export const valueAtLevel = ({ range: [low, high], logarithmic }: Colouring, level: number): number =>
  logarithmic ? low * (high / low) ** level : low + level * (high - low);

/** How far a place on the colour bar is from the colour of nothing, which for a signed field is the middle. */
const strengthOf = ({ palette }: Colouring, level: number) => (palette === "signed" ? Math.abs(2 * level - 1) : level);

const OPACITIES = [1, 0.3, 0.14, 0.07];

/** Nested shells, from the innermost down to the one at `strength`. A signed field has a set for each sign. */
export function shellsOf(colouring: Colouring, strength: number): { level: number; opacity: number }[] {
  return OPACITIES.flatMap((opacity, k) => {
    const own = 1 - ((k + 1) * (1 - strength)) / OPACITIES.length;
    return (colouring.palette === "signed" ? [(1 - own) / 2, (1 + own) / 2] : [own]).map((level) => ({
      level,
      opacity,
    }));
  });
}

export function Shells({ picture, space, strength }: Shown & { strength: number }) {
  const shells = useMemo(() => {
    const { raster, medium, grid, logarithmic, palette } = picture;
    return shellsOf(picture, strength).map(({ level, opacity }) => ({
      opacity,
      colour: PALETTES[palette](level),
      geometry: isosurface(raster, medium, grid, valueAtLevel(picture, level), logarithmic),
    }));
  }, [picture, strength]);
  // biome-ignore lint/suspicious/noArrayIndexKey: a shell keeps its material while its level changes.
  return shells.map((shell, k) => <Surface key={k} {...shell} order={ORDER.field + k} space={space} />);
}

const MOST_TEXELS = 128;
const CUBE = new BoxGeometry().translate(0.5, 0.5, 0.5);

/** Whatever is weaker than `strength` is clear. */
function cloudOf(picture: Picture, strength: number): Data3DTexture {
  const { raster, medium, grid } = picture;
  const shape = grid.fine.map((count) => Math.min(count, MOST_TEXELS));
  const [xs, ys, zs] = shape.map((count, d) =>
    Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * grid.fine[d]) / count)),
  );
  const [field, kappa] = [raster, medium].map((own) => voxelsOf(own, grid));
  const texels = new Uint8Array(2 * productOf(shape));
  let next = 0;
  for (const k of zs) {
    for (const j of ys) {
      for (const i of xs) {
        const stored = kappa.within(i, j, k, 0, 0, 0) > 0 ? field.within(i, j, k, 0.5, 0.5, 0.5) : -Infinity;
        const level = clamp(levelOf(picture, raster.scale * stored));
        texels[next++] = 255 * level;
        texels[next++] = isAbsent(stored) ? 0 : 255 * clamp((strengthOf(picture, level) - strength) / (1 - strength));
      }
    }
  }
  const texture = new Data3DTexture(texels, shape[0], shape[1], shape[2]);
  return Object.assign(texture, {
    format: RGFormat,
    minFilter: LinearFilter,
    magFilter: LinearFilter,
    needsUpdate: true,
  });
}

export function Cloud({ picture, space, strength }: Shown & { strength: number }) {
  const cloud = useMemo(() => cloudOf(picture, strength), [picture, strength]);
  useDisposal(cloud);
  const samples = clamp(Math.max(...picture.grid.fine), 32, MOST_TEXELS);
  const own = { cloud, samples, palette: paletteTexture(picture.palette) };
  const material = useMaterial(CLOUD_SHADERS, space, own, { side: BackSide, depthTest: false, ...seeThrough(true) });
  return <mesh geometry={CUBE} material={material} renderOrder={ORDER.field} frustumCulled={false} />;
}

// The build offers only <mesh>, to keep the first download small.
const Lines = extend(LineSegments);

export const SIDES: Plane[] = [0, 1, 2].flatMap((axis) => [0, 1].map((share) => ({ axis, share })));

/** The far sides of the domain, with the coarse grid on them if it is `lined`. */
export function Walls({ picture, space, lined }: Shown & { lined: boolean }) {
  const lines = coarseLines(picture.medium.sites);
  const far = SIDES.map((side) => Number(!space.faces(side))).join("");
  const geometry = useMemo(() => {
    const ends = SIDES.filter((_, k) => far[k] === "1").flatMap(({ axis, share }) =>
      across([0, 1, 2], axis).flatMap((d) =>
        (lined ? lines[d] : [0, 1]).flatMap((at) =>
          [0, 1].flatMap((end) => [end, end, end].with(axis, share).with(d, at)),
        ),
      ),
    );
    return new BufferGeometry().setAttribute("position", new BufferAttribute(Float32Array.from(ends), 3));
  }, [far, lines, lined]);
  useDisposal(geometry);
  const material = useMaterial(LINE_SHADERS, space, {}, seeThrough(true));
  return <Lines geometry={geometry} material={material} renderOrder={ORDER.walls} frustumCulled={false} />;
}
