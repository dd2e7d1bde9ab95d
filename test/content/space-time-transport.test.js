import { expect, test } from "vitest";
import { SPACE_TIME_TRANSPORT } from "../../src/content/examples/space-time-transport";
import { cellMeans } from "../../src/core/physics/fields";
import { createEngine } from "../../src/core/runtime/engine";
import { cellVelocities } from "../../src/core/solvers/transport/flow";
import { gap, inspect, largest, solve, study, withMethod } from "../support";

const engine = createEngine();
async function each(scenes, options) {
  const summaries = [];
  for (const scene of scenes) summaries.push(await solve(scene, options, engine));
  return summaries;
}
const compared = ({ scene, view }, options) =>
  each(
    view.compare.variants.map(({ method }) => ({ ...scene, method })),
    options,
  );
const meanWhere = (values, wanted) =>
  values.reduce((all, value, k) => all + (wanted(k) ? value : 0), 0) / values.filter((_, k) => wanted(k)).length;

const NOTES = {
  async "carried-channels"({ scene }) {
    const solved = await study(scene, {}, engine);
    const { model, flow } = solved;
    const [speeds] = cellVelocities(model.mesh, flow.sides);
    const errors = cellMeans(model, solved.error().map(Math.abs));
    const inChannel = (cell) => model.whole.kappa[cell] > 1;
    const ratio = (values) => meanWhere(values, inChannel) / meanWhere(values, (cell) => !inChannel(cell));
    expect(ratio(speeds)).toBeGreaterThan(10);
    expect(ratio(errors)).toBeGreaterThan(1.5);
  },
  async "carried-basis-film"({ scene }) {
    const { construction } = await inspect(scene, "cell", [3, 3], engine);
    const [snapshot, mode] = construction.map(({ functions }) =>
      functions[1].timeLevels.map(({ field }) => field.values),
    );
    const [from, to] = [snapshot[0], snapshot.at(-1)].map((values) => values.indexOf(Math.max(...values)));
    expect([from === to, Math.abs(snapshot.at(-1)[from]) < snapshot[0][from] / 2]).toEqual([false, true]);
    expect(gap(mode[0], mode.at(-1))).toBeGreaterThan(0.2 * largest(mode[0]));
    expect(construction.every(({ repeats }) => repeats)).toBe(true);
  },
  async "carried-polynomials"(example) {
    const all = await compared(example);
    expect(all.map(({ dofs }) => dofs.coarse / 49)).toEqual([8, 8, 27, 27]);
    for (const k of [0, 2]) expect(all[k].errors.overTime.l2).toBeLessThan(0.85 * all[k + 1].errors.overTime.l2);
  },
  async "carried-eigenvalue"({ scene, view }) {
    const all = await each(
      view.sweep.axes[0].values.split(",").map((modes) => withMethod(scene, { modes: Number(modes) })),
    );
    for (const [k, { basis, errors }] of all.slice(1).entries()) {
      expect(basis.firstLeftOut).toBeGreaterThan(all[k].basis.firstLeftOut);
      expect(errors.overTime.l2).toBeLessThan(all[k].errors.overTime.l2);
    }
  },
  async "carried-front"(example) {
    const outlets = (await compared(example, { reference: false })).map(({ outlet }) => outlet);
    expect(outlets.map(({ min, max }) => min < -0.02 || max > 1.02)).toEqual([true, true, true, false]);
    expect(largest(outlets.map(({ massDefect }) => massDefect))).toBeLessThan(1e-12);
  },
};

test.each(SPACE_TIME_TRANSPORT)("the example $id shows what its note says", (example) => NOTES[example.id](example));
