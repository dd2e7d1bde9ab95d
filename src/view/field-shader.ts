// A field is drawn from tiles or from a mesh, and coloured alike. Places are shares of the domain's sides.
// Both ways of finding a value mirror `sampleRaster`, which reads values under the pointer.
import { SIDES, STRIDE, TEXTURE_WIDTH } from "../core/display/drawn-mesh";
import { ABSENT } from "../core/display/raster";

/** The share of its size to which a coarse cell shrinks when cells are pulled apart. */
export const SHRUNK = 0.86;

const shared = /* glsl */ `
  uniform highp sampler2D values, imaginary;
  // For a wave: the cosine and sine of ωt, and the imaginary part's scale over the real part's.
  uniform vec2 turn;
  uniform float imaginaryScale;
  uniform bool waving, phase, apart;
  uniform int side;
  uniform vec2 range;
  uniform bool logarithmic, surface, deformed;
  varying vec3 world;

  // The width is a power of two. Software graphics is slow at dividing integers.
  float entry(highp sampler2D source, int k) {
    return texelFetch(source, ivec2(k & ${TEXTURE_WIDTH - 1}, k >> ${Math.log2(TEXTURE_WIDTH)}), 0).r;
  }

  bool absent(float value) { return value < ${(ABSENT / 2).toExponential()}; }

  vec2 pairAt(int k) { return vec2(entry(values, k), waving || phase ? imaginaryScale * entry(imaginary, k) : 0.0); }

  float shown(vec2 u) {
    if (phase) return u == vec2(0.0) ? ${ABSENT.toExponential()} : atan(u.y, u.x);
    return waving ? dot(u, turn) : u.x;
  }

  float level(float value) {
    return ((logarithmic ? log2(max(abs(value), 1e-30)) : value) - range.x) / (range.y - range.x);
  }
`;

const placing = /* glsl */ `
  uniform vec4 frame;
  uniform mat4 projection;
  uniform vec3 extent;
  uniform vec2 pixel;
  uniform bool placed;

  void put(vec2 p, float height) {
    world = (vec3(p, clamp(height, 0.0, 1.0)) - 0.5) * extent;
    vec2 inFrame = (p - frame.xy) / (frame.zw - frame.xy);
    gl_Position = surface ? projection * vec4(world, 1.0) : placed ? projection * vec4(inFrame, 0.0, 1.0) : vec4(2.0 * inFrame - 1.0, 0.0, 1.0);
    // A second copy, behind and a pixel aside, fills the cracks that would show as specks where a field jumps slightly.
    if (gl_InstanceID == 1) gl_Position.xyz += vec3(vec2(2.2, 1.3) * pixel, 0.5);
  }
`;

const shifting = /* glsl */ `
  uniform highp sampler2D shiftX, shiftY;
  uniform vec2 shiftScale;

  vec2 shift(int k) { return shiftScale * vec2(entry(shiftX, k), entry(shiftY, k)); }

  vec2 pulled(vec2 p, vec2 middle) { return apart ? mix(middle, p, ${SHRUNK}) : p; }
`;

const colouring = /* glsl */ `
  uniform sampler2D palette;
  uniform float opacity, ink, contours, pixelRatio, lineWidth, coarseLines, fineLines;

  float slopeOf(float t) { return length(vec2(dFdx(t), dFdy(t))); }

  // How much of this pixel a line covers that is this far away in t.
  float cover(float away, float slope) { return clamp(0.5 * lineWidth * pixelRatio + 0.5 - away / max(slope, 1e-20), 0.0, 1.0); }

  // Lines too dense to tell apart fade out.
  float fade(float slope, float from) { return slope < 1e-5 ? 0.0 : 1.0 - smoothstep(from, from + 0.25, slope * pixelRatio); }

  float lines(float t, float from) {
    float slope = slopeOf(t);
    return cover(abs(t - round(t)), slope) * fade(slope, from);
  }

  // A dark rim shows a hole even where the field beside it is as pale as the page.
  vec4 paint(float value, float coarseLine, float fineLine, float rim) {
    float t = level(value);
    float contour = (t > 0.001 && t < 0.999 ? 0.42 : 0.0) * lines(t * contours + 0.5, 0.15);
    vec3 normal = cross(dFdx(world), dFdy(world));
    vec3 colour = absent(value) ? vec3(0.75) : texture2D(palette, vec2(t, 0.5)).rgb;
    // Mid-grey shows on both ends of a palette, and draws no false contour where an ink would switch.
    colour = mix(colour, vec3(0.45), 0.55 * fineLines * fineLine);
    colour = mix(colour, vec3(ink), max(contour, (0.16 + 0.12 * ink) * coarseLines * coarseLine));
    colour *= surface ? 0.62 + 0.38 * abs(dot(normalize(normal), normalize(vec3(-0.35, -0.45, 0.82)))) : 1.0 - 0.4 * rim;
    return vec4(colour, opacity);
  }
`;

