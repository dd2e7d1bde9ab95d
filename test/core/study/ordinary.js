// Seeded ordinary scenes for every problem, which can be written in other units, moved, mirrored and raised.
import { seededRandom } from "../../../src/core/linalg/random";
import { choicesFor, methodOf, objectionTo } from "../../../src/core/study/catalogue/choices";
import { loadScene } from "../../../src/core/study/scene/load";

const AS_DRAWN = { length: 1, kappa: 1, data: 1, origin: [0, 0], mirrored: false, level: 0, contrast: 300 };

/** The words in which a problem is written, for one choice of units. `s` and `t` run from 0 to 1 across the domain. */
function termsOf(seed, change) {
  const { length: L, kappa: K, data: D, origin, mirrored, level, contrast } = { ...AS_DRAWN, ...change };
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const share = `((x - ${origin[0]})/${L})`;
  const [s, t] = [mirrored ? `(1 - ${share})` : share, `((y - ${origin[1]})/${L})`];
  const place = (a, b) => [origin[0] + L * (mirrored ? 1 - a : a), origin[1] + L * b];
  const [near, far] = mirrored ? ["right", "left"] : ["left", "right"];
  const smooth = `(2 + sin(${between(4, 9)}*${s} + ${between(0, 6)})*cos(${between(4, 9)}*${t} + ${between(2, 4)}*${s}))`;
  const channel = {
    type: "channel",
    points: [place(0.14, between(0.66, 0.8)), place(0.87, between(0.55, 0.8))],
    width: 0.11 * L,
  };
  const hole = { type: "circle", center: place(between(0.46, 0.54), between(0.16, 0.18)), radius: 0.09 * L };
  return { L, K, D, origin, level, contrast, s, t, near, far, smooth, channel, hole, flip: mirrored ? -1 : 1 };
}

/** A drop across the domain, with a Robin side, a flux and a hole. */
const heatBoundary = ({ L, K, D, level, t, near, far }) => ({
  [near]: { dirichlet: `${D}*(${level} + 1 + 0.3*${t})` },
  [far]: { dirichlet: D * level },
  top: { robin: { alpha: (4 * K) / L, value: ((4 * K) / L) * D * (level + 0.5) } },
  bottom: { neumann: (0.2 * K * D) / L },
  perforations: { neumann: 0 },
});

/** A clamp and a roller, both moved by a rigid motion of the size `level`. `U` is the unit of displacement. */
function supports({ L, K, level, s, t, near, far, flip }, U) {
  const motion = [`${flip * U}*${level}*(1 - 0.7*${t})`, `${U}*${level}*(0.7*${s} - 0.4)`];
  return {
    [near]: { dirichlet: [motion[0], `${motion[1]} + ${0.05 * U}*${t}^2`] },
    [far]: { traction: [(flip * 0.3 * K * U) / L, (-0.1 * K * U) / L] },
    bottom: { roller: `-(${motion[1]})` },
  };
}

const heat = (terms) => ({ source: (2 * terms.K * terms.D) / terms.L ** 2, boundary: heatBoundary(terms) });
const inTime = ({ L, K, D, level, s }) => ({
  endTime: (0.02 * L ** 2) / K,
  steps: 4,
  initial: `${D}*(${level} + 0.4*${s})`,
});
const flood = ({ near, far }) => ({ inlet: near, outlet: far, endTime: 0.4, steps: 4 });

/** The rest of a scene of 8³ voxels. `r` runs from 0 to 1 along z. */
function voxels({ L, K, origin, smooth, contrast, channel, hole }) {
  const back = origin[0] - origin[1];
  const r = `((z - ${back})/${L})`;
  const points = channel.points.map((point, k) => [...point, back + L * [0.31, 0.72][k]]);
  return {
    domain: { origin: [...origin, back], size: [L, L, L] },
    mesh: { coarse: [2, 2, 2], refine: 4 },
    medium: {
      background: `${K}*(${smooth} + sin(5*${r})^2)`,
      features: [{ shape: { ...channel, points, width: 0.23 * L }, value: `${K * contrast}*mu` }],
    },
    perforations: [{ type: "sphere", center: [...hole.center, back + 0.67 * L], radius: 0.14 * L }],
  };
}

