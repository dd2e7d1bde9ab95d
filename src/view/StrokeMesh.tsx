import { rgb } from "d3-color";
import { useLayoutEffect, useMemo } from "react";
import { BufferAttribute, BufferGeometry, DoubleSide, ShaderMaterial } from "three";
import type { Point } from "../core/scene/figures";
import type { Stroke } from "./chart";
import { useDisposal } from "./textures";
import { pixelRatio } from "./Viewport";

// Each stroke is a rectangle, inside which the distance to its segment gives a smooth edge.
const vertexShader = /* glsl */ `
  uniform vec2 pixels;
  attribute vec4 ends, tint;
  attribute vec2 radii;
  varying vec4 segment, colour;
  varying vec2 point, edges;
  void main() {
    segment = ends; colour = tint; edges = radii; point = position.xy;
    gl_Position = vec4(vec2(2.0, -2.0) * (point / pixels - 0.5), 0.0, 1.0);
  }
`;

const fragmentShader = /* glsl */ `
  uniform float pixelRatio;
  varying vec4 segment, colour;
  varying vec2 point, edges;
  void main() {
    vec2 along = segment.zw - segment.xy;
    float away = length(point - segment.xy - along * clamp(dot(point - segment.xy, along) / max(dot(along, along), 1e-9), 0.0, 1.0));
    float inside = edges.y > 0.0 ? min(edges.x - away, away - edges.y) : edges.x - away;
    gl_FragColor = vec4(colour.rgb, colour.a * clamp(inside * pixelRatio + 0.5, 0.0, 1.0));
  }
`;

function geometryOf(strokes: Stroke[]): BufferGeometry {
  const geometry = new BufferGeometry();
  const perCorner = (name: string, size: number, values: (stroke: Stroke, corner: number) => number[]) =>
    geometry.setAttribute(
      name,
      new BufferAttribute(
        Float32Array.from(strokes.flatMap((stroke) => [0, 1, 2, 3].flatMap((corner) => values(stroke, corner)))),
        size,
      ),
    );
  perCorner("position", 3, ({ from, to, width }, corner) => [
    ...[0, 1].map((d) =>
      (corner >> d) & 1 ? Math.max(from[d], to[d]) + width / 2 + 1 : Math.min(from[d], to[d]) - width / 2 - 1,
    ),
    0,
  ]);
  perCorner("ends", 4, ({ from, to }) => [...from, ...to]);
  perCorner("radii", 2, ({ width, hollow = 0 }) => [width / 2, hollow / 2]);
  perCorner("tint", 4, ({ colour }) => {
    const { r, g, b, opacity } = rgb(colour);
    return [r / 255, g / 255, b / 255, opacity];
  });
  return geometry.setIndex(strokes.flatMap((_, k) => [0, 1, 2, 2, 1, 3].map((corner) => 4 * k + corner)));
}

export function StrokeMesh({ strokes, pixels }: { strokes: Stroke[]; pixels: Point }) {
  const geometry = useMemo(() => geometryOf(strokes), [strokes]);
  const material = useMemo(
    () =>
      new ShaderMaterial({
        vertexShader,
        fragmentShader,
        uniforms: { pixelRatio, pixels: { value: [1, 1] } },
        transparent: true,
        depthTest: false,
        side: DoubleSide,
      }),
    [],
  );
  useDisposal(geometry);
  useDisposal(material);
  useLayoutEffect(() => {
    material.uniforms.pixels.value = pixels;
  });
  return <mesh geometry={geometry} material={material} frustumCulled={false} />;
}
