import { useLayoutEffect, useMemo } from "react";
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  InstancedBufferGeometry,
  Matrix4,
  ShaderMaterial,
  Sphere,
} from "three";
import { trianglesWithin } from "../core/display/drawn-mesh";
import type { Camera } from "../core/io/view";
import type { Box, Point } from "../core/scene/figures";
import type { Picture } from "../store/pictures/pictures";
import { DEFORMED_TILE_SHADERS, MESH_SHADERS, TILE_SHADERS } from "./field-shader";
import { surfaceExtent, surfaceProjection } from "./framing";
import { inkOf } from "./palettes";
import { paletteTexture, setUniforms, useDisposal, useFloatTexture } from "./textures";
import { pixelRatio, waveTurn } from "./Viewport";
import { middlesOf } from "./warp";

/**
 * The unit square in tiles that share no vertices, so that a surface can open where a field jumps.
 * `inward` points from a tile's outline into it, and is zero elsewhere.
 */
function tileFacets(across: number, up: number, facets: number): BufferGeometry {
  const side = facets + 1;
  const [columns, rows] = [across * side, up * side];
  const [position, inward] = [new Float32Array(3 * columns * rows), new Float32Array(2 * columns * rows)];
  const index = new Uint32Array(6 * across * up * facets ** 2);
  const along = (k: number, tiles: number) => (Math.floor(k / side) + (k % side) / facets) / tiles;
  const turn = (k: number) => Number(k % side === 0) - Number(k % side === facets);
  for (let j = 0, k = 0, next = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++, k++) {
      position.set([along(i, across), along(j, up)], 3 * k);
      inward.set([turn(i), turn(j)], 2 * k);
      if (i % side < facets && j % side < facets)
        index.set([k, k + 1, k + columns + 1, k, k + columns + 1, k + columns], 6 * next++);
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(position, 3))
    .setAttribute("inward", new BufferAttribute(inward, 2))
    .setIndex(new BufferAttribute(index, 1));
}

interface FieldMeshProps {
  picture: Picture;
  /** What a flat view shows, in shares of the domain's sides. */
  frame: Box;
  /** Its size on the page, which a surface and a deformed body need. */
  pixels?: Point;
  /** Given for a surface. */
  orbit?: Camera;
  /** Given for a cut plane in space: the projection of the frame, how opaque it is, and when it is drawn if it is not. */
  placed?: { projection: Matrix4; opacity: number; order: number };
  contours?: boolean;
  grid?: boolean;
  fineMesh?: boolean;
  lineWidth?: number;
  /** A real part follows the clock of the waves. */
  timed?: boolean;
}

/** Colours of tiles are found per pixel, so their surface needs no more facets than this to look exact. */
const MOST_FACETS = 256;
/** Contours lie between the tenths of the range, and so off zero, where a flat region's noise would show. */
const CONTOURS = 10;
const WHOLE: Box = [0, 0, 1, 1];

const createMaterial = (shaders: typeof TILE_SHADERS) =>
  new ShaderMaterial({
    ...shaders,
    uniforms: { pixelRatio, turn: waveTurn, projection: { value: new Matrix4() } },
    side: DoubleSide,
    forceSinglePass: true,
  });

function shiftUniforms({ deformation, grid: { size, fine } }: Picture) {
  const { x, y, factor = 0 } = deformation ?? {};
  return {
    deformed: deformation !== undefined,
    shiftScale: [x, y].map((component, d) => (factor * (component?.scale ?? 0)) / size[d]),
    shiftSpan: x?.span ?? [0, 0],
    shiftCells: (x?.box ?? WHOLE).map((share, k) => Math.round(share * fine[k % 2])),
    refine: (x?.side ?? 2) - 1,
  };
}