const heatInVoxels = (terms) => ({
  ...heat(terms),
  boundary: { ...heatBoundary(terms), back: { neumann: 0 }, front: { neumann: (-0.3 * terms.K * terms.D) / terms.L } },
});

/** For each kind of problem, its part of the scene. */
export const KINDS = {
  diffusion: (terms) => ({ problem: { type: "diffusion", ...heat(terms) } }),
  "diffusion with data on a hole": (terms) => {
    const { L, K, D, level } = terms;
    const perforations = { robin: { alpha: (30 * K) / L, value: ((30 * K) / L) * D * (level + 2) } };
    return { problem: { type: "diffusion", ...heat(terms), boundary: { ...heatBoundary(terms), perforations } } };
  },
  "diffusion in time": (terms) => ({
    problem: { type: "diffusion", ...heat(terms), transient: true, ...inTime(terms) },
  }),
  "diffusion on voxels": (terms) => ({ ...voxels(terms), problem: { type: "diffusion", ...heatInVoxels(terms) } }),
  "diffusion on voxels in time": (terms) => ({
    ...voxels(terms),
    problem: { type: "diffusion", ...heatInVoxels(terms), transient: true, ...inTime(terms) },
  }),
  "elasticity on voxels": (terms) => {
    const { L, K, D, near, far, flip } = terms;
    const { dirichlet } = supports(terms, D)[near];
    const boundary = {
      [near]: { dirichlet: [...dirichlet, 0] },
      [far]: { traction: [(flip * K * D) / L, 0, (0.2 * K * D) / L] },
    };
    return {
      ...voxels(terms),
      // With three components, the snapshots of 8³ voxels take minutes.
      mesh: { coarse: [2, 2, 2], refine: 3 },
      problem: {
        type: "elasticity",
        force: [0, (-K * D) / L ** 2, 0],
        boundary: { right: { traction: [0, 0, 0] }, left: { traction: [0, 0, 0] }, ...boundary },
      },
    };
  },
  "diffusion with a medium and data that change": (terms) => {
    const { L, K, D, level, smooth, s, far } = terms;
    const clock = `(t*${(50 * K) / L ** 2})`;
    const boundary = { ...heatBoundary(terms), [far]: { dirichlet: `${D}*(${level} - ${clock})` } };
    return {
      background: `${K}*(${smooth} + ${clock}*${s})`,
      problem: { type: "diffusion", ...heat(terms), boundary, transient: true, ...inTime(terms), steps: 2 },
    };
  },
  "diffusion with penalised holes": (terms) => {
    const boundary = { ...heatBoundary(terms), perforations: { dirichlet: 0 } };
    return { problem: { type: "diffusion", ...heat(terms), boundary, holes: "penalised" } };
  },
  "nonlinear diffusion": (terms) => ({
    background: `${terms.K}*${terms.smooth}*sqrt(2 + u/${terms.D} - ${terms.level})`,
    problem: { type: "diffusion", ...heat(terms), tolerance: 1e-3 },
  }),
  "advection-diffusion": (terms) => {
    const velocity = [5 * terms.flip, 3].map((speed) => (speed * terms.K) / terms.L);
    return { problem: { type: "advection-diffusion", ...heat(terms), velocity } };
  },
  "dual-continuum": (terms) => {
    const { source, boundary } = heat(terms);
    const exchange = (7 * terms.K) / terms.L ** 2;
    const secondBackground = `${terms.K}*(1 + ${terms.s}*${terms.t})`;
    return { problem: { type: "dual-continuum", sources: [source, 0], boundary, exchange, secondBackground } };
  },
  elasticity: (terms) => {
    const force = [0, (-terms.K * terms.D) / terms.L ** 2];
    return { problem: { type: "elasticity", force, boundary: supports(terms, terms.D) } };
  },
  thermoelasticity: (terms) => {
    const { source, boundary } = heat(terms);
    const own = supports(terms, (terms.D * terms.L) / Math.sqrt(terms.K));
    const expansion = 0.3 * Math.sqrt(terms.K);
    return {
      problem: { type: "thermoelasticity", source, heatBoundary: boundary, boundary: own, expansion, ...inTime(terms) },
    };
  },
  helmholtz: ({ L, K, D, t, near }) => ({
    problem: {
      type: "helmholtz",
      wavenumber: (4 * Math.sqrt(K)) / L,
      source: (K * D) / L ** 2,
      boundary: { [near]: { dirichlet: [`${D}*${t}`, 0.5 * D] }, perforations: { neumann: 0 } },
    },
  }),
  stokes: ({ L, K, D, level, near, far }) => {
    const pressure = (value) => ({ pressure: ((level + value) * K * D) / L });
    return { problem: { type: "stokes", viscosity: K, boundary: { [near]: pressure(1), [far]: pressure(0) } } };
  },
  transport: (terms) => {
    const { D, level, s, t } = terms;
    const [inflow, initial] = [`${D}*(${level} + 1 + 0.5*${t})`, `${D}*(${level} + 0.1*${s})`];
    return { problem: { type: "transport", ...flood(terms), inflow, initial } };
  },
  "transport with diffusion": (terms) => {
    const { L, D, s, t } = terms;
    const initial = `${D}*exp(-9*(${s} - 0.3)^2 - 4*${t}^2)`;
    return { problem: { type: "transport", ...flood(terms), inflow: 0, initial, diffusivity: 0.5 * L ** 2 } };
  },
  "two-phase": (terms) => ({ problem: { type: "two-phase", ...flood(terms) } }),
};

