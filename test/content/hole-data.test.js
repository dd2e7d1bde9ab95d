import { expect, test } from "vitest";
import { HOLE_DATA } from "../../src/content/examples/hole-data";
import { fieldRaster, localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { expectNear, inspectAt, largest, study } from "../support";

const engine = createEngine();
const changed = ({ scene }, ...settings) => study(withSettings(scene, settings), {}, engine);
const errorOf = async (solved, ...settings) => (await changed(solved, ...settings)).summary().errors.energy;
const along =
  (model, raster, medium = mediumRaster(model)) =>
  (x, y) =>
    sampleRaster(raster, medium, [x, y]);
const solutionOf = ({ model, outcome }) => fieldRaster(model, outcome.field);

/** Just outside the rim of each hole, at this angle. */
const rims = ({ perforations }, angle) =>
  perforations.map(({ center: [x, y], radius }) => [
    x + 1.05 * radius * Math.cos(angle),
    y + 1.05 * radius * Math.sin(angle),
  ]);

const NOTES = {
  async "hole-data-cell"(solved, { selection }) {
    const { model, scene } = solved;
    const { construction, otherSpectrum } = await inspectAt(
      solved,
      targetNear(scene, mediumRaster(model).sites, selection),
    );
    const [outer, ...inner] = ["modes", "perforation", "bubble"].map((name) => {
      const { field } = construction.find(({ id }) => id === name).functions[0];
      const u = along(model, localRaster(model, field));
      return largest([0.55, 0.6, 0.65, 0.7].map((y) => u(0.2501, y))) / largest(field.values);
    });
    expect([outer > 0.5, largest(inner) < 0.1, otherSpectrum.kept]).toEqual([true, true, 12]);
  },
  async "hole-data-families"(solved, { compare }) {
    const [outer, both] = await Promise.all(compare.variants.map(({ method }) => changed(solved, ["method", method])));
    const [cold, warm] = [outer, both].map((each) => along(solved.model, solutionOf(each)));
    const fine = along(solved.model, fieldRaster(solved.model, solved.reference.field));
    for (const point of rims(solved.scene, 0)) {
      expect(cold(...point)).toBeLessThan(0.6 * fine(...point));
      expectNear(warm(...point), fine(...point), 0.03);
    }
  },
  async "hole-data-modes"(solved, { sweep: { methods, axes } }) {
    const [outer, both] = [[], []];
    for (const modes of axes[0].values.split(",").map(Number))
      for (const [k, errors] of [outer, both].entries())
        errors.push(await errorOf(solved, ["method.type", methods[k]], ["method.modes", modes]));
    expect(Math.min(...outer)).toBeGreaterThan(1);
    expect(both).toEqual(both.toSorted((a, b) => b - a));
    expectNear(both.at(-1), both.at(-2), 0.05);
  },
  async "hole-data-grids"(solved) {
    const straight = await errorOf(solved, ["mesh.partition", "grid"]);
    for (const partition of ["quasi-structured", "unstructured"])
      expect(await errorOf(solved, ["mesh.partition", partition])).toBeGreaterThan(1.5 * straight);
  },
  async "hole-data-jagged"(solved) {
    expect(await errorOf(solved, ["method.modes", 24])).toBeLessThan(solved.summary().errors.energy / 2);
  },
  async "hole-data-pressure"(solved) {
    const { model, scene } = solved;
    const { x, stress } = solutionOf(solved).parts;
    const [shift, mises] = [x, stress].map((part) => along(model, part));
    const [right, left] = [0, Math.PI].map((angle) => rims(scene, angle));
    const lost = along(model, solutionOf(await changed(solved, ["method.perforationBasis", false])).parts.stress);
    for (const [k, point] of right.entries()) {
      expect(shift(...point)).toBeGreaterThan(shift(...left[k]));
      expect(mises(...point)).toBeGreaterThan(4 * mises(0.1, 0.9));
      expect(lost(...point)).toBeLessThan(mises(...point) / 2);
    }
  },
  "hole-data-heat"(solved) {
    const errors = solved.summary().history.steps.map(({ errors }) => errors.l2);
    expect(errors.slice(1)).toEqual(errors.slice(1).toSorted((a, b) => b - a));
    expect(errors[1]).toBeGreaterThan(10 * errors.at(-1));
  },
  "hole-data-thermoelastic"({ model, scene, stepHistory }, { frame }) {
    const shift = along(model, fieldRaster(model, stepHistory.kept[frame].field).parts.x);
    const [right, left] = [0, Math.PI].map((angle) => rims(scene, angle));
    for (const [k, point] of right.entries()) expect(shift(...point)).toBeGreaterThan(shift(...left[k]));
    expect(largest(stepHistory.kept.at(-1).field)).toBeLessThan(largest(stepHistory.kept[frame].field) / 4);
  },
};

test.each(HOLE_DATA)("the example $id shows what its note says, with no warning", async (example) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = await study(scene, {}, engine);
  expect(solved.summary().warnings).toEqual([]);
  await NOTES[example.id](solved, view);
});
