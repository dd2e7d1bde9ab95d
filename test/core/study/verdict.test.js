// How a study judges a solution and tries fixes, whatever the method.
import { describe, expect, test } from "vitest";
import { createEngine } from "../../../src/core/runtime/engine";
import { sweepPoint } from "../../../src/core/study/sweep";
import { candidatesFor, firstThatMends, withFix } from "../../../src/core/study/verdict/fixes";
import { judge } from "../../../src/core/study/verdict/judge";
import { circle, codesOf, countingEngine, expectNear, judged, loadPinned, solve, study } from "../../support";

const mesh = { coarse: [4, 4], refine: 5 };
const LENS = { mesh, medium: { features: [{ shape: circle(0.375, 0.625, 0.09), value: 1e-4 }] } };
const CEM = { type: "cem", modes: 3, layers: 2 };

/** Checks a scene's verdict, and that its fix halves the error and leaves what it promises. */
async function expectMended(scene, verdict) {
  const engine = createEngine();
  const { diagnosis, errors } = await solve(scene, { fix: true }, engine);
  expect(diagnosis).toMatchObject({ verdict, measured: true, expectedError: errors.energy });
  const after = await solve(withFix(scene, diagnosis.fix.method), {}, engine);
  expectNear(after.errors.energy, diagnosis.fix.error, 1e-6, 1e-9);
  expect(after.errors.energy).toBeLessThan(errors.energy / 2);
  return diagnosis;
}

describe("a method that explains nothing", () => {
  const scene = loadPinned({ ...LENS, method: { type: "fem" } });
  const verdictAt = async (error, explain) => {
    const { parts, outcome } = await study(scene);
    const squares = Float64Array.from({ length: 16 }, (_, id) => (id === 9 ? 0.85 : 0.01) * error ** 2);
    return judge(parts, { ...outcome, explain }, error && { error, squares, measured: true }, false);
  };

  test("is inaccurate above 10%, with the cell that holds the error and another method as its fix", async () => {
    const judgement = await verdictAt(0.101);
    expect(judgement.diagnosis).toMatchObject({ verdict: "inaccurate", alarming: true, cells: [[1, 2]] });
    const [{ fix }] = await candidatesFor(scene, judgement);
    expect(fix.method.type).not.toBe("fem");
  });

  test("is healthy below 10%, and has nothing to try", async () => {
    const judgement = await verdictAt(0.099);
    expect([judgement.diagnosis.verdict, await candidatesFor(scene, judgement)]).toEqual(["healthy", []]);
  });

  test("is not even asked about an error below 0.5%", async () => {
    const explain = () => ({ causes: [{ verdict: "fault", title: "", message: "", fixes: [] }] });
    const [below, above] = [await verdictAt(0.0049, explain), await verdictAt(0.0051, explain)];
    expect([below.diagnosis.verdict, above.diagnosis.verdict]).toEqual(["healthy", "fault"]);
  });

  test("gets no number where there is no estimate", async () => {
    const { diagnosis } = await verdictAt(undefined);
    expect(diagnosis).toMatchObject({ verdict: "unknown", alarming: false, expectedError: undefined });
  });
});

test.each([
  ["the first that halves a measured error", "diffusion", true, [0.3, 0.2, 0.01], 0.2],
  ["only one with a margin for an estimate", "diffusion", false, [0.3, 0.2, 0.01], 0.01],
  ["none that merely helps", "diffusion", true, [0.3, undefined, Number.NaN], undefined],
  ["with advection the one that helps most", "advection-diffusion", true, [0.34, 0.3, 0.5], 0.3],
  ["with advection none that gains nothing", "advection-diffusion", true, [0.4, 0.5], undefined],
])("of the fixes for 40%%, %s is offered", async (_, type, measured, errors, offered) => {
  const candidates = errors.map((error) => ({ fix: {}, scene: { problem: { type }, error } }));
  const fix = await firstThatMends({ expectedError: 0.4, measured }, candidates, async ({ error }) => error);
  expect(fix?.error).toBe(offered);
});

test("a fix that a method refuses, that is too large, or that changes nothing is never tried", async () => {
  const scene = loadPinned({ mesh: { coarse: [150, 150], refine: 4 }, method: CEM });
  const methods = [{ type: "stokes-cr" }, { layers: "all" }, { modes: 3 }, { type: "cem", modes: 2 }];
  const judgement = {
    diagnosis: { alarming: true, expectedError: 0.05, measured: false },
    proposed: methods.map((method) => ({ label: "", method })),
  };
  expect((await candidatesFor(scene, judgement)).map(({ fix }) => fix.method)).toEqual([{ modes: 2 }]);
});