const tiles = /* glsl */ `
  uniform highp sampler2D medium;
  uniform vec4 box;
  uniform ivec2 tiles, fine;
  varying vec2 place;

  bool solid(vec2 p) {
    if (min(p.x, p.y) < 0.0 || max(p.x, p.y) > 1.0) return false;
    ivec2 cell = min(ivec2(p * vec2(fine)), fine - 1);
    return !absent(entry(medium, cell.y * fine.x + cell.x));
  }

  float valueAt(vec2 p) {
    vec2 s = (p - box.xy) / (box.zw - box.xy);
    if (min(s.x, s.y) < 0.0 || max(s.x, s.y) > 1.0) return shown(vec2(0.0));
    ivec2 tile = min(ivec2(s * vec2(tiles)), tiles - 1);
    int start = (tile.y * tiles.x + tile.x) * side * side;
    if (side == 1) return entry(values, start);
    vec2 q = (s * vec2(tiles) - vec2(tile)) * float(side - 1);
    ivec2 node = min(ivec2(q), side - 2);
    vec2 f = q - vec2(node);
    int k = start + node.y * side + node.x;
    return shown(mix(mix(pairAt(k), pairAt(k + 1), f.x), mix(pairAt(k + side), pairAt(k + side + 1), f.x), f.y));
  }
`;

/** On a plane that fills the view, or a grid of facets for a surface. */
export const TILE_SHADERS = {
  vertexShader: /* glsl */ `
    ${shared} ${placing} ${tiles}

    attribute vec2 inward;

    // A vertex takes its height from a solid cell of its own tile, since nodes in holes have none and tiles may jump.
    float heightAt(vec2 p) {
      for (int k = 0; k < 4; k++) {
        vec2 corner = (vec2(k & 1, k >> 1) - 0.5) / vec2(fine);
        if (min(corner.x * inward.x, corner.y * inward.y) >= 0.0 && solid(p + corner)) return level(valueAt(p + 0.004 * corner));
      }
      return level(0.0);
    }

    void main() {
      place = surface ? position.xy : mix(frame.xy, frame.zw, position.xy);
      put(place, surface ? heightAt(place) : 0.0);
    }
  `,
  fragmentShader: /* glsl */ `
    ${shared} ${colouring} ${tiles}
    uniform vec2 coarse;

    bool hole(vec2 p) { return !solid(clamp(p, 0.0, 1.0)); }
    float grid(vec2 counts, float from) { return max(lines(place.x * counts.x, from), lines(place.y * counts.y, from)); }

    void main() {
      vec2 reach = lineWidth * pixelRatio * fwidth(place);
      bool rim = !surface && (hole(place + vec2(reach.x, 0.0)) || hole(place - vec2(reach.x, 0.0)) || hole(place + vec2(0.0, reach.y)) || hole(place - vec2(0.0, reach.y)));
      gl_FragColor = paint(valueAt(place), grid(coarse, 0.15), fineLines > 0.0 ? grid(vec2(fine), 0.4) : 0.0, float(rim));
      if (!solid(place)) discard;
    }
  `,
};

