import { describe, expect, test } from "vitest";
import { RESONANCE } from "../../src/content/examples/resonance";
import { UPSCALING } from "../../src/content/examples/upscaling";
import { resonant } from "../../src/content/papers/efendiev/media";
import { nodalValues } from "../../src/content/papers/efendiev/nodal";
import { solveTiled, tileOf, uniformTile } from "../../src/content/papers/efendiev/tiling";
import { variant } from "../../src/content/scenes/methods";
import { squares } from "../../src/content/scenes/shapes";
import { sitesOf } from "../../src/core/display/sites";
import { loadWork } from "../../src/core/io/work";
import { principalAxes } from "../../src/core/multiscale/effective/tensor";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { combinations } from "../../src/core/study/sweep";
import { expectNear, gap, inspectAt, largest, study } from "../support";

const engine = createEngine();
const plainly = (scene) => study(scene, { diagnose: false }, engine);

async function screen(scene, view) {
  const solved = await study(scene, {}, engine);
  const target = targetNear(scene, sitesOf(solved.model, true), view.selection, view.site);
  const inspection = await inspectAt(solved, target);
  return {
    ...solved.summary(),
    solved,
    inspection,
    stage: (name) => inspection.construction.find(({ id }) => id === name).functions[0].field,
    changed: (...settings) => screen(withSettings(scene, settings), view),
    compared: () => Promise.all(view.compare.variants.map(({ method }) => plainly({ ...scene, method }))),
    /** The plotted error, as a list for each method. */
    async curves() {
      const { methods, axes, paired, y } = view.sweep;
      const lists = axes.map(({ field, values }) => ({ field, values: values.split(",").map(Number) }));
      const curves = methods.map(() => []);
      for (const settings of combinations(lists, paired))
        for (const [k, id] of methods.entries()) {
          const point = await plainly(withSettings(scene, [["method.type", id], ...settings], true));
          curves[k].push(point.summary().errors[y.replace("errors.", "")]);
        }
      return curves;
    },
  };
}

/** A function's largest size on the outlines of its cells, and in their middle quarters. */
function heights({ solved: { model } }, { cells, values }) {
  const own = cells.flatMap((id) => {
    const { shape } = model.cells[id];
    return Array.from(shape.rim, (flag, i) => ({
      rim: flag,
      middle: Math.min(...shape.hats.data.subarray(4 * i, 4 * i + 4)) > 1 / 9,
    }));
  });
  return ["rim", "middle"].map((where) => largest(values.filter((_, i) => own[i][where])));
}

const falls = (values) => values.every((value, k) => k === 0 || value < values[k - 1]);
const spread = ({
  inspection: {
    tensors: { tensors },
  },
}) => Math.max(...tensors.map(({ tensor }) => gap(tensor, tensors[0].tensor))) / largest(tensors[0].tensor);
const axesOf = ({ solved }) => solved.outcome.marks()[0].tensors.map(principalAxes);

