// Documents of format version 1 keep their meaning, and those of version 2 have better defaults.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../../src/content/examples";
import { LESSONS } from "../../../src/content/lessons";
import { loadPaper, PAPERS } from "../../../src/content/papers";
import { loadWork } from "../../../src/core/io/work";
import { METHODS } from "../../../src/core/study/catalogue/registry";
import { draftScene, loadScene } from "../../../src/core/study/scene/load";
import { changedBy, withSettings } from "../../../src/core/study/scene/settings";
import { beyondVersion1, defaultsInVersion1 } from "../../../src/core/study/scene/versions";
import { channel, circle, solve } from "../../support";

/** Each line has a scene as it was written, perhaps some settings, and what version 0.1.0 read from them. */
const READINGS = readFileSync("test/fixtures/v1/readings.jsonl", "utf8").trim().split("\n").map(JSON.parse);

describe("version 1", () => {
  test("every problem, method and variant is read as the release read it, also when a setting brings it in", () => {
    for (const { written, settings = [], read } of READINGS)
      expect(draftScene(changedBy(written, settings)), JSON.stringify([written, settings])).toMatchObject(read);
  });

  test("has a recorded value for every option of its methods, so that no later default can reach it", () => {
    const unrecorded = Object.entries(METHODS).flatMap(([type, { options }]) => {
      const recorded = Object.keys(defaultsInVersion1(`method ${type}`));
      const keys = recorded.length ? Object.keys(options.parse({ type })) : [];
      return keys.filter((key) => key !== "type" && !recorded.includes(key)).map((key) => `${type}: ${key}`);
    });
    expect(unrecorded, "Give each the value that switches it off, in version-1.json.").toEqual([]);
  });

  test("is saved as version 2 with the same meaning, and the written scene is left alone", () => {
    const written = { version: 1, mesh: { refine: 3 } };
    const scene = loadScene(written);
    expect(scene).toMatchObject({ version: 2, method: { type: "cem", modes: 3, layers: 4, accuracy: "off" } });
    expect(loadScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
    expect(written).toEqual({ version: 1, mesh: { refine: 3 } });
  });

  test("can be asked for by a setting, while no version means the newest and a later one is refused", () => {
    const scene = { method: { type: "cem" } };
    expect(withSettings(scene, [["version", 1]])).toEqual(loadScene({ ...scene, version: 1 }));
    expect(loadScene(scene)).toEqual(loadScene({ ...scene, version: 2 }));
    expect(loadScene(scene).method.layers).toBe("auto");
    expect(() => loadScene({ version: 3, unheard: true })).toThrow(/format 3.*Update Mesoscope/);
  });

  test("leaves the counts open for an accuracy, and a fix can name a method that is the same in both versions", () => {
    const asking = { method: { type: "cem", accuracy: 0.02 } };
    expect(loadScene({ ...asking, version: 1 })).toEqual(loadScene(asking));
    const { method } = loadScene({ method: { type: "gmsfem" } });
    for (const version of [1, 2]) expect(loadScene({ version, method: beyondVersion1(method) }).method).toEqual(method);
  });

  test("takes a group's name for no part of the format", () => {
    const groups = { grid: { dirichlet: 1 }, medium: { robin: { alpha: 2 } } };
    const { problem } = draftScene({ version: 1, problem: { type: "diffusion", boundary: { groups } } });
    expect(problem.boundary.groups).toEqual({ grid: { dirichlet: 1 }, medium: { robin: { alpha: 2, value: 0 } } });
  });

  test("holds for the comparisons and sweeps of a lesson, also after it has been saved again", () => {
    const view = {
      compare: { variants: ["cem", "snap-harmonic", "misspelt"].map((type) => ({ method: { type } })) },
      sweep: { methods: ["gmsfem", "cem"], axes: [{ field: "coarse", values: "5" }] },
    };
    const stepIn = (version) => {
      const steps = [{ scene: { version, method: { type: "fem" } }, view }];
      const saved = JSON.stringify(loadWork({ mesoscope: 1, lesson: { title: "", steps } }));
      return loadWork(JSON.parse(saved)).lesson.steps[0];
    };
    expect(stepIn(1).view.compare.variants.map(({ method }) => method.modes)).toEqual([3, 4, undefined]);
    expect([1, 2].map((version) => stepIn(version).view.sweep.methodsOfVersion1)).toEqual([
      ["gmsfem", "cem"],
      undefined,
    ]);
  });
});

test("every example, lesson and paper names its version", async () => {
  const papers = await Promise.all([...PAPERS.keys()].map(loadPaper));
  const scenes = [
    ...[...EXAMPLES, ...Object.values(LESSONS).flatMap(({ steps }) => steps)].map(({ scene }) => scene),
    ...papers.flatMap(({ experiments }) => experiments.flatMap(({ rows }) => rows.flatMap((row) => row.scenes))),
  ];
  expect(scenes.filter(({ version }) => version === undefined)).toEqual([]);
});

describe("the defaults of version 2", () => {
  const errorIn = async (version, scene) => (await solve({ ...scene, version }, { diagnose: false })).errors.energy;
  const medium = { features: [{ shape: channel(0.04, [0.08, 0.3], [0.9, 0.6]), value: 1e4 }] };
  const mesh = { coarse: [4, 4], refine: 8 };
  const holes = [circle(0.3, 0.35, 0.1), circle(0.7, 0.6, 0.12)];

  test.each([
    ["elastic GMsFEM", { mesh, medium, problem: { type: "elasticity" }, method: { type: "gmsfem" } }],
    ["GMsFEM with the DG coupling", { mesh, medium, method: { type: "gmsfem", coupling: "dg" } }],
    [
      "DG-GMsFEM for Stokes flow",
      {
        mesh: { coarse: [3, 3], refine: 6 },
        perforations: holes,
        problem: { type: "stokes" },
        method: { type: "stokes-gmsfem", coupling: "dg" },
      },
    ],
  ])("%s is within the tenth that counts as healthy, where version 1 is not", async (_, scene) => {
    expect(await errorIn(1, scene)).toBeGreaterThan(0.1);
    expect(await errorIn(2, scene)).toBeLessThan(0.1);
  });

  test("space-time GMsFEM has modes at all 4 × 4 nodes, and not at the inner four alone", async () => {
    const problem = { type: "diffusion", transient: true, steps: 2 };
    const scene = { mesh: { coarse: [3, 3], refine: 5 }, problem, method: { type: "spacetime", modes: 2 } };
    for (const [version, nodes] of [
      [1, 4],
      [2, 16],
    ])
      expect((await solve({ ...scene, version }, { diagnose: false })).dofs.coarse).toBe(2 * nodes);
  });
});

test("elastic GMsFEM with Petrov-Galerkin test functions still opens, and says why it is not solved", async () => {
  const scene = { problem: { type: "elasticity" }, method: { type: "gmsfem", test: "petrov-galerkin" } };
  expect(loadScene({ ...scene, version: 1 }).method.test).toBe("petrov-galerkin");
  await expect(solve({ ...scene, mesh: { refine: 2 } })).rejects.toThrow(/Petrov-Galerkin.*singular/);
});
