// Each cause is named on a scene that was built to have it, and not on a like scene that was built to lack it.
import { describe, expect, test } from "vitest";
import { withFix } from "../../../src/core/study/verdict/fixes";
import { channel, circle, judged, loadPinned, rectangle, solve } from "../../support";

const mesh = { coarse: [4, 4], refine: 8 };
const NO_FLUX = { neumann: 0 };
const DROP = { left: { dirichlet: 1 }, right: { dirichlet: 0 }, bottom: NO_FLUX, top: NO_FLUX };
const flow = { type: "diffusion", source: 0, boundary: DROP };
const valued = (value, ...shapes) => ({ features: shapes.map((shape) => ({ shape, value })) });
const discs = (radius, ...places) => places.flatMap((x) => places.map((y) => circle(x, y, radius)));

/** Discs that lie within cells, and discs on the midpoints of edges that run along x. */
const INSIDE = discs(0.07, 0.125, 0.375, 0.625, 0.875);
const ON_EDGES = [0.125, 0.375, 0.625, 0.875].flatMap((x) => [0.25, 0.5, 0.75].map((y) => circle(x, y, 0.07)));
const SLANT = channel(0.07, [0.1, 0.1], [0.9, 0.85]);
const waves = (period) => ({ background: `1/((2 + 1.8*sin(2*pi*x/${period}))*(2 + 1.8*sin(2*pi*y/${period})))` });

const msfem = { type: "msfem" };
const bubbles = { type: "msfem", bubbles: true };
const advection = (velocity, boundary) => ({ type: "advection-diffusion", velocity, boundary });
const small = { coarse: [3, 3], refine: 6 };
const tracer = { type: "transport", endTime: 0.4, steps: 4 };
const STRIPES = { background: "1 + 30*(mod(3*y, 1) < 0.33)" };
const stokes = (more) => ({ mesh: small, problem: { type: "stokes", ...more }, method: { type: "stokes-cr" } });
const CLOSED = { left: { dirichlet: [0, 0] }, right: { dirichlet: [0, 0] } };

/** The verdict, a scene that has the cause, and the change that takes the cause away. */
const CASES = [
  [
    "channel-crosses-edge",
    { medium: valued(1e4, ...ON_EDGES), problem: flow, method: msfem },
    { medium: valued(1e4, ...INSIDE) },
  ],
  ["channel-crosses-edge", { medium: valued(1e4, SLANT), method: bubbles }, { medium: {} }],
  [
    "barrier-cuts-edge",
    { medium: valued(1e-4, rectangle(0.34, 0, 0.41, 0.85)), problem: flow, method: msfem },
    { medium: valued(1e-4, ...INSIDE) },
  ],
  ["hole-cuts-edge", { perforations: ON_EDGES, method: bubbles }, { perforations: INSIDE }],
  ["resonance", { medium: waves(0.27), problem: flow, method: msfem }, { medium: { background: "exp(6*x*y)" } }],
  ["source-in-low-kappa", { medium: valued(1e-3, ...INSIDE), method: msfem }, { method: bubbles }],
  ["source-inside-cells", { perforations: INSIDE, method: msfem }, { method: bubbles }],
  [
    "coarse-local-mesh",
    { medium: valued(1e3, ...INSIDE), problem: flow, method: { ...msfem, localStep: 8 } },
    { method: msfem },
  ],
  ["coarse-grid", { method: { type: "fem" } }, { medium: valued(100, ...INSIDE) }],
  ["hats-miss-medium", { medium: valued(100, ...INSIDE), method: { type: "fem" } }, { medium: {} }],
  [
    "wave-too-short",
    { problem: { type: "helmholtz", wavenumber: 12 }, method: { type: "fem" } },
    { problem: { type: "helmholtz", wavenumber: 0.5 } },
  ],
  [
    "outflow-layer",
    { problem: advection([40, 0], { top: NO_FLUX, bottom: NO_FLUX }), method: msfem },
    { problem: advection([40, 0], { right: NO_FLUX }) },
  ],
  [
    "advection-dominates",
    { problem: advection([60, 0], { right: NO_FLUX }), method: msfem },
    { problem: advection([1, 0], { right: NO_FLUX }) },
  ],
  [
    "no-scale-separation",
    { medium: valued(1e3, SLANT), problem: flow, method: { type: "upscaling" } },
    { medium: valued(1e3, ...INSIDE) },
  ],
  [
    "detail-averaged",
    { medium: valued(10, ...INSIDE), problem: flow, method: { type: "upscaling" } },
    { medium: {}, problem: { type: "diffusion" } },
  ],
  [
    "detail-averaged",
    { medium: valued(10, ...INSIDE), problem: flow, method: { type: "homogenization" } },
    { method: { type: "homogenization", correctors: true } },
  ],
  [
    "not-periodic",
    { medium: valued(1e3, SLANT), method: { type: "homogenization" } },
    { medium: valued(1e3, ...INSIDE) },
  ],
  [
    "period-too-large",
    { medium: valued(10, ...INSIDE), method: { type: "homogenization", correctors: true } },
    { medium: {} },
  ],
  [
    "loose-tolerance",
    { method: { type: "adaptive", tolerance: 0.6 } },
    { method: { type: "adaptive", iterations: 0 } },
  ],
  ["too-few-steps", { method: { type: "adaptive", iterations: 0 } }, { method: { type: "adaptive", splits: 0 } }],
  [
    "refinement-exhausted",
    { method: { type: "adaptive", splits: 0 } },
    { method: { type: "adaptive", tolerance: 0.6 } },
  ],
  [
    "too-few-moments",
    { ...stokes(), perforations: [circle(1 / 3, 0.5, 0.1), circle(0.5, 2 / 3, 0.1)] },
    { perforations: [] },
  ],
  [
    "force-inside-cells",
    stokes({ boundary: CLOSED, force: ["sin(9*y)", 0] }),
    { problem: { type: "stokes", boundary: { ...CLOSED, top: { dirichlet: [1, 0] } }, force: [0, -1] } },
  ],
  [
    "too-few-modes",
    {
      ...stokes(),
      mesh: { coarse: [2, 2], refine: 5 },
      perforations: [circle(0.3, 0.4, 0.15)],
      method: { type: "stokes-gmsfem", modes: 1 },
    },
    { method: { type: "stokes-cr" } },
  ],
  [
    "velocity-averaged",
    { mesh: small, medium: STRIPES, problem: tracer, method: { type: "uniform-coarsening" } },
    { medium: {} },
  ],
  ["front-smeared", { mesh: small, problem: tracer, method: { type: "uniform-coarsening" } }, { medium: STRIPES }],
  [
    "channel-crosses-edge",
    { medium: valued(1e3, SLANT), problem: tracer, method: { type: "msfvem" } },
    { method: { type: "msfvem-flow-os" } },
  ],
  [
    "fingers-unresolved",
    { mesh: small, medium: STRIPES, problem: tracer, method: { type: "spacetime-transport", modes: 2 } },
    { medium: {} },
  ],
  [
    "too-few-interior-modes",
    {
      mesh: small,
      problem: { ...tracer, diffusivity: 0.05, initial: "cos(pi*y)", inflow: 0, flow: "expression", velocity: [0, 0] },
      method: { type: "mixed-transport" },
    },
    { method: { type: "mixed-transport", interiorModes: 12 } },
  ],
].map(([verdict, scene, change]) => ({ verdict, scene: { mesh, ...scene }, change }));