/** A field, flat or as a surface. Panning, orbiting and new values change uniforms, and never the geometry. */
export function FieldMesh(props: FieldMeshProps) {
  const {
    picture,
    frame,
    pixels = [1, 1],
    orbit,
    placed,
    contours,
    grid,
    fineMesh,
    lineWidth = 1,
    timed = false,
  } = props;
  const { raster, logarithmic, deformation, apart = false } = picture;
  const [waving, phase] = [timed && picture.part === "real", picture.part === "phase"];
  const imaginary = ((waving || phase) && picture.vector?.parts?.y) || raster;
  const moved = deformation !== undefined || apart;
  const { size, coarse, fine } = picture.grid;
  const { mesh } = picture.medium;
  const meshed = mesh !== undefined;
  const shaders = meshed ? MESH_SHADERS : moved ? DEFORMED_TILE_SHADERS : TILE_SHADERS;
  const bare = shaders !== TILE_SHADERS;
  const tiled = orbit && !meshed;
  const [across, up] = tiled ? coarse : [1, 1];
  const facets = tiled ? Math.ceil(fine[0] / coarse[0] / Math.ceil(Math.max(...fine) / MOST_FACETS)) : 1;
  const geometry = useMemo(
    () =>
      Object.assign(bare ? new InstancedBufferGeometry() : tileFacets(across, up, facets), {
        boundingSphere: new Sphere(),
      }),
    [bare, across, up, facets],
  );
  const material = useMemo(() => createMaterial(shaders), [shaders]);
  useDisposal(geometry);
  useDisposal(material);
  const textures = {
    values: useFloatTexture(raster.values),
    imaginary: useFloatTexture(imaginary.values),
    middles: useFloatTexture((apart && middlesOf(picture.medium)) || raster.values),
    medium: useFloatTexture(picture.medium.values),
    points: useFloatTexture(mesh?.points ?? raster.values),
    triangles: useFloatTexture(mesh?.triangles ?? raster.values),
    shiftX: useFloatTexture(deformation?.x.values ?? raster.values),
    shiftY: useFloatTexture(deformation?.y.values ?? raster.values),
  };

  useLayoutEffect(() => {
    const smooth = raster.side > 1 && !logarithmic && picture.palette !== "medium" && !phase;
    const scale = phase ? 1 : raster.scale;
    const next = {
      ...textures,
      ...shiftUniforms(picture),
      palette: paletteTexture(picture.palette),
      box: raster.box,
      tiles: raster.tiles,
      span: raster.span,
      fine,
      side: raster.side,
      range: picture.range.map((end) => (logarithmic ? Math.log2(end / scale) : end / scale)),
      imaginaryScale: imaginary.scale / raster.scale,
      waving,
      phase,
      apart,
      logarithmic,
      surface: orbit !== undefined,
      placed: placed !== undefined,
      opacity: placed?.opacity ?? 1,
      frame,
      pixel: pixels.map((count) => 1 / count),
      extent: surfaceExtent(size),
      coarse,
      coarseLines: grid && !apart ? 1 : 0,
      fineLines: fineMesh ? 1 : 0,
      contours: contours && smooth && !picture.arrows && !picture.streamlines ? CONTOURS : 0,
      lineWidth,
      ink: inkOf(picture.palette),
    };
    setUniforms(material, next);
    material.setValues({ transparent: next.opacity < 1, depthWrite: next.opacity === 1 });
    if (placed) material.uniforms.projection.value.copy(placed.projection);
    if (orbit) surfaceProjection(size, pixels, orbit, material.uniforms.projection.value);
    if (geometry instanceof InstancedBufferGeometry) geometry.instanceCount = deformation && !apart ? 2 : 1;
    if (mesh) {
      const [first, count] = trianglesWithin(mesh, orbit || deformation ? WHOLE : frame);
      geometry.setDrawRange(3 * first, 3 * count);
    } else if (moved) geometry.setDrawRange(0, 6 * fine[0] * fine[1]);
  });

  return (
    <mesh
      geometry={geometry}
      material={material}
      frustumCulled={false}
      renderOrder={placed?.order ?? 0}
      userData={{ waving }}
    />
  );
}
