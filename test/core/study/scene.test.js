import { expect, test } from "vitest";
import { PROBLEMS } from "../../../src/core/equations/registry";
import { boundFits, checkSize } from "../../../src/core/study/scene/forecast";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import { combinations, fittedSlope } from "../../../src/core/study/sweep";
import { circle, diffusion, readCase, solve } from "../../support";

test("the defaults of version 1 are those of the format", () => {
  expect(loadScene({ version: 1 })).toMatchObject({
    version: 2,
    domain: { size: [1, 1] },
    mesh: { cells: "quads", coarse: [10, 10], refine: 12 },
    medium: { background: 1, features: [] },
    problem: { source: 1, boundary: { left: { dirichlet: 0 }, perforations: { dirichlet: 0 } } },
    method: { type: "cem", modes: 3, layers: 4, form: "relaxed", weight: "hats", eigenBoundary: "inherited" },
  });
  expect(loadScene({ version: 1, method: { type: "gmsfem" } }).method).toMatchObject({
    modes: 4,
    snapshots: "fine",
    partitionOfUnity: "multiscale",
  });
});

test.each([
  [[], /must be a JSON object/],
  [{ version: 3 }, /format 3.*Update Mesoscope/],
  [{ metod: {} }, /unknown key "metod"\. Did you mean "method"/],
  [{ method: { type: "cem", layer: 2 } }, /^method: unknown key "layer"\. Did you mean "layers"/],
  [{ method: { type: "gmsfen" } }, /Did you mean "gmsfem"/],
  [{ method: { type: "cem", modes: 2.5 } }, /^method\.modes: must be a whole number from 1/],
  [{ mesh: { refine: 0 } }, /^mesh\.refine: must be at least 1/],
  [{ perforations: [circle(0.5, 0.5, -1)] }, /^perforations\[0\]\.radius: must be positive/],
  [{ problem: diffusion("2*(x") }, /^problem\.source: expected "\)" at position 5/],
  [{ problem: diffusion(1, { left: { dirichlet: 0, neumann: 1 } }) }, /^problem\.boundary\.left: needs exactly one/],
  [{ parameters: { sin: 1 } }, /^parameters\.sin: this name is reserved/],
  [{ medium: { background: "x - 0.5" } }, /^medium\.background: κ is -0\.4958 at \(0\.004167, 0\.004167\)/],
  [
    { medium: { features: [{ shape: circle(0.5, 0.5, 0.1), value: 0 }] } },
    /^medium\.features\[0\]\.value: κ is 0 at \(0\.4/,
  ],
  [{ medium: { background: "sqrt(y - 0.5)" } }, /κ is undefined at/],
  [{ medium: { background: "1/0" } }, /κ is infinite at/],
  [{ problem: diffusion("log(x - 1)") }, /^problem\.source: f is undefined at/],
  [{ perforations: [circle(0.5, 0.5, 1)] }, /holes cover the whole domain/],
  [{ mesh: { coarse: [1e6, 1e6], refine: 1000 } }, /limit is 3 GB/],
  [{ mesh: { coarse: [100, 100], refine: 10 }, method: { type: "cem", layers: "all" } }, /limit is 3 GB\. Use fewer/],
])("bad scene %# is refused by field and place", (scene, message) => expect(solve(scene)).rejects.toThrow(message));

test.each(["fine", "fem", "msfem", "gmsfem", "cem", "lod"])(
  "1024 × 1024 fine cells are within the limit for %s",
  (type) => {
    for (const [count, refine] of [
      [16, 64],
      [32, 32],
      [64, 16],
    ])
      expect(checkSize(loadScene({ mesh: { coarse: [count, count], refine }, method: { type } }), true)).toBeLessThan(
        3e9,
      );
  },
);

test("the error bound counts towards the memory limit, where it would be sought", async () => {
  const scene = { mesh: { coarse: [400, 400], refine: 4 }, method: { type: "fem" } };
  expect(checkSize(loadScene(scene), false)).toBeLessThan(3e9);
  await expect(solve(scene, { bound: true, reference: false })).rejects.toThrow(/3 GB\. Leave the bound out/);
  expect(boundFits(loadScene({ ...scene, problem: { type: "advection-diffusion" } }), false)).toBe(true);
  for (const type of ["fem", "msfem", "gmsfem", "cem", "lod"])
    expect(boundFits(loadScene({ mesh: { coarse: [16, 16], refine: 64 }, method: { type } }), true)).toBe(true);
});

const twin = loadScene(readCase("twin-channels"));

test("settings reach fields, parameters and shorthands", () => {
  const changed = withSettings({ ...twin, parameters: { eps: 1 } }, [
    ["coarse", 20],
    ["contrast", 0.01],
    ["eps", 2],
    ["perforations[1].radius", "eps/100"],
  ]);
  expect(changed).toMatchObject({ mesh: { coarse: [20, 20], refine: 6 }, parameters: { eps: 2 } });
  expect(changed.medium.features.every(({ value }) => value === 0.01)).toBe(true);
  expect(changed.perforations[1].radius).toBe("eps/100");
  expect(withSettings(twin, [["problem.boundary.left.neumann", 2]]).problem.boundary.left).toEqual({ neumann: 2 });
  expect(() => withSettings(twin, [["coarse", 7]])).toThrow(/cannot be split into 7/);
  expect(() => withSettings(twin, [["perforations[9].radius", 1]])).toThrow(/no entry 9/);
});

test("only a sweep over methods lets one method's option pass another by", () => {
  const settings = [
    ["method.layers", 3],
    ["method.type", "msfem"],
  ];
  expect(withSettings(twin, settings, true).method).toEqual(loadScene({ method: { type: "msfem" } }).method);
  expect(() => withSettings(twin, settings)).toThrow(/unknown key "layers"/);
});

test("a variant's name is checked against its spelling and the problem", () => {
  expect(() => withSettings(twin, [["method.type", "msfem-crr"]])).toThrow('Did you mean "msfem-cr"?');
  const supg = ["method.type", "p1-supg"];
  expect(() => withSettings(twin, [supg])).toThrow(/is for the problem "advection-diffusion"/);
  expect(withSettings(twin, [supg, ["problem.type", "advection-diffusion"]]).method.stabilization).toBe("supg");
});

test("axes cross, or pair up under each method", () => {
  const axes = [
    { field: "coarse", values: [4, 8] },
    { field: "method.type", values: ["cem", "lod"] },
    { field: "method.layers", values: [2, 3] },
  ];
  expect(combinations(axes, false)).toHaveLength(8);
  expect(combinations(axes, true).map((row) => row.map(([, value]) => value).join())).toEqual([
    "4,cem,2",
    "8,cem,3",
    "4,lod,2",
    "8,lod,3",
  ]);
  expect(() => combinations([axes[0], { field: "a", values: [1] }], true)).toThrow(/equal lengths/);
});

test("the fitted slope of a line is its slope", () =>
  expect(
    fittedSlope([
      [1, 5],
      [2, 3],
      [4, -1],
    ]),
  ).toBeCloseTo(-2, 12));

test("a scene of any problem that names no method gets one that can solve it", () => {
  const meshes = [
    {},
    { cells: "disc", partition: "triangles", coarse: [4, 4], refine: 4 },
    { partition: "unstructured" },
  ];
  const penalised = { type: "diffusion", holes: "penalised" };
  for (const problem of [...Object.keys(PROBLEMS).map((type) => ({ type })), penalised])
    for (const mesh of meshes)
      expect(loadScene({ mesh, perforations: [circle(0.5, 0.5, 0.1)], problem }).method.type).not.toBe("fine");
});

test("a name from the literature stands for its options in a scene, and others may be given beside it", () => {
  const { method } = loadScene({ method: { type: "msfem-os", margin: 2 } });
  expect(method).toEqual(loadScene({ method: { type: "msfem", edges: "oversampled", margin: 2 } }).method);
  expect(() => loadScene({ method: { type: "msfem-bubble-os" } })).toThrow("there is no method");
  expect(() => loadScene({ method: { type: "cem-helmholtz" } })).toThrow('is for the problem "helmholtz"');
});