const errorOf = ({ errors }) => errors.energy ?? errors.l2;

describe.each(CASES)("$verdict, for $scene.method.type", ({ verdict, scene, change }) => {
  test("is named and placed, and its fix works", async () => {
    const result = await solve(scene, { fix: true });
    const { cells = [], edges = [], fix, ...diagnosis } = result.diagnosis;
    expect(diagnosis.verdict).toBe(verdict);
    expect(cells.length + edges.length).toBeGreaterThan(0);
    const fixed = await solve(withFix(loadPinned(scene), fix.method), { diagnose: false });
    expect(errorOf(fixed)).toBeLessThan(errorOf(result) * ("energy" in result.errors ? 0.5 : 0.9));
  });

  test("is not named without its cause", async () => {
    expect((await judged({ ...scene, ...change })).diagnosis.verdict).not.toBe(verdict);
  });
});

test("a flow-based basis fails only once the mobility changes", async () => {
  const problem = { ...tracer, type: "two-phase", viscosityRatio: 50, steps: 8 };
  const scene = { mesh, medium: valued(1e3, SLANT), method: { type: "msfvem-flow-os" } };
  const verdictOf = async (mobility) =>
    (await judged({ ...scene, problem: { ...problem, mobility } })).diagnosis.verdict;
  expect([await verdictOf("updated"), await verdictOf("frozen")]).toEqual(["mobility-changed", "healthy"]);
});

test("the edges that are marked are those that the channel crosses", async () => {
  const medium = valued(1e4, rectangle(0.1, 0.34, 0.9, 0.41));
  const problem = { ...flow, boundary: { ...DROP, left: { dirichlet: "y" }, right: { dirichlet: "1 - y" } } };
  const { diagnosis } = await judged({ mesh, medium, problem, method: msfem });
  expect(diagnosis.edges.length).toBeGreaterThan(0);
  for (const [i, ...rest] of diagnosis.edges) expect([i > 0 && i < 4, ...rest]).toEqual([true, 1, 1]);
});

test("a channel far from the error is not blamed for it", async () => {
  const problem = { type: "diffusion", source: "exp(-200*((x - 0.125)^2 + (y - 0.125)^2))" };
  const medium = valued(1e4, circle(0.875, 0.75, 0.05));
  expect((await judged({ mesh, medium, problem, method: msfem })).diagnosis.verdict).toBe("source-inside-cells");
});

test("in three dimensions a channel is found on the faces", async () => {
  const medium = valued(1e4, channel(0.2, [0.15, 0.2, 0.45], [0.85, 0.8, 0.55]));
  const { diagnosis } = await judged({ mesh: { coarse: [3, 3, 3], refine: 4 }, medium, method: bubbles });
  expect(diagnosis).toMatchObject({ verdict: "channel-crosses-edge", title: expect.stringContaining("faces") });
});
