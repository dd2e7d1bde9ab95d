import { expect, test } from "vitest";
import { circle, diffusion, onAllSides, study } from "../../support";

/** The errors of the fine solution against a formula, by the three-point rule on each triangle. */
async function errorsOf(scene, exact) {
  const { model, reference } = await study({ ...scene, method: { type: "fine" } });
  let [l2, h1] = [0, 0];
  for (const { shape, origin, offset } of model.cells) {
    const { points, cells } = shape.mesh;
    for (let k = 0; k < cells.unknowns.length; k += 3) {
      const [a, b, c] = Array.from(cells.unknowns.subarray(k, k + 3), (i) => [
        origin[0] + points[2 * i],
        origin[1] + points[2 * i + 1],
        reference.field[offset + i],
      ]);
      const [p, q] = [b, c].map((corner) => corner.map((value, d) => value - a[d]));
      const twice = p[0] * q[1] - p[1] * q[0];
      const slopes = [(p[2] * q[1] - q[2] * p[1]) / twice, (q[2] * p[0] - p[2] * q[0]) / twice];
      for (const heavy of [a, b, c]) {
        const [x, y, u] = heavy.map((value, d) => value / 2 + (a[d] + b[d] + c[d]) / 6);
        l2 += (twice / 6) * (u - exact(x, y)) ** 2;
        h1 += (twice / 6) * (slopes[0] - (exact(x + 1e-7, y) - exact(x - 1e-7, y)) / 2e-7) ** 2;
        h1 += (twice / 6) * (slopes[1] - (exact(x, y + 1e-7) - exact(x, y - 1e-7)) / 2e-7) ** 2;
      }
    }
  }
  return [Math.sqrt(l2), Math.sqrt(h1)];
}

const square = { origin: [-1, -1], size: [2, 2] };
const A = 0.37;
/** Potential flow past a disc of radius A whose κ is k times the outside's. */
const past = (k) => (x, y) =>
  x * x + y * y < A * A ? (2 * x) / (1 + k) : x * (1 + (((1 - k) / (1 + k)) * (A * A)) / (x * x + y * y));
const outside = (k) => onAllSides({ dirichlet: `x * (1 + ${(1 - k) / (1 + k)} * ${A * A} / (x^2 + y^2))` });
const fitted = { cells: "fitted", coarse: [3, 3] };

test.each([
  [
    "fitted, around an insulating disc",
    {
      domain: square,
      mesh: fitted,
      perforations: [circle(0, 0, A)],
      problem: diffusion(0, { ...outside(0), perforations: { neumann: 0 } }),
    },
    (x, y) => x * (1 + (A * A) / (x * x + y * y)),
  ],
  [
    "fitted, around a disc held at zero",
    {
      domain: square,
      mesh: fitted,
      perforations: [circle(0, 0, A)],
      problem: diffusion(0, onAllSides({ dirichlet: `log(hypot(x, y) / ${A})` })),
    },
    (x, y) => Math.log(Math.hypot(x, y) / A),
  ],
  [
    "fitted, around a disc with a flux through its rim",
    {
      domain: square,
      mesh: fitted,
      perforations: [circle(0, 0, A)],
      problem: diffusion(0, { ...onAllSides({ dirichlet: "log(hypot(x, y))" }), perforations: { neumann: -1 / A } }),
    },
    (x, y) => Math.log(Math.hypot(x, y)),
  ],
  [
    "fitted, through an inclusion of contrast 100",
    {
      domain: square,
      mesh: fitted,
      medium: { features: [{ shape: circle(0, 0, A), value: 100 }] },
      problem: diffusion(0, outside(100)),
    },
    past(100),
  ],
  ...["rising", "falling"].map((diagonal) => [
    `${diagonal} triangles, with a full tensor`,
    {
      mesh: { cells: "triangles", coarse: [3, 3], diagonal },
      medium: { anisotropy: { xx: 3, yy: 2, xy: 1 } },
      problem: diffusion("pi^2 * (5*sin(pi*x)*sin(pi*y) - 2*cos(pi*x)*cos(pi*y))"),
    },
    (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y),
  ]),
])("P1 converges at second order in L² and first in H¹: %s", async (_, scene, exact) => {
  const [coarse, fine] = await Promise.all(
    [12, 48].map((refine) => errorsOf({ ...scene, mesh: { ...scene.mesh, refine } }, exact)),
  );
  const rates = coarse.map((error, k) => Math.log(error / fine[k]) / Math.log(4));
  expect(Math.abs(rates[0] - 2)).toBeLessThan(0.15);
  expect(Math.abs(rates[1] - 1)).toBeLessThan(0.1);
});
