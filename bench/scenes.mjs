// Seeded scenes for every family of methods on every problem that it solves.
// They say version 1, so that an older build gives their options the same meaning.

/** Coarse cells a side, and fine cells along each of them. Voxels take half as many of both. */
export const SIZES = { small: [6, 6], large: [16, 8] };

export function randomFrom(seed) {
  let state = (seed * 7919 + 13) % 2147483647;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Channels and inclusions in a background that makes no two coarse cells alike, since equal cells share their work. */
function drawn(random, fine, dimension) {
  const point = () => Array.from({ length: dimension }, () => 0.08 + 0.84 * random());
  const wave = () =>
    ["x", "y", "z"]
      .slice(0, dimension)
      .map((axis) => `${(3 + 9 * random()).toFixed(2)}*${axis}`)
      .join(" + ");
  const shapes = [0, 1, 2].flatMap(() => [
    { type: "channel", points: [point(), point()], width: Math.max(0.025, 2 / fine) },
    { type: dimension === 3 ? "sphere" : "circle", center: point(), radius: 0.04 + 0.04 * random() },
  ]);
  return {
    background: `2 + sin(${wave()}) * cos(${wave()})`,
    features: shapes.map((shape) => ({ shape, value: 1000 })),
  };
}

const noisy = (seed, fine) => ({
  noise: { type: "ellipse", radii: [0.2, 0.04], cells: [fine, fine], sigma: 1.5, seed },
});

/** About one disc to two coarse cells. */
const discs = (random, coarse) =>
  Array.from({ length: Math.round(coarse ** 2 / 2) }, () => ({
    type: "circle",
    center: [0.04 + 0.92 * random(), 0.04 + 0.92 * random()],
    radius: (0.12 + 0.1 * random()) / coarse,
  }));

const SCALAR = ["fine", "fem", "msfem", "gmsfem", "cem", "lod"];
const diffusion = { type: "diffusion" };
const dye = { type: "transport", diffusivity: 0.3, inflow: 0, initial: "exp(-40*((x-0.3)^2+(y-0.5)^2))" };

/** Each problem with its methods. `medium` is "drawn" unless it says "noise" or "holes". */
const PROBLEMS = {
  diffusion: { problem: diffusion, methods: [...SCALAR, "upscaling", "homogenization"] },
  noise: { problem: diffusion, medium: "noise", methods: [...SCALAR, "adaptive"] },
  holes: { problem: diffusion, medium: "holes", methods: ["fine", "msfem", "gmsfem", "cem"] },
  fitted: { problem: diffusion, cells: "fitted", methods: ["fine", "msfem", "gmsfem", "cem"] },
  voxels: { problem: diffusion, dimension: 3, methods: [...SCALAR, "upscaling"] },
  heat: { problem: { ...diffusion, transient: true }, medium: "noise", methods: [...SCALAR, "spacetime"] },
  advection: { problem: { type: "advection-diffusion" }, methods: ["fine", "fem", "msfem"] },
  elasticity: { problem: { type: "elasticity" }, methods: ["fine", "fem", "gmsfem", "cem"] },
  thermoelasticity: { problem: { type: "thermoelasticity", steps: 4 }, methods: ["fine", "fem", "gmsfem", "cem"] },
  continua: { problem: { type: "dual-continuum" }, methods: ["fine", "fem", "cem"] },
  waves: { problem: { type: "helmholtz" }, medium: "noise", methods: ["fine", "fem", "cem"] },
  stokes: { problem: { type: "stokes" }, medium: "holes", methods: ["fine", "stokes-cr", "stokes-gmsfem"] },
  tracer: {
    problem: { type: "transport" },
    medium: "noise",
    methods: ["fine", "coarse-transport", "msfvem", "spacetime-transport"],
  },
  dye: { problem: dye, medium: "noise", methods: ["fine", "coarse-transport", "msfvem", "mixed-transport"] },
  flood: { problem: { type: "two-phase" }, medium: "noise", methods: ["fine", "coarse-transport", "msfvem"] },
};

/** The names of the scenes, such as "waves/cem". */
export const FAMILIES = Object.entries(PROBLEMS).flatMap(([name, { methods }]) =>
  methods.map((type) => `${name}/${type}`),
);

export function seededScene(family, size, seed) {
  const [name, type] = family.split("/");
  const { problem, medium, cells, dimension = 2 } = PROBLEMS[name];
  const [coarse, refine] = size.map((count) => (dimension === 3 ? count / 2 : count));
  const [random, fine] = [randomFrom(seed), coarse * refine];
  return {
    version: 1,
    mesh: { coarse: Array(dimension).fill(coarse), refine, cells },
    ...(medium === "holes"
      ? { perforations: discs(random, coarse) }
      : { medium: medium === "noise" ? noisy(seed, fine) : drawn(random, fine, dimension) }),
    problem,
    method: { type },
  };
}
