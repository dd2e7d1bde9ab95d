import { useEffect, useLayoutEffect, useMemo } from "react";
import { DoubleSide, Matrix4, PlaneGeometry, ShaderMaterial } from "three";
import type { Camera } from "../core/io/view";
import { fineCounts } from "../core/mesh/grid";
import type { Box, Point } from "../core/scene/figures";
import type { Picture } from "../store/pictures";
import { fragmentShader, vertexShader } from "./field-shader";
import { surfaceExtent, surfaceProjection } from "./framing";
import { paletteTexture, useRasterTexture } from "./textures";
import { pixelRatio } from "./viewports";

export interface FieldMeshProps {
  picture: Picture;
  /** The part of the domain that a flat view shows. */
  frame: Box;
  /** Given for a surface. */
  orbit?: { camera: Camera; pixels: Point };
  contours?: boolean;
  grid?: boolean;
  lineWidth?: number;
}

/** Colours are found per pixel, so a surface needs no more facets than this to look exact. */
const MOST_FACETS = 256;
/** They lie between the tenths of the range, and so off zero, where a flat region's noise would show. */
const CONTOURS = 10;

const NAMES = [
  "values",
  "medium",
  "palette",
  "box",
  "tiles",
  "fine",
  "side",
  "range",
  "logarithmic",
  "surface",
  "frame",
  "extent",
  "coarse",
  "ink",
  "contours",
  "lineWidth",
] as const;

function createMaterial(): ShaderMaterial {
  const uniforms = {
    ...Object.fromEntries(NAMES.map((name) => [name, { value: null }])),
    pixelRatio,
    projection: { value: new Matrix4() },
  };
  return new ShaderMaterial({ vertexShader, fragmentShader, uniforms, side: DoubleSide });
}

/** A field, flat or as a surface. Panning, orbiting and new values change uniforms, and never the geometry. */
export function FieldMesh({ picture, frame, orbit, contours, grid, lineWidth = 1 }: FieldMeshProps) {
  const { raster, logarithmic } = picture;
  const { size, coarse } = picture.grid;
  const fine = fineCounts(picture.grid);
  const [across, up] = fine.map((count) => (orbit ? Math.ceil(count / Math.ceil(count / MOST_FACETS)) : 1));
  const geometry = useMemo(() => new PlaneGeometry(1, 1, across, up), [across, up]);
  const material = useMemo(createMaterial, []);
  useEffect(() => () => geometry.dispose(), [geometry]);
  useEffect(() => () => material.dispose(), [material]);
  const [values, medium] = [useRasterTexture(raster), useRasterTexture(picture.medium)];

  useLayoutEffect(() => {
    const shares = (box: Box) => box.map((value, k) => value / size[k % 2]);
    const next: Record<(typeof NAMES)[number], unknown> = {
      values,
      medium,
      palette: paletteTexture(picture.palette),
      box: shares(raster.box),
      tiles: raster.tiles,
      fine,
      side: raster.side,
      range: picture.range.map((end) => (logarithmic ? Math.log2(end / raster.scale) : end / raster.scale)),
      logarithmic,
      surface: orbit !== undefined,
      frame: shares(frame),
      extent: surfaceExtent(size),
      coarse: grid ? coarse : [0, 0],
      contours: contours && raster.side > 1 && !logarithmic ? CONTOURS : 0,
      lineWidth,
      ink: picture.palette === "medium" || picture.palette === "signed" ? 0 : 1,
    };
    for (const name of NAMES) material.uniforms[name].value = next[name];
    if (orbit) surfaceProjection(size, orbit.pixels, orbit.camera, material.uniforms.projection.value);
  });

  return <mesh geometry={geometry} material={material} frustumCulled={false} />;
}