/** In these, a constant that is added to the data does not simply add to the solution. */
export const WITHOUT_LEVEL = ["diffusion with penalised holes", "helmholtz", "transport with diffusion", "two-phase"];

/** `change` may give the units `length`, `kappa` and `data`, the `origin`, `mirrored`, the `level` and the `contrast`. */
export function ordinary(kind, seed, change = {}) {
  const terms = termsOf(seed, change);
  const { L, K, origin, smooth, channel, hole, contrast } = terms;
  const { problem, background = `${K}*${smooth}`, ...rest } = KINDS[kind](terms);
  return loadScene({
    parameters: { mu: 1 },
    domain: { origin, size: [L, L] },
    // With an even count of coarse cells and an odd refinement, colours and dual volumes are their own mirror images.
    mesh: { coarse: [4, 3], refine: problem.type === "stokes" ? 3 : 5 },
    medium: { background, features: [{ shape: channel, value: `${K * contrast}*mu` }] },
    perforations: [hole],
    ...rest,
    problem,
    method: { type: "fine" },
  });
}

/** One training value and one iteration try the same code as many. Enrichment then needs a fair start. */
export function quickly(method, { mesh }) {
  const solid = mesh.coarse.length > 2;
  if (method.type === "stokes-gmsfem") return { ...method, iterations: 1, margin: 1 };
  if (method.type === "spacetime")
    return { ...method, modes: 6, slabSteps: 1, margin: 1, earlierSteps: 1, iterations: 1 };
  if (method.type === "spacetime-transport") {
    const cheap = method.elements === "continuous" ? { modes: 4, margin: 1 } : { modes: 1, margin: 0 };
    return { ...method, ...cheap, slabSteps: 1 };
  }
  if (method.reiterated && solid) return { ...method, samples: 2, resolution: 4 };
  if (method.type !== "gmsfem") return method;
  const training = method.training.length ? [1.5] : [0.05];
  return {
    ...method,
    modes: method.modes === "auto" ? 4 : Math.max(4, method.modes),
    training,
    iterations: 1,
    tolerance: 1e-3,
  };
}

/** Every variant in the registry that can solve each kind of problem. */
export const casesOf = (seed) =>
  Object.keys(KINDS).flatMap((kind) => {
    const scene = ordinary(kind, seed);
    return choicesFor(scene.problem.type)
      .map((choice) => ({ kind, variant: choice.id, family: choice.type, method: quickly(methodOf(choice), scene) }))
      .filter(({ method }) => !objectionTo(scene, method));
  });
