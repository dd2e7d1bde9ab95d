import katex from "katex";
import { describe, expect, test } from "vitest";
import { loadPaper, PAPERS } from "../../src/content/papers";
import { recompute } from "../../src/content/papers/runner";
import { computedText } from "../../src/content/papers/wording";
import { partsOfText } from "../../src/core/io/step-text";
import { createEngine } from "../../src/core/runtime/engine";
import { checkSize } from "../../src/core/study/scene/forecast";
import { loadScene } from "../../src/core/study/scene/load";

const small = (coarse) => ({ mesh: { coarse: [coarse, coarse], refine: 2 }, method: { type: "fem" } });
const row = (scenes, measure, more) => ({ label: "", expected: 0, tolerance: 0, scenes, measure, ...more });
const unknowns = ([{ outcome }]) => outcome.dofs;

async function findingsOf(rows, controls) {
  const findings = [];
  for await (const finding of recompute(rows, createEngine(), controls)) findings.push(finding);
  return findings;
}

describe("the runner", () => {
  test("passes a row within its tolerance, on either side, and no other", async () => {
    const rows = [9, 8, 10, 7.9, 10.1].map((expected) => row([small(4)], unknowns, { expected, tolerance: 1 }));
    expect(await findingsOf(rows)).toEqual([true, true, true, false, false].map((pass) => ({ computed: 9, pass })));
  });

  test("shares a solve between neighbours, and lets it go after them", async () => {
    const seen = [];
    const note = (studies) => seen.push(studies);
    const spelt = { ...small(3), version: 1 };
    await findingsOf([[small(3)], [small(4), spelt], [small(4)], [small(3)]].map((scenes) => row(scenes, note)));
    expect(seen[1][1]).toBe(seen[0][0]);
    expect(seen[2][0]).toBe(seen[1][0]);
    expect(seen[3][0]).not.toBe(seen[0][0]);
  });

  test("solves the reference only once a row needs it", async () => {
    const has = ([{ reference }]) => Number(reference !== undefined);
    const findings = await findingsOf([row([small(3)], has, { reference: false }), row([small(3)], has)]);
    expect(findings.map(({ computed }) => computed)).toEqual([0, 1]);
  });

  test("fails a row that throws, is refused or gives no number, and goes on", async () => {
    const broken = () => Promise.reject(new Error("No such edge."));
    const rows = [
      row([small(3)], broken),
      row([{ methd: {} }], unknowns),
      row([small(3)], () => Number.NaN, { tolerance: Infinity }),
      row([small(3)], unknowns, { expected: 4 }),
    ];
    expect(await findingsOf(rows)).toEqual([
      { pass: false, failure: "No such edge." },
      { pass: false, failure: expect.stringContaining("methd") },
      { pass: false, failure: expect.stringContaining("NaN") },
      { pass: true, computed: 4 },
    ]);
    await expect(findingsOf(rows, { fatal: () => true })).rejects.toThrow("No such edge.");
  });

  test("stops when it is cancelled", async () => {
    const controller = new AbortController();
    let measured = 0;
    const cancelling = row([small(3)], () => {
      controller.abort();
      return ++measured;
    });
    await expect(findingsOf([cancelling, cancelling], { signal: controller.signal })).rejects.toThrow(/abort/);
    expect(measured).toBe(1);
  });
});

test.each([
  [0.01380112, 0.0137621, 7e-4, "0.0138011"],
  [15.50412, 15.5, 0.01, "15.504"],
  [1.09712e-3, 1.1e-3, 1e-5, "0.001097"],
  [3.1234e-15, 0, 1e-10, "3.12e-15"],
  [1.10001e-3, 1.1e-3, 2e-5, "0.001100"],
  [12345.6, 9000, 5000, "12350"],
  [19456, 19456, 0, "19456"],
])("%d beside %d ± %d reads %s", (computed, expected, tolerance, text) => {
  expect(computedText(computed, { expected, tolerance })).toBe(text);
});

describe.each([...PAPERS.keys()])("%s", async (id) => {
  const { idea, experiments, leftOut = [] } = await loadPaper(id);
  const repeated = (names) => names.filter((name, k) => names.indexOf(name) < k);

  test("names each experiment and row once, since results are kept by name", () => {
    expect(repeated(experiments.map(({ id }) => id))).toEqual([]);
    expect(experiments.flatMap(({ rows }) => repeated(rows.map(({ label }) => label)))).toEqual([]);
  });

  test("has scenes that survive JSON and fit in memory, the slow ones too", () => {
    for (const { scenes, reference } of experiments.flatMap(({ rows }) => rows)) {
      for (const scene of scenes.map(loadScene)) {
        expect(loadScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
        checkSize(scene, reference !== false);
      }
    }
  });

  test("has formulas that typeset", () => {
    const parts = [idea, ...leftOut, ...experiments.flatMap(({ about, caveat = "" }) => [about, caveat])].flatMap(
      partsOfText,
    );
    for (const { kind, source } of parts) {
      if (kind === "text") expect(source).not.toMatch(/[$\\]/);
      else expect(katex.renderToString(source, { strict: "ignore" })).toContain("katex");
    }
  });
});
