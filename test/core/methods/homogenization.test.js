import { describe, expect, test } from "vitest";
import {
  circle,
  codesOf,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";

const method = (options) => ({ type: "homogenization", period: ["eps", "eps"], ...options });
async function outcomeOf(scene) {
  const { outcome } = await study(scene, { reference: false });
  return { ...outcome, ...outcome.numbers };
}
const periodic = (background, options, mesh) => ({
  parameters: { eps: 0.25 },
  mesh: { coarse: [4, 4], refine: 8, ...mesh },
  medium: { background },
  method: method(options),
});
const LAYERS = "1 + 9*(mod(x/eps, 1) < 0.5)";
const lattice = (shape) => ({ type: "lattice", shape, period: ["eps", "eps"] });
const sealed = (source) => diffusion(source, { perforations: { neumann: 0 } });

describe("the homogenized tensor", () => {
  test.each(["quads", "triangles", "fitted"])(
    "of layers is their harmonic and arithmetic mean on %s",
    async (cells) => {
      const features = [{ shape: lattice(rectangle(0, 0, "eps/2", "eps")), value: 10 }];
      const { basis, warnings } = await outcomeOf({ ...periodic(1, {}, { cells }), medium: { features } });
      expect(gap(basis.tensor, [20 / 11, 0, 0, 5.5])).toBeLessThan(1e-10);
      expect([basis.porosity, warnings]).toEqual([1, []]);
    },
  );

  // These and the next are from an independent implementation.
  test.each([
    [16, 0.3444],
    [64, 0.3255],
  ])("of a checkerboard on %i² cells is %f", async (resolution, expected) => {
    const { basis } = await outcomeOf(periodic("0.1 + 0.9*(sin(2*pi*x/eps)*sin(2*pi*y/eps) > 0)", { resolution }));
    expect(gap(basis.tensor, [expected, 0, 0, expected])).toBeLessThan(5e-5);
  });

  test("of the medium of Efendiev's Table 7.1 is the checked one", async () => {
    const [X, Y] = ["2*pi*x/eps", "2*pi*y/eps"];
    const background = `(2 + 1.8*sin(${X}))/(2 + 1.8*cos(${Y})) + (2 + sin(${Y}))/(2 + 1.8*sin(${X}))`;
    const { basis } = await outcomeOf(periodic(background, { resolution: 256 }));
    expect(gap([basis.tensor[0], basis.tensor[3]], [3.9465, 3.3416])).toBeLessThan(1e-4);
  });

  test("is what periodic upscaling gives on whole periods", async () => {
    const scene = periodic("1/(2 + 1.8*sin(2*pi*(2*x - y)/eps))", {}, { coarse: [2, 2], refine: 24 });
    scene.medium.anisotropy = { yy: 2, xy: 0.3 };
    const [ours, theirs] = [
      await outcomeOf(scene),
      await outcomeOf({ ...scene, method: { type: "upscaling", conditions: "periodic" } }),
    ];
    expect(gap(ours.basis.tensor, theirs.basis.tensor)).toBeLessThan(1e-10);
    expect(gap(ours.field, theirs.field)).toBeLessThan(1e-10);
  });

  test("of stored data is read from the fine mesh, with a coarse cell as the period by default", async () => {
    const grid = { shape: [8, 1], values: [10, 1, 10, 1, 10, 1, 10, 1] };
    const { basis, warnings } = await outcomeOf({
      mesh: { coarse: [4, 4], refine: 8 },
      medium: { grid },
      method: { type: "homogenization" },
    });
    expect(gap(basis.tensor, [20 / 11, 0, 0, 5.5])).toBeLessThan(1e-10);
    expect(warnings).toEqual([]);
  });
});

describe("no-flux discs of radius 0.3ε", () => {
  const share = Math.PI * 0.09;
  const RAYLEIGH = 1 - (2 * share) / (1 + share - 0.3058 * share ** 4);
  const discs = ([x, y], mesh, options) => ({
    parameters: { eps: 1 / 8 },
    mesh,
    medium: { background: 5 },
    perforations: [lattice(circle(`${x}*eps`, `${y}*eps`, "0.3*eps"))],
    problem: sealed(16),
    method: method(options),
  });

  test.each([[[0.5, 0.5]], [[0, 0]], [[0.21, 0.68]]])(
    "at %j give Rayleigh's conductivity and the porosity",
    async (centre) => {
      const { basis, warnings } = await outcomeOf(
        discs(centre, { cells: "fitted", coarse: [4, 4], refine: 12 }, { resolution: 96 }),
      );
      expect(gap(basis.tensor, [5 * RAYLEIGH, 0, 0, 5 * RAYLEIGH])).toBeLessThan(5 * 5e-4);
      expectNear(basis.porosity, 1 - share, 3e-4);
      expect(warnings).toEqual([]);
    },
  );

  test("give u₀ the peak 0.0736714 θf/(kD*)", async () => {
    const { basis, field } = await outcomeOf(discs([0.5, 0.5], { coarse: [8, 8], refine: 16 }));
    // Bilinear elements on 8 × 8 cells overshoot the peak by 1.26%.
    const plain = await outcomeOf({ mesh: { coarse: [8, 8], refine: 1 }, method: { type: "fem" } });
    expectNear(largest(plain.field), 0.0736714, 0.013);
    expectNear(largest(field), (largest(plain.field) * basis.porosity * 16) / basis.tensor[0], 1e-10);
  });

  test.each([
    [{ coarse: [32, 32], refine: 4 }],
    [{ cells: "fitted", coarse: [16, 16], refine: 8 }],
    [{ coarse: [8, 8], refine: 16, partition: "quasi-structured" }],
  ])("are solved to within ε, and corrected unless the cells are jagged, on %j", async (mesh) => {
    const { errors } = await solve(discs([0, 0], mesh));
    expect(errors.l2).toBeLessThan(1 / 8);
    const corrected = await solve(discs([0, 0], mesh, { correctors: true }));
    if (mesh.partition) expect([corrected.errors, codesOf(corrected)]).toEqual([errors, ["correctors-left-out"]]);
    else expect(corrected.errors.energy).toBeLessThan(errors.energy / 2);
  });
});

describe("the correctors", () => {
  test("make the solution exact for a flow across layers", async () => {
    // χ has zero mean, so it vanishes in the middle of a layer, where the sides are.
    const scene = periodic("1 + 9*(mod(x/eps + 0.25, 1) < 0.5)", { correctors: true }, { coarse: [2, 2], refine: 16 });
    scene.problem = diffusion(0, { ...onAllSides({ neumann: 0 }), left: { dirichlet: 1 }, right: { dirichlet: 0 } });
    expect((await solve(scene)).errors.energy).toBeLessThan(1e-10);
    expect((await solve(withMethod(scene, { correctors: false }))).errors.energy).toBeGreaterThan(0.5);
  });

  test.each(["quads", "fitted"])("bring the energy error down like √ε around holes on %s", async (cells) => {
    const errorAt = async (n, correctors) => {
      const perforations = [lattice(circle("eps/2", "eps/2", "0.3*eps"))];
      const mesh = { cells, coarse: [2 * n, 2 * n], refine: 6 };
      return (
        await solve({
          parameters: { eps: 1 / n },
          mesh,
          perforations,
          problem: sealed(1),
          method: method({ correctors }),
        })
      ).errors.energy;
    };
    const [coarse, fine] = [await errorAt(2, true), await errorAt(8, true)];
    expect(fine).toBeLessThan(coarse / 2);
    expect(fine).toBeLessThan((await errorAt(8, false)) / 2);
  });

  test("are inspected with u₀ and the tensor", async () => {
    const scene = periodic(LAYERS, {});
    const {
      construction,
      tensors: { tensors },
    } = await inspect(scene, "cell", [1, 2]);
    const [across, along] = construction.find(({ id }) => id === "basis").functions.map(({ field }) => field.values);
    // χ' = a*/a − 1 = ±9/11, for a quarter period either side of its zero.
    expectNear(largest(across), (9 / 11) * (0.25 / 4), 1e-10);
    expect(largest(along)).toBeLessThan(1e-12);
    const { field, basis } = await outcomeOf(scene);
    expect(construction.find(({ id }) => id === "homogenized").functions[0].field.values).toEqual(field);
    expect(tensors[0].tensor).toEqual(basis.tensor);
  });
});

describe("two scales", () => {
  const twoScales = (medium, options) => ({
    parameters: { eps: 0.2, eps2: 0.08 },
    mesh: { coarse: [4, 4], refine: 8 },
    medium,
    method: method({ reiterated: true, inner: ["eps2", "eps2"], resolution: 16, samples: 8, ...options }),
  });

  test("of crossed layers give the means in turn", async () => {
    const { basis, warnings } = await outcomeOf(
      twoScales({ background: "1/(3 + sin(2*pi*x/eps) + cos(2*pi*y/eps2))" }, { samples: 16 }),
    );
    // With c = 3 + sin X, the fast layers give diag(1/√(c² − 1), 1/c).
    const across = Array.from({ length: 4096 }, (_, k) => Math.sqrt((3 + Math.sin((2 * Math.PI * k) / 4096)) ** 2 - 1));
    expect(gap(basis.tensor, [4096 / across.reduce((a, b) => a + b), 0, 0, 1 / Math.sqrt(8)])).toBeLessThan(1e-4);
    expect(warnings).toEqual([]);
  });

  test("of holes multiply the porosities", async () => {
    const slits = (period) => ({
      type: "lattice",
      shape: rectangle(0, `${period}/4`, period, `${period}/2`),
      period: [period, period],
    });
    const scene = {
      ...twoScales({}),
      mesh: { coarse: [4, 4], refine: 50 },
      perforations: [slits("eps"), slits("eps2")],
      problem: sealed(1),
    };
    const { basis } = await outcomeOf(scene);
    expect(gap([...basis.tensor, basis.porosity], [9 / 16, 0, 0, 0, 9 / 16])).toBeLessThan(1e-9);
  });

  test.each([
    [{ inner: [0.08, 0.08] }, /inner period 0.08/],
    [{ period: [0.15, 0.15] }, /outer period 0.15/],
  ])("warn with %j", async (options, message) => {
    const { warnings } = await outcomeOf(twoScales({ background: "3 + sin(2*pi*x/eps) + cos(2*pi*y/eps2)" }, options));
    expect(warnings).toMatchObject([{ code: "not-periodic", message: expect.stringMatching(message) }]);
  });
});

describe("media that it cannot describe", () => {
  test.each([
    ["a wrong period", periodic(LAYERS, { period: [0.2, 0.2] })],
    ["one inclusion", { ...periodic(1), medium: { features: [{ shape: circle(0.8, 0.7, 0.05), value: 2 }] } }],
    ["a random field", { ...periodic(1), medium: { logNormal: { sigma: 1, correlation: [0.1, 0.1] } } }],
  ])("%s is warned of", async (_, scene) => expect(codesOf(await outcomeOf(scene))).toEqual(["not-periodic"]));

  test("a period that the mesh does not divide is no fault", async () => {
    expect(codesOf(await outcomeOf({ ...periodic(LAYERS), parameters: { eps: 0.137 } }))).toEqual([]);
  });

  test.each([
    [{ ...periodic(1), perforations: [lattice(circle(0, 0, 0.05))] }, /holes that fix u absorb/],
    [{ ...periodic(1), perforations: [rectangle(0, 0, 0.3, 0.3)], problem: sealed(1) }, /no way through/],
    [periodic(1, { period: [-1, 1] }), /method\.period\[0\]: must be from/],
    [periodic(1, { reiterated: true, inner: [0.5, 0.5] }), /shorter than the period/],
  ])("refusal %#", (scene, message) => expect(outcomeOf(scene)).rejects.toThrow(message));
});
