// The shaders of a solid picture. Like the others they place their own vertices, which are shares of the domain's sides.

const placing = /* glsl */ `
  uniform mat4 projection;
  uniform vec3 extent;
  varying vec3 place, facing;

  void main() {
    place = position;
    facing = normal / extent;
    gl_Position = projection * vec4(position, 1.0);
  }
`;

/** A glassy surface is most opaque where it turns away from the eye, so that its outline shows and what it holds does too. */
export const SURFACE_SHADERS = {
  vertexShader: placing,
  fragmentShader: /* glsl */ `
    uniform vec3 colour, towards;
    uniform float opacity;
    varying vec3 facing;

    void main() {
      vec3 n = normalize(facing);
      n *= sign(dot(n, towards));
      vec3 light = normalize(towards + vec3(0.0, 0.9, 0.0));
      float shine = 0.25 * pow(max(dot(n, normalize(light + towards)), 0.0), 24.0);
      float edge = pow(1.0 - dot(n, towards), 2.0);
      gl_FragColor = vec4(colour * (0.6 + 0.45 * max(dot(n, light), 0.0)) + shine, min(1.0, opacity * (1.0 + 2.0 * edge)));
    }
  `,
};

export const LINE_SHADERS = {
  vertexShader: placing,
  fragmentShader: /* glsl */ `
    void main() { gl_FragColor = vec4(0.53, 0.56, 0.6, 0.35); }
  `,
};

/**
 * Emission and absorption along each ray (Max 1995), drawn on the far sides of the domain. A texel holds a place on the
 * colour bar, and how densely it glows.
 */
export const CLOUD_SHADERS = {
  vertexShader: placing,
  fragmentShader: /* glsl */ `
    uniform highp sampler3D cloud;
    uniform sampler2D palette;
    uniform vec3 eye, extent;
    uniform float samples;
    varying vec3 place;

    // A layer of the greatest density that is as thick as the domain lets through e to the minus this.
    const float DEPTH = 14.0;

    void main() {
      vec3 along = place - eye;
      vec3 entries = min(-eye / along, (1.0 - eye) / along);
      vec3 first = eye + max(entries.x, max(entries.y, entries.z)) * along;
      float way = length((place - first) * extent);
      float count = ceil(way * samples + 1e-3);
      vec4 seen = vec4(0.0);
      for (float n = 0.5; n < count && seen.a < 0.98; n++) {
        vec2 texel = textureLod(cloud, mix(first, place, n / count), 0.0).rg;
        float share = (1.0 - seen.a) * (1.0 - exp(-DEPTH * texel.g * texel.g * way / count));
        seen += share * vec4(textureLod(palette, vec2(texel.r, 0.5), 0.0).rgb, 1.0);
      }
      gl_FragColor = vec4(seen.rgb / max(seen.a, 1e-4), seen.a);
    }
  `,
};