const NOTES = {
  "boundary-layer"(now) {
    const [rim, middle] = heights(now, now.stage("layer"));
    expect(rim).toBeGreaterThan(3 * middle);
  },
  async "oscillatory-edges"(now) {
    const [basis, hat] = [now.stage("basis"), now.stage("hat")];
    const [rim] = heights(now, { ...basis, values: basis.values.map((value, i) => value - hat.values[i]) });
    expect([rim > 0.01, now.jumps]).toEqual([true, undefined]);
    expect(now.errors.energy).toBeLessThan((await now.changed(["method.edges", "linear"])).errors.energy);
  },
  async oversampling(now) {
    const linear = await now.changed(["method.edges", "linear"]);
    expect(largest(now.stage("layer").values)).toBeLessThan(largest(linear.stage("layer").values) / 2);
    expect([now.jumps.largest > 1e-3, now.jumps.rms < 0.05]).toEqual([true, true]);
  },
  async "edge-data-compared"(now) {
    const errors = (await now.compared()).map((solved) => solved.summary().errors.energy);
    expect([errors[0] > 0.4, falls(errors)]).toEqual([true, true]);
  },
  async "two-scales"(now) {
    const [linear, oversampled] = await now.curves();
    expect([linear.slice(0, 4), linear.slice(3).reverse(), oversampled].map(falls)).toEqual([true, true, true]);
  },
  async "fixed-ratio"(now) {
    const [linear, galerkin, petrov] = (await now.curves()).map((curve) => curve.at(-2) / curve.at(-1));
    expect(linear).toBeLessThan(1.2);
    expectNear(petrov, 4, 0.2);
    expect([galerkin > 1.5, galerkin < 3]).toEqual([true, true]);
  },
  async "cell-resonance"(now) {
    const [galerkin, petrov] = (await now.curves()).map((curve) => curve[3] / Math.max(...curve.toSpliced(3, 1)));
    expect([galerkin > 1.05, petrov < 1]).toEqual([true, true]);
  },
  "high-order-edges": async (now) =>
    expect(now.errors.energy).toBeLessThan((await now.changed(["method.order", 1])).errors.energy / 10),
  async correctors(now) {
    const { errors } = await now.changed(["method.correctors", false]);
    expect([errors.l2 < 0.03, errors.energy > 0.5]).toEqual([true, true]);
    expect(now.errors.energy).toBeLessThan(errors.energy / 4);
  },
  reiterated: (now) => expect(now.errors.l2).toBeLessThan(0.02),
  async "three-conditions"(now) {
    for (const { angle } of axesOf(now)) expectNear(Math.tan(angle), 2, 0.1);
    const spreads = [now, await now.changed(["method.margin", 0.25]), await now.changed(["method.margin", 1])].map(
      spread,
    );
    expect([now.inspection.tensors.tensors.length, spreads[0] > 0.05, falls(spreads)]).toEqual([3, true, true]);
  },
  "three-conditions-oversampled": (now) => expect(spread(now)).toBeLessThan(0.005),
  async "upscaled-log-normal"(now) {
    const [stiff, ...others] = await now.compared();
    expect(largest(stiff.outcome.field)).toBeLessThan(0.9 * largest(stiff.reference.field));
    for (const other of others) {
      expect(other.outcome.numbers.basis.tensor[0]).toBeLessThan(stiff.outcome.numbers.basis.tensor[0]);
      expect(other.summary().errors.l2).toBeLessThan(stiff.summary().errors.l2 / 2);
    }
  },
  "upscaled-fractal"(now) {
    const oval = axesOf(now).filter(({ values }) => values[0] > 1.1 * values[1]);
    expect(oval.length).toBeGreaterThan(32);
  },
  "upscaled-streaks"(now) {
    for (const [xx, , , yy] of now.solved.outcome.marks()[0].tensors) expect(xx).toBeGreaterThan(yy);
    for (const { angle } of axesOf(now)) expect(Math.abs(Math.sin(angle))).toBeLessThan(0.2);
  },
};

test.each([...RESONANCE, ...UPSCALING])("the example $id shows what its note says", async ({ id, ...work }) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: work.scene, view: work.view });
  const now = await screen(scene, view);
  expect(now.warnings).toEqual([]);
  const offered = [
    ...["medium", "solution", "reference", "error"],
    ...now.inspection.construction.map((stage) => `stage:${stage.id}`),
    ...(now.solved.outcome.extras?.() ?? []).map((extra) => `extra:${extra.id}`),
  ];
  expect(offered).toEqual(expect.arrayContaining(view.panels.map(({ field }) => field)));
  await NOTES[id](now);
});

describe("tiling a small periodic scene", () => {
  test.each(["msfem-oscillatory", "msfem-os", "msfem-os-pg", "msfem-os-averaged"])(
    "gives the coarse values of a large one for %s",
    async (id) => {
      const method = variant(id, { outside: "periodic" });
      const [small, large] = await Promise.all(
        [6, 10].map((n) => study({ ...resonant(1.5 * n), mesh: squares(n, 8), method }, { reference: false })),
      );
      expect(gap(solveTiled(await tileOf(small, 2), 10), nodalValues(large))).toBeLessThan(1e-13);
    },
  );

  test("gives coarse FEM for a constant tensor", async () => {
    const medium = { anisotropy: { xx: 3, yy: 1, xy: 0.5 } };
    const plain = await study({ medium, mesh: squares(5, 1), method: { type: "fem" } }, { reference: false });
    expect(gap(solveTiled(uniformTile([3, 0.5, 0.5, 1]), 5), nodalValues(plain))).toBeLessThan(1e-14);
  });
});
