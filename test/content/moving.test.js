import { expect, test } from "vitest";
import { MOVING } from "../../src/content/examples/moving";
import { loadWork } from "../../src/core/io/work";
import { extremes } from "../../src/core/linalg/matrix";
import { cellMeans } from "../../src/core/physics/fields";
import { createEngine } from "../../src/core/runtime/engine";
import { modelAtLevel } from "../../src/core/solvers/stepping/media";
import { codesOf, gap, inspectAt, largest, study, withMethod } from "../support";

const engine = createEngine();
const changed = async ({ scene }, change) => (await study(withMethod(scene, change), {}, engine)).summary();
const errorOf = ({ errors }) => errors.overTime.energy;
const openings = ({ stepHistory }) => stepHistory.kept.filter(({ opening }) => opening).map(({ index }) => index);

const NOTES = {
  "moving-channel"(solved) {
    expect(openings(solved)).toEqual([1, 9]);
    for (const { index, field } of solved.stepHistory.kept.slice(1)) {
      const { kappa } = modelAtLevel(solved.model, index).whole;
      const [low, high] = extremes(cellMeans(solved.model, field).filter((_, c) => kappa[c] > 1));
      expect(high - low).toBeLessThan(0.01 * high);
    }
  },
  async "moving-basis-film"(solved, { functionIndex }) {
    const { construction } = await inspectAt(solved, { site: "node", at: [2, 2] });
    const frames = (name) => construction.find(({ id }) => id === name).functions[functionIndex].timeLevels;
    const basis = frames("basis").map(({ field }) => field.values);
    expect(gap(basis[8], basis[9])).toBeGreaterThan(0.2 * Math.max(largest(basis[8]), largest(basis[9])));
    const { cells, values } = frames("snapshots")[3].field;
    // The largest second difference along the cell's rows of seven nodes.
    const roughness = (place) => {
      const k = cells.findIndex((id) => String(solved.model.cells[id].place) === place);
      const own = values.subarray(49 * k, 49 * (k + 1));
      return largest(own.map((value, i) => (i % 7 < 5 ? value - 2 * own[i + 1] + own[i + 2] : 0)));
    };
    expect(roughness("1,0")).toBeGreaterThan(5 * roughness("1,1"));
  },
  "moving-cross"(solved) {
    expect(openings(solved)).toEqual([1, 5, 9, 13]);
    const media = solved.stepHistory.kept
      .slice(1)
      .map(({ index }) => String(modelAtLevel(solved.model, index).whole.kappa));
    expect(new Set(media).size).toBe(16);
  },
  async "moving-eigenvalue"(solved) {
    const points = [await changed(solved, { modes: 2 }), await changed(solved, { modes: 6 }), solved.summary()];
    for (const [k, point] of points.slice(1).entries()) {
      expect(point.basis.firstLeftOut).toBeGreaterThan(points[k].basis.firstLeftOut);
      expect(errorOf(point)).toBeLessThan(errorOf(points[k]));
    }
  },
  async "moving-online"(solved) {
    expect(errorOf(await changed(solved, { modes: 2, enrich: "uniform" }))).toBeLessThan(errorOf(solved.summary()) / 2);
  },
  "moving-marked"({ stepHistory: { kept } }) {
    const marks = kept.slice(1).map(({ enrichment }) => String(enrichment.marked));
    expect([new Set(marks.slice(0, 8)).size, new Set(marks).size]).toEqual([1, 2]);
  },
};

test.each(MOVING)("the example $id shows what its note says, with no stray warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene, { reference: view.mode === "sweep" }, engine);
  expect(codesOf(solved.summary())).toEqual([]);
  await NOTES[example.id](solved, view);
});
