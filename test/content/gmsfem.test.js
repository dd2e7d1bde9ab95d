// What the notes of the examples on GMsFEM claim.
import { expect, test } from "vitest";
import { GMSFEM } from "../../src/content/examples/gmsfem";
import { mediumA, ON_FEATURES } from "../../src/content/scenes/channel";
import { localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { createEngine } from "../../src/core/runtime/engine";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { expectNear, gap, inspectAt, largest, study } from "../support";

const engine = createEngine();

function open({ scene: given, view: seen }) {
  const { scene, view } = loadWork({ mesoscope: 1, scene: given, view: seen });
  const solved = (...settings) => study(withSettings(scene, settings), {}, engine);
  const summaries = async (settings) => {
    const found = [];
    for (const each of settings) found.push((await solved(...each)).summary());
    return found;
  };
  return {
    solved,
    summaries,
    compared: () => summaries(view.compare.variants.map(({ method }) => [["method", method]])),
    modes: () => summaries(view.sweep.axes[0].values.split(", ").map((modes) => [["method.modes", +modes]])),
    inspected: (now) => inspectAt(now, targetNear(now.scene, mediumRaster(now.model).sites, view.selection)),
  };
}

const energies = (summaries) => summaries.map(({ errors }) => errors.energy);

const NOTES = {
  async "modes-of-a-node"({ solved, inspected }) {
    const small = async (...settings) => {
      const { values, threshold } = (await inspected(await solved(...settings))).spectrum;
      return values.filter((value) => value < threshold).length;
    };
    expect([await small(), await small(["method.partitionOfUnity", "multiscale"])]).toEqual([3, 1]);
  },
  async "three-partitions"({ compared }) {
    const summaries = await compared();
    expect(summaries.map(({ dofs }) => dofs.coarse)).toEqual([81, 81, 81]);
    const [hats, multiscale, minimising] = energies(summaries);
    expect([hats > 2 * multiscale, multiscale > 1.3 * minimising]).toEqual([true, true]);
  },
  async "last-channel-mode"({ modes }) {
    const errors = energies(await modes());
    expect(errors[2]).toBeLessThan(errors[1] / 5);
    for (const k of [3, 4, 5]) expect(errors[k]).toBeGreaterThan(errors[k - 1] / 3);
  },
  async "error-against-eigenvalue"({ modes, solved, inspected }) {
    const [, two, three] = await modes();
    const { threshold } = (await inspected(await solved())).spectrum;
    expect([two, three].map(({ basis }) => basis.firstLeftOut > threshold)).toEqual([false, true]);
  },
  async "three-couplings"({ compared }) {
    const summaries = await compared();
    const [galerkin, petrov, broken] = energies(summaries);
    expect([petrov > galerkin, petrov < 1.5 * galerkin]).toEqual([true, true]);
    expectNear(broken, galerkin, 0.2);
    expect(summaries[2].dofs.coarse).toBeGreaterThan(2 * summaries[0].dofs.coarse);
  },
  async "dashes-to-channels"({ solved, inspected, summaries }) {
    const spread = async (mu) => {
      const now = await solved(["mu", mu]);
      const { functions } = (await inspected(now)).construction.find(({ id }) => id === "modes");
      const [mode, medium] = [localRaster(now.model, functions[1].field), mediumRaster(now.model)];
      const along = (y) => [0.36, 0.5, 0.64].map((x) => sampleRaster(mode, medium, [x, y]));
      const [lower, upper] = [along(0.265), along(0.415)];
      return (Math.max(...lower) - Math.min(...lower)) / largest([...lower, ...upper]);
    };
    expect([(await spread(0)) > 0.5, (await spread(1)) < 0.02]).toEqual([true, true]);
    const joined = ["mu", 1];
    const [trained, blind] = energies(await summaries([[joined], [joined, ["method.training", [0]]]]));
    expect(blind).toBeGreaterThan(2 * trained);
  },
  async "picard-iteration"({ solved }) {
    const { stepHistory, outcome } = await solved();
    const [first, second] = [1, 2].map((k) => largest(stepHistory.kept[k].field) / largest(outcome.field));
    expect([first > 1.2, second < 1]).toEqual([true, true]);
    expect((await solved(["exponent", 60])).stepHistory.summary().count).toBeGreaterThan(stepHistory.summary().count);
  },
  async "schwarz-residuals"({ compared }) {
    const [one, enough] = await compared();
    expect(enough.dofs.coarse - one.dofs.coarse).toBe(15);
    const best = ({ history }) => Math.min(...history.steps.slice(0, 21).map(({ residual }) => residual));
    expect([best(one) > 0.01, best(enough) < 1e-3]).toEqual([true, true]);
  },
  async "condition-against-contrast"({ summaries }) {
    const growth = async (modes) => {
      const [low, high] = await summaries(
        [1e4, 1e6].map((contrast) => [
          ["contrast", contrast],
          ["method.modes", modes],
        ]),
      );
      return high.history.condition / low.history.condition;
    };
    expectNear(await growth(1), 100, 0.05);
    expectNear(await growth(3), 1, 0.05);
  },
};

test.each(GMSFEM)("the example $id shows what its note says", (example) => NOTES[example.id](open(example)));

test("the formula for the features of medium A agrees with its shapes", async () => {
  const kappaOf = async (scene) =>
    (await study({ ...scene, method: { type: "fem" } }, { reference: false })).model.whole.kappa;
  const formula = { ...mediumA(2), medium: { background: `1 + ${ON_FEATURES}` } };
  expect(gap(await kappaOf(formula), await kappaOf(mediumA(2)))).toBe(0);
});
