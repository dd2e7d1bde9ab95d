import { expect, test } from "vitest";
import { ERROR_BOUND } from "../../src/content/examples/error-bound";
import { sitesOf } from "../../src/core/display/sites";
import { loadWork } from "../../src/core/io/work";
import { cellEnergies } from "../../src/core/physics/fields";
import { targetNear } from "../../src/core/study/inspect";
import { inspectAt, largest, solve, study, withMethod } from "../support";

/** A map of the last adaptive step, at shares of the domain's sides. */
function lastMap({ stepHistory, model }, name) {
  const { values } = stepHistory.kept.at(-1).adaptation.maps.find(({ id }) => id === name);
  const [n] = model.grid.coarse;
  return (x, y) => values[Math.floor(y * n) * n + Math.floor(x * n)];
}

const NOTES = {
  async "bound-by-cell"(solved) {
    const errors = cellEnergies(solved.model, solved.error());
    const ratios = (await solved.findBound()).parts.map((part, id) => part / Math.sqrt(errors[id]));
    expect([largest(ratios.map((ratio) => ratio - 1)) < 0.25, Math.min(...ratios) < 1]).toEqual([true, true]);
  },
  async "balanced-flux"(solved, { selection, site }) {
    const target = targetNear(solved.scene, sitesOf(solved.model, true), selection, site);
    const { sides, mean, balanced } = (await inspectAt(solved, target)).fluxes;
    const apart = (a, b) => largest(a.map(([, flux], k) => flux - b[k][1])) / largest(mean.map(([, flux]) => flux));
    expect([apart(sides[0].points, sides[1].points) > 0.3, apart(mean, balanced) > 0.05]).toEqual([true, true]);
  },
  "adaptive-sources"(solved) {
    const { steps } = solved.summary().history;
    expect(steps.map(({ next }) => next).join(" ")).toMatch(/^(micro )+(over )+(macro )+$/);
    expect(steps.filter(({ residual, errors }) => !(residual > errors.energy))).toEqual([]);
  },
  "adaptive-rings"(solved) {
    const [step, layer] = ["local-step", "layer"].map((name) => lastMap(solved, name));
    expect([step(0.5, 0.5), layer(0.5, 0.5), step(0.29, 0.29) <= 2]).toEqual([32, 0, true]);
  },
  "adaptive-crack"(solved) {
    const size = lastMap(solved, "size");
    const places = [0.1, 0.4, 0.6, 0.9];
    const split = places.flatMap((x) => places.filter((y) => size(x, y) < 32).map((y) => [x, y]));
    expect(split.join(" ")).toBe("0.4,0.4 0.4,0.6 0.6,0.4 0.6,0.6");
  },
  async "allaire-brizzi"(solved) {
    const onEdges = await solve(withMethod(solved.scene, { composed: false }));
    expect(solved.summary().errors.energy).toBeLessThan(0.8 * onEdges.errors.energy);
  },
};

test.each(ERROR_BOUND)("the example $id shows what its note says, with no warning", async ({ id, ...work }) => {
  const { scene, view } = loadWork({ mesoscope: 1, scene: work.scene, view: work.view });
  const solved = await study(scene);
  expect(solved.summary().warnings).toEqual([]);
  await NOTES[id](solved, view);
});