test("a sweep gets the verdict and pays for no trial", async () => {
  const [scene, { engine, take }] = [loadPinned({ ...LENS, method: CEM }), countingEngine()];
  await solve(scene, {}, engine);
  take();
  const result = await sweepPoint(scene, engine, {});
  expect([codesOf(result), result.diagnosis.fix, take()]).toEqual([
    ["unresolved-source", "large-error"],
    undefined,
    {},
  ]);
});

test("trials stop when the work is cancelled", async () => {
  const controller = new AbortController();
  const solved = await study({ ...LENS, method: CEM }, { diagnose: true, signal: controller.signal });
  controller.abort(new Error("Cancelled."));
  await expect(solved.withFix()).rejects.toThrow("Cancelled.");
});

test("without the reference, the estimate leads to the same verdict and to a fix that holds", async () => {
  const scene = { ...LENS, method: CEM };
  const [{ diagnosis }, { errors }] = [await solve(scene, { fix: true, reference: false }), await solve(scene)];
  expect(diagnosis).toMatchObject({ verdict: "unresolved-source", measured: false, cells: [[1, 2]] });
  expect((await solve(withFix(scene, diagnosis.fix.method))).errors.energy).toBeLessThan(errors.energy / 2);
});

test("a source inside a ball of low κ is found and mended in three dimensions", async () => {
  const features = [{ shape: { type: "sphere", center: [0.5, 0.5, 0.5], radius: 0.16 }, value: 1e-4 }];
  const scene = { mesh: { coarse: [3, 3, 3], refine: 4 }, medium: { features }, method: { ...CEM, modes: 1 } };
  expect((await expectMended(scene, "unresolved-source")).cells).toEqual([[1, 1, 1]]);
});

test("LOD's correctors, cut off along a channel, are blamed on the layers", () => {
  const features = [
    {
      shape: {
        type: "channel",
        points: [
          [0.1, 0.2],
          [0.9, 0.7],
        ],
        width: 0.05,
      },
      value: 1e5,
    },
  ];
  const boundary = { left: { dirichlet: 1 }, bottom: { neumann: 0 }, top: { neumann: 0 } };
  const problem = { type: "diffusion", source: 0, boundary };
  return expectMended(
    { mesh: { coarse: [6, 6], refine: 5 }, medium: { features }, problem, method: { type: "lod", layers: 0 } },
    "too-few-layers",
  );
});

describe("in time", () => {
  const heat = (more) => ({ type: "diffusion", source: 0, transient: true, steps: 4, endTime: 0.001, ...more });
  const STEP = heat({ boundary: { left: { dirichlet: 1 }, bottom: { neumann: 0 }, top: { neumann: 0 } } });

  test("a step in the boundary data is marked along that side, though the steady problem is solved exactly", async () => {
    const scene = { mesh, problem: STEP, method: { ...CEM, layers: "all" } };
    const { cells } = await expectMended(scene, "boundary-step");
    expect(cells.every(([i]) => i === 0)).toBe(true);
    const steady = await judged({ ...scene, problem: { ...STEP, transient: false } });
    expect(steady.diagnosis.verdict).toBe("healthy");
  });

  test("a narrow pulse is blamed on the initial data", async () => {
    const problem = heat({ initial: "exp(-400*((x - 0.375)^2 + (y - 0.625)^2))" });
    expect((await expectMended({ mesh, problem, method: CEM }, "initial-data")).cells).toContainEqual([1, 2]);
  });

  test("a medium that moves is blamed on the frozen basis once, and a space-time basis mends it", async () => {
    const scene = {
      mesh,
      medium: { background: "1 + 1000*(abs(y - 0.3 - 40*t) < 0.04)*(abs(x - 0.5) < 0.3)" },
      problem: heat({ source: 1, endTime: 0.01 }),
      method: { type: "gmsfem", modes: 2 },
    };
    expect((await expectMended(scene, "frozen-basis")).fix.method.type).toBe("spacetime");
    expect(codesOf(await judged(scene))).toEqual(["frozen-basis", "large-error"]);
  });

  test("space-time GMsFEM with one mode has too few", () =>
    expectMended(
      { mesh, problem: heat({ source: 1, endTime: 0.1 }), method: { type: "spacetime", modes: 1 } },
      "too-few-modes",
    ));

  test("thermal expansion is a load that the elastic basis lacks", () =>
    expectMended(
      {
        mesh: { coarse: [3, 3], refine: 4 },
        problem: { type: "thermoelasticity", steps: 2, force: [0, 0] },
        method: { ...CEM, layers: "all" },
      },
      "thermal-load",
    ));
});
