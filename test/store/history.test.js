import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { historyOf, resultsAt, withReport, withStepFields } from "../../src/store/pictures/frames";
import { fieldNamed, fieldsOf } from "../../src/store/pictures/pictures";
import { showFrame, stepBy, stopPlaying, togglePlaying, usePlayback } from "../../src/store/pictures/playback";
import { useResults } from "../../src/store/solving/results";
import { useView } from "../../src/store/view";
import { comparedCharts, historyChart } from "../../src/ui/timeline/history-chart";

const raster = (min, max, parts) => ({ values: Float32Array.of(min, max), scale: 1, min, max, parts });
const origin = { scene: loadScene({}), medium: raster(1, 1) };
const frameOf = (index) => ({
  index,
  time: index / 10,
  dofs: 10 + index,
  residual: 2 ** -index,
  solution: raster(0, index, { x: raster(-index, 0), y: raster(0, 2 * index) }),
});

/** Steps 0 to 5, of which the frames 0, 2, 4 and 5 are kept. */
function resultsOf(kind) {
  const kept = [0, 2, 4, 5];
  const steps = [0, 1, 2, 3, 4, 5].map(frameOf).map(({ solution: _, ...step }) => step);
  const errors = (index) => (kept.includes(index) ? { energy: 10 ** -index, l2: 100 ** -index } : undefined);
  const summary = (steps) => ({ warnings: [], seconds: {}, dofs: {}, history: { kind, count: 5, steps } });
  return {
    drawn: origin,
    solved: { ...origin, extras: [], summary: summary(steps), frames: kept.map(frameOf) },
    measured: {
      ...origin,
      reference: raster(0, 7),
      summary: summary(steps.map(({ index }) => ({ index, errors: errors(index) }))),
      frames: kept.map((index) => ({
        index,
        reference: kind === "time" ? raster(0, index + 1) : undefined,
        error: raster(0, 10 ** -index),
      })),
    },
  };
}

const at = (results, position) => resultsAt(results, historyOf(results), position);

test("time steps share their ranges, in every part, and a dropped step shows the one before it", () => {
  const { solved, measured } = at(resultsOf("time"), 3);
  expect([...solved.solution.values]).toEqual([0, 2]);
  expect(solved.solution).toMatchObject({ max: 5, scale: 1, parts: { x: { min: -5 }, y: { max: 10 } } });
  expect([measured.reference.values[1], measured.reference.max, measured.error.max]).toEqual([3, 6, 1]);
});

test("an iteration's error has the range of its own frame", () => {
  const { solved, measured } = at(resultsOf("picard"), 2);
  expect([solved.solution.max, measured.reference.max, measured.error.max]).toEqual([5, 7, 0.01]);
});

test("streamed frames are thinned as the worker thins them, and start again with its replacement", () => {
  const report = (known, indices, stride) =>
    withReport(known, origin, { kind: "time", frames: indices.map(frameOf), stride });
  const streamed = report(report(undefined, [0, 1, 2, 3], 1), [4, 6], 2);
  const history = historyOf({ ...resultsOf("picard"), streamed });
  expect(history.frames.map(({ index }) => index)).toEqual([0, 2, 4, 6]);
  expect(history).toMatchObject({ complete: false, thinned: true, kind: "time" });
  expect(report(streamed, [0, 1], 1).steps.map(({ index }) => index)).toEqual([0, 1]);
});

test("the fields of enrichment give way to others where there is none", () => {
  const shown = (results) => {
    const fields = withStepFields(fieldsOf(at(results), useView.getState()), historyOf(results));
    return ["step:indicator", "step:marked", "step:added"].map((id) => fieldNamed(fields, id).id);
  };
  expect(shown(resultsOf("enrichment"))).toEqual(["step:indicator", "step:marked", "step:added"]);
  expect(shown(resultsOf("time"))).toEqual(["medium", "medium", "solution"]);
});

describe("charts", () => {
  const results = resultsOf("enrichment");

  test("enrichment plots the error against unknowns, or the residual if the error is unknown or concealed", () => {
    expect(historyChart(historyOf(results), false).series).toMatchObject([
      { label: "energy error", points: [0, 2, 4, 5].map((k) => [10 + k, 10 ** -k]) },
    ]);
    const residual = [{ label: "residual", points: [0, 1, 2, 3, 4, 5].map((k) => [10 + k, 2 ** -k]) }];
    expect(historyChart(historyOf(results), true).series).toMatchObject(residual);
    expect(historyChart(historyOf({ solved: results.solved }), false).series).toMatchObject(residual);
    const other = { ...results.measured, scene: loadScene({}) };
    expect(historyChart(historyOf({ ...results, measured: other }), false).series).toMatchObject(residual);
  });

  test("a method without enrichment is one point beside those with it, and alone makes no chart", () => {
    const offline = { label: "B", summary: { dofs: { coarse: 40 }, errors: { energy: 0.2 } } };
    const [chart] = comparedCharts([{ label: "A", summary: { history: historyOf(results) } }, offline], false);
    expect(chart.series.map(({ points }) => points.length)).toEqual([4, 1]);
    expect(chart.series[1].points).toEqual([[40, 0.2]]);
    expect(comparedCharts([offline], false)).toEqual([]);
  });
});

describe("playback", () => {
  /** The steps shown in some seconds of a simulated clock. */
  function watch(seconds) {
    const seen = [];
    for (let k = 0; k < 10 * seconds; k++) {
      const shown = usePlayback.getState().running ?? useView.getState().frame ?? "last";
      if (shown !== seen.at(-1)) seen.push(shown);
      vi.advanceTimersByTime(100);
    }
    return seen;
  }

  beforeEach(() => {
    vi.useFakeTimers();
    vi.stubGlobal("requestAnimationFrame", (run) => setTimeout(() => run(performance.now()), 16));
    vi.stubGlobal("cancelAnimationFrame", clearTimeout);
    useResults.setState(resultsOf("time"));
  });
  afterEach(() => {
    stopPlaying();
    for (const store of [useResults, useView, usePlayback]) store.setState(store.getInitialState(), true);
    vi.useRealTimers();
    vi.unstubAllGlobals();
  });

  test("it plays from the start to the end, and stores a position only when paused", () => {
    togglePlaying();
    expect(watch(5)).toEqual([0, 2, 4, "last"]);
    togglePlaying();
    expect(watch(1)).toEqual([0, 2]);
    expect(useView.getState().frame).toBeUndefined();
    togglePlaying();
    expect([useView.getState().frame, ...watch(2)]).toEqual([2, 2]);
  });

  test("it waits for frames that are still being computed", () => {
    const report = (known, indices) =>
      withReport(known, origin, { kind: "time", frames: indices.map(frameOf), stride: 1 });
    useResults.setState({ streamed: report(undefined, [0, 1]), running: { solve: {} } });
    togglePlaying();
    expect(watch(3)).toEqual([0, 1]);
    useResults.setState(({ streamed }) => ({ streamed: report(streamed, [2, 3]), running: {} }));
    expect(watch(3)).toEqual([1, 2, "last"]);
  });

  test("steps stop at either end", () => {
    showFrame(0);
    const frames = [-1, 1, 1, 1, 1, -1].map((count) => stepBy(count) ?? useView.getState().frame);
    expect(frames).toEqual([0, 2, 4, undefined, undefined, 4]);
  });
});