/** Two triangles per fine cell, whose vertices have no attributes. Each moves with its own tile, so that jumps open. */
export const DEFORMED_TILE_SHADERS = {
  vertexShader: /* glsl */ `
    ${shared} ${placing} ${tiles} ${shifting}
    uniform ivec4 shiftCells;
    uniform int refine;
    uniform vec2 coarse;

    void main() {
      int number = gl_VertexID / 6, k = gl_VertexID % 6;
      ivec2 cell = ivec2(number % fine.x, number / fine.x), corner = ivec2(k == 1 || k == 2 || k == 4, k == 2 || k > 3);
      place = vec2(cell + corner) / vec2(fine);
      vec2 moved = pulled(place, (floor((vec2(cell) + 0.5) / vec2(fine) * coarse) + 0.5) / coarse);
      if (deformed && all(greaterThanEqual(cell, shiftCells.xy)) && all(lessThan(cell, shiftCells.zw))) {
        ivec2 own = cell - shiftCells.xy, tile = own / refine, node = own % refine + corner;
        int across = (shiftCells.z - shiftCells.x) / refine;
        moved += shift(((tile.y * across + tile.x) * (refine + 1) + node.y) * (refine + 1) + node.x);
      }
      // The second copy must not stick out of the body.
      bool inner = solid((vec2(cell) + vec2(1.5, 0.5)) / vec2(fine)) && solid((vec2(cell) + vec2(0.5, 1.5)) / vec2(fine));
      put(absent(entry(medium, number)) || (gl_InstanceID == 1 && !inner) ? vec2(0.0) : moved, 0.0);
    }
  `,
  fragmentShader: TILE_SHADERS.fragmentShader,
};

const mesh = /* glsl */ `
  varying vec2 value;
  varying vec3 weights;
  flat varying ivec3 sides;
`;

/** Vertices have no attributes: each looks itself up in the drawn mesh's tables. */
export const MESH_SHADERS = {
  vertexShader: /* glsl */ `
    ${shared} ${placing} ${mesh} ${shifting}
    uniform highp sampler2D points, triangles, middles;
    uniform ivec2 span, shiftSpan;

    void main() {
      int first = ${STRIDE} * (gl_VertexID / 3), corner = gl_VertexID % 3;
      int node = int(entry(triangles, first + corner)), bits = int(entry(triangles, first + 4));
      int k = side == 1 ? int(entry(triangles, first + 3)) : node;
      value = k >= span.x && k < span.y ? pairAt(k - span.x) : vec2(0.0);
      weights = vec3(corner == 0, corner == 1, corner == 2);
      sides = ivec3(bits, bits >> 2, bits >> 4) & 3;
      vec2 moved = deformed && node >= shiftSpan.x && node < shiftSpan.y ? shift(node - shiftSpan.x) : vec2(0.0);
      vec2 middle = apart ? vec2(entry(middles, 2 * node), entry(middles, 2 * node + 1)) : vec2(0.0);
      put(pulled(vec2(entry(points, 2 * node), entry(points, 2 * node + 1)), middle) + moved, level(shown(value)));
      if (gl_InstanceID == 1 && any(equal(sides, ivec3(${SIDES.rim})))) gl_Position.xy = vec2(0.0);
    }
  `,
  fragmentShader: /* glsl */ `
    ${shared} ${colouring} ${mesh}

    void main() {
      vec3 slopes = vec3(slopeOf(weights.x), slopeOf(weights.y), slopeOf(weights.z));
      vec4 found = vec4(0.0);
      for (int k = 0; k < 3; k++) found = max(found, vec4(equal(ivec4(sides[k]), ivec4(0, 1, 2, 3))) * cover(weights[k], slopes[k]));
      float fineLine = found[${SIDES.fine}] + found[${SIDES.coarse}];
      // Flat pictures at rest have their coarse edges drawn over them, which works however small the triangles are.
      gl_FragColor = paint(shown(value), surface || deformed ? found[${SIDES.coarse}] : 0.0, min(fineLine, 1.0) * fade(min(slopes.x, min(slopes.y, slopes.z)), 0.4), found[${SIDES.rim}]);
    }
  `,
};
