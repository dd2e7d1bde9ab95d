// Places are shares of the domain's sides. `valueAt` mirrors `sampleRaster`, which reads values under the pointer.
import { ABSENT, TEXTURE_WIDTH } from "../core/study/raster";

const shared = /* glsl */ `
  uniform highp sampler2D values, medium;
  uniform vec4 box;
  uniform ivec2 tiles, fine;
  uniform int side;
  uniform vec2 range;
  uniform bool logarithmic, surface;
  varying vec2 place;
  varying vec3 world;

  float entry(highp sampler2D source, int k) {
    return texelFetch(source, ivec2(k % ${TEXTURE_WIDTH}, k / ${TEXTURE_WIDTH}), 0).r;
  }

  bool absent(float value) { return value < ${(ABSENT / 2).toExponential()}; }

  bool solid(vec2 p) {
    if (min(p.x, p.y) < 0.0 || max(p.x, p.y) > 1.0) return false;
    ivec2 cell = min(ivec2(p * vec2(fine)), fine - 1);
    return !absent(entry(medium, cell.y * fine.x + cell.x));
  }

  float valueAt(vec2 p) {
    vec2 s = (p - box.xy) / (box.zw - box.xy);
    if (min(s.x, s.y) < 0.0 || max(s.x, s.y) > 1.0) return 0.0;
    ivec2 tile = min(ivec2(s * vec2(tiles)), tiles - 1);
    int start = (tile.y * tiles.x + tile.x) * side * side;
    if (side == 1) return entry(values, start);
    vec2 q = (s * vec2(tiles) - vec2(tile)) * float(side - 1);
    ivec2 node = min(ivec2(q), side - 2);
    vec2 f = q - vec2(node);
    int k = start + node.y * side + node.x;
    return mix(mix(entry(values, k), entry(values, k + 1), f.x), mix(entry(values, k + side), entry(values, k + side + 1), f.x), f.y);
  }

  float level(float value) {
    return ((logarithmic ? log2(max(abs(value), 1e-30)) : value) - range.x) / (range.y - range.x);
  }
`;

export const vertexShader = /* glsl */ `
  ${shared}
  uniform vec4 frame;
  uniform mat4 projection;
  uniform vec3 extent;

  // A vertex takes its height from a solid cell beside it, since nodes in holes have none.
  float heightAt(vec2 p) {
    for (int k = 0; k < 4; k++) {
      vec2 corner = (vec2(k & 1, k >> 1) - 0.5) / vec2(fine);
      if (solid(p + corner)) return clamp(level(valueAt(p + 0.02 * corner)), 0.0, 1.0);
    }
    return clamp(level(0.0), 0.0, 1.0);
  }

  void main() {
    place = surface ? uv : mix(frame.xy, frame.zw, uv);
    world = surface ? (vec3(uv, heightAt(uv)) - 0.5) * extent : vec3(0.0);
    gl_Position = surface ? projection * vec4(world, 1.0) : vec4(2.0 * uv - 1.0, 0.0, 1.0);
  }
`;

export const fragmentShader = /* glsl */ `
  ${shared}
  uniform sampler2D palette;
  uniform vec2 coarse;
  uniform float ink, contours, pixelRatio, lineWidth;

  bool hole(vec2 p) { return !solid(clamp(p, 0.0, 1.0)); }

  // How much of this pixel a line at each whole t covers. Lines too dense to tell apart fade out.
  float lines(float t) {
    float slope = length(vec2(dFdx(t), dFdy(t)));
    float away = abs(t - round(t)) / max(slope, 1e-20);
    float cover = clamp(0.5 * lineWidth * pixelRatio + 0.5 - away, 0.0, 1.0);
    return slope < 1e-5 ? 0.0 : cover * (1.0 - smoothstep(0.15, 0.4, slope * pixelRatio));
  }

  void main() {
    float value = valueAt(place);
    float t = level(value);
    float contour = t > 0.001 && t < 0.999 ? 0.42 : 0.0;
    contour *= lines(t * contours + 0.5);
    float grid = (0.16 + 0.12 * ink) * max(lines(place.x * coarse.x), lines(place.y * coarse.y));
    vec3 normal = cross(dFdx(world), dFdy(world));
    vec2 pixel = fwidth(place);
    if (!solid(place)) discard;

    vec3 colour = absent(value) ? vec3(0.75) : texture2D(palette, vec2(t, 0.5)).rgb;
    colour = mix(colour, vec3(ink), max(contour, grid));
    // A dark edge shows a hole even where the field beside it is as pale as the page.
    vec2 reach = lineWidth * pixelRatio * pixel;
    if (!surface && (hole(place + vec2(reach.x, 0.0)) || hole(place - vec2(reach.x, 0.0)) || hole(place + vec2(0.0, reach.y)) || hole(place - vec2(0.0, reach.y)))) colour *= 0.6;
    if (surface) colour *= 0.62 + 0.38 * abs(dot(normalize(normal), normalize(vec3(-0.35, -0.45, 0.82))));
    gl_FragColor = vec4(colour, 1.0);
  }
`;
