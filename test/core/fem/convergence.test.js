import { expect, test } from "vitest";
import { compile } from "../../../src/core/scene/expression";
import { covering } from "../../covering";
import { diffusion, expectNear, onAllSides, rectangle, solve, study } from "../../support";

// u = eˣ sin 2y and κ = 1 + x, so f = −∇·(κ∇u) = (2 + 3x) u.
const U = "exp(x)*sin(2*y)";
const [UX, UY] = [U, "2*exp(x)*cos(2*y)"];
const HOLE = rectangle(0.25, 0.25, 0.75, 0.75);
const FLUX = {
  left: `-(1+x)*${UX}`,
  right: `(1+x)*${UX}`,
  bottom: `-(1+x)*${UY}`,
  top: `(1+x)*${UY}`,
  // The outward normal points into the hole.
  perforations: `(1+x) * ((abs(x-0.5) > abs(y-0.5)) * sign(0.5-x) * ${UX} + (abs(x-0.5) < abs(y-0.5)) * sign(0.5-y) * ${UY})`,
};
const CONDITIONS = {
  dirichlet: () => ({ dirichlet: U }),
  neumann: (name) => ({ neumann: FLUX[name] }),
  robin: (name) => ({ robin: { alpha: "2 + y", value: `${FLUX[name]} + (2 + y)*${U}` } }),
};

function manufactured(sides, rims, mesh, method) {
  const boundary = Object.fromEntries(
    Object.keys(FLUX).map((name) => [name, CONDITIONS[name === "perforations" ? rims : sides](name)]),
  );
  return {
    mesh,
    method,
    medium: { background: "1 + x" },
    perforations: [HOLE],
    problem: diffusion(`(2 + 3*x)*${U}`, boundary),
  };
}

/** L² and H¹ errors against the exact solution, by a 2 × 2 Gauss rule that shares nothing with the assembly. */
function exactErrors({ model, reference: { field } }) {
  const [u, ux, uy] = [U, UX, UY].map((text) => compile(text));
  const gauss = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];
  const squares = [0, 0];
  for (const { shape, origin, offset } of model.cells) {
    const {
      points,
      cells,
      spacing: [h],
    } = shape.mesh;
    for (let k = 0; k < cells.unknowns.length; k += 4) {
      const [a, b, c, d] = [0, 1, 2, 3].map((corner) => field[offset + cells.unknowns[k + corner]]);
      for (const [s, t] of gauss.flatMap((s) => gauss.map((t) => [s, t]))) {
        const [x, y] = [s, t].map((share, axis) => origin[axis] + points[2 * cells.unknowns[k] + axis] + share * h);
        squares[0] += (((a * (1 - s) + b * s) * (1 - t) + (d * (1 - s) + c * s) * t - u(x, y)) ** 2 * (h * h)) / 4;
        squares[1] +=
          (((((b - a) * (1 - t) + (c - d) * t) / h - ux(x, y)) ** 2 +
            (((d - a) * (1 - s) + (c - b) * s) / h - uy(x, y)) ** 2) *
            (h * h)) /
          4;
      }
    }
  }
  return squares.map(Math.sqrt);
}

const PAIRS = [
  ["dirichlet", "dirichlet"],
  ["neumann", "dirichlet"],
  ["robin", "robin"],
  ["dirichlet", "neumann"],
  ["neumann", "robin"],
  ["robin", "neumann"],
];

test.each(PAIRS)("Q1 converges as h² and h with %s sides and %s rims", async (sides, rims) => {
  const [coarse, fine] = await Promise.all(
    [8, 16].map(async (refine) =>
      exactErrors(await study(manufactured(sides, rims, { coarse: [4, 4], refine }, { type: "fine" }))),
    ),
  );
  expectNear(Math.log2(coarse[0] / fine[0]), 2, 0.02);
  expectNear(Math.log2(coarse[1] / fine[1]), 1, 0.02);
});

const posedFor = (...types) => types.flatMap((type) => PAIRS.map(([sides, rims]) => ({ type, sides, rims })));
/** Global bases are costly, so each meets every condition on the sides and on the rims, but not every pair. */
const GLOBAL = covering(posedFor("cem", "lod"), [
  ["type", "sides"],
  ["type", "rims"],
  ["sides", "rims"],
]);

test.each([...posedFor("fem", "msfem"), ...GLOBAL])(
  "$type converges in H with $sides sides and $rims rims",
  async ({ type, sides, rims }) => {
    const method = type === "cem" || type === "lod" ? { type, layers: "all" } : { type };
    const [wide, narrow] = await Promise.all(
      [
        [8, 16],
        [16, 8],
      ].map(([n, refine]) => solve(manufactured(sides, rims, { coarse: [n, n], refine }, method), { diagnose: false })),
    );
    expect(narrow.errors.energy).toBeLessThan(0.1);
    // Every method is at least of first order in H, and these grids are nearly fine enough to show it.
    expect(Math.log2(wide.errors.energy / narrow.errors.energy)).toBeGreaterThan(0.75);
  },
);

test.each(PAIRS)("GMsFEM, whose space holds MsFEM's, beats it with %s sides and %s rims", async (sides, rims) => {
  const [richer, plain] = await Promise.all(
    ["gmsfem", "msfem"].map((type) =>
      solve(manufactured(sides, rims, { coarse: [16, 16], refine: 8 }, { type }), { diagnose: false }),
    ),
  );
  expect(richer.errors.energy).toBeLessThan(plain.errors.energy);
});

test("pure Neumann data that balance give the solution of zero mean", async () => {
  const scene = {
    mesh: { coarse: [4, 4], refine: 16 },
    problem: diffusion("pi^2*cos(pi*x)", onAllSides({ neumann: 0 })),
  };
  const { reference, errors, warnings } = await solve(scene);
  expectNear(reference.l2, Math.SQRT1_2, 1e-3);
  expect(errors.energy).toBeLessThan(0.05);
  expect(warnings[0].code).toBe("zero-mean");
  await expect(solve({ ...scene, problem: { ...scene.problem, source: 1 } })).rejects.toThrow(/must add up to zero/);
});

test.each([5, 8])(
  "global CEM, whose space holds the constant, beats local CEM without any Dirichlet data (%i)",
  async (refine) => {
    const scene = {
      mesh: { coarse: [4, 4], refine },
      problem: diffusion("pi^2*cos(pi*x)", onAllSides({ neumann: 0 })),
    };
    const errorWith = async (layers) => (await solve({ ...scene, method: { type: "cem", layers } })).errors.energy;
    expect(await errorWith("all")).toBeLessThan(await errorWith(2));
  },
);
