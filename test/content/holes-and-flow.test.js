// What the notes of the examples on holes and on advection claim.
import { describe, expect, test } from "vitest";
import { ADVECTION } from "../../src/content/examples/advection";
import { PERFORATED } from "../../src/content/examples/perforated";
import { fieldRaster, localRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { loadWork } from "../../src/core/io/work";
import { dot, sum } from "../../src/core/linalg/matrix";
import { partOf } from "../../src/core/mesh/partition";
import { areasOf } from "../../src/core/physics/loads";
import { createEngine } from "../../src/core/runtime/engine";
import { evaluate } from "../../src/core/scene/expression";
import { targetNear } from "../../src/core/study/inspect";
import { withSettings } from "../../src/core/study/scene/settings";
import { inspectAt, largest, study } from "../support";

const engine = createEngine();
const EXAMPLES = [...PERFORATED, ...ADVECTION];

function open(id) {
  const example = EXAMPLES.find((each) => each.id === id);
  const { scene, view } = loadWork({ mesoscope: 1, scene: example.scene, view: example.view });
  const solved = (...settings) => study(withSettings(scene, settings), {}, engine);
  const inTurn = async (items, run) => {
    const results = [];
    for (const item of items) results.push(await run(item));
    return results;
  };
  return {
    view,
    solved,
    compared: (...settings) => inTurn(view.compare.variants, ({ method }) => solved(["method", method], ...settings)),
    /** For each method, its errors along the axis. */
    async swept() {
      const [{ field, values }] = view.sweep.axes;
      const curves = await inTurn(view.sweep.methods, async (method) => [
        method,
        await inTurn(values.split(", "), async (value) => {
          const { errors } = (await solved(["method.type", method], [field, evaluate(value)])).summary();
          return errors;
        }),
      ]);
      return Object.fromEntries(curves);
    },
    async construction(now) {
      const target = targetNear(now.scene, mediumRaster(now.model, true).sites, view.selection, view.site);
      const { construction } = await inspectAt(now, target);
      return Object.fromEntries(construction.map((stage) => [stage.id, stage.functions.map(({ field }) => field)]));
    },
  };
}

function sampler({ model }, field) {
  const [medium, raster] = [mediumRaster(model), (field.cells ? localRaster : fieldRaster)(model, field)];
  return (x, y) => sampleRaster(raster, medium, [x, y]);
}

/** The solution's size over the reference's, on the nodes that `chosen` picks. */
function shareOn({ model, outcome, reference }, chosen) {
  const [ours, fine] = [outcome, reference].map(({ field }) =>
    sum(model.cells.map((cell) => sum(partOf(field, cell).filter((_, i) => chosen(cell, i))))),
  );
  return ours / fine;
}

/** A bubble's largest size on the outline of its cell, over its largest anywhere. */
const rimShare = ({ model }, { cells: [id], values }) =>
  largest(values.filter((_, i) => model.cells[id].shape.rim[i])) / largest(values);

test.each(EXAMPLES)("$id has every field that it shows, and no warning", async ({ id }) => {
  const { view, solved, construction } = open(id);
  const now = await solved();
  expect(now.summary().warnings).toEqual([]);
  const known = [
    ...["medium", "solution", "reference", "error"],
    ...Object.keys(await construction(now)).map((stage) => `stage:${stage}`),
    ...now.outcome.extras().map((extra) => `extra:${extra.id}`),
  ];
  for (const { field } of view.panels) expect(known).toContain(field);
});

describe("holes held at zero", () => {
  test("edge functions jump, and their bubbles reach the edges", async () => {
    const { solved, construction } = open("edge-function");
    const now = await solved();
    const { basis, bubble } = await construction(now);
    const along = (x) => Float64Array.from([0.27, 0.3, 0.33, 0.42, 0.45, 0.48], (y) => sampler(now, basis[0])(x, y));
    expect(largest(along(0.4999).map((left, k) => left - along(0.5001)[k]))).toBeGreaterThan(0.05);
    expect(now.summary().jumps.largest).toBeGreaterThan(0.05);
    for (const each of bubble) expect(rimShare(now, each)).toBeGreaterThan(0.2);
  });

  test("edge data pinch the bubbles, and linear ones ignore the holes", async () => {
    const { solved, construction } = open("pinched-bubbles");
    const now = await solved();
    const { basis, bubble } = await construction(now);
    expect(now.summary().jumps).toBeUndefined();
    expect(bubble.map((each) => rimShare(now, each))).toEqual([0, 0, 0, 0]);
    // The hole at (0.525, 0.375) crosses the edge x = 0.5, half way along it.
    const linear = await solved(["method.edges", "linear"]);
    expect(sampler(now, basis[0])(0.5, 0.375)).toBeLessThan(0.01);
    expect(sampler(linear, (await construction(linear)).basis[0])(0.5, 0.375)).toBeCloseTo(0.5, 3);
  });

  test("holes on the edges dig valleys into the linear solution, and grazing holes harm both", async () => {
    const { compared } = open("shifted-holes");
    const onEdges = (now) => shareOn(now, ({ shape }, i) => shape.rim[i]);
    const [linear, weak] = (await compared()).map(onEdges);
    expect(linear).toBeLessThan(0.1);
    expect(weak).toBeCloseTo(1, 1);
    expect(onEdges((await compared(["shift", 0]))[0])).toBeGreaterThan(0.7);
    for (const now of await compared(["shift", 0.3])) expect(now.summary().errors.l2).toBeGreaterThan(0.3);
  });

  test("the middles of cells are empty without bubbles", async () => {
    const isCentral = ({ shape: { mesh } }, i) =>
      [0, 1].every((d) => Math.abs(mesh.points[2 * i + d] - 1 / 8) < 1 / 24);
    const shares = (await open("empty-cells").compared()).map((now) => shareOn(now, isCentral));
    for (const [k, share] of shares.entries()) expect(share).toBeCloseTo(k % 2, 1);
  });

  test("bubbles help every method, Crouzeix-Raviart is best, and no curve falls steadily", async () => {
    const curves = Object.values(await open("holes-against-coarse-size").swept()).map((curve) =>
      curve.map(({ h1 }) => h1),
    );
    const best = curves.at(-1);
    for (const [k, curve] of curves.entries()) {
      expect(curve.some((error, n) => error > curve[n - 1]) || curve.every((error) => error > 0.99)).toBe(true);
      for (const [n, error] of curve.entries()) {
        if (k % 2) expect(error).toBeLessThan(curves[k - 1][n]);
        if (curve !== best) expect(error).toBeGreaterThan(best[n]);
      }
    }
  });
});

describe("advection", () => {
  /** The largest second difference of the coarse part's error, between squares of a row upstream of the last. */
  function wiggle({ model, outcome, reference }) {
    const { values } = outcome.extras().find(({ id }) => id === "coarse-part");
    const [error, areas] = [values.map((value, i) => value - reference.field[i]), areasOf(model)];
    const means = model.cells.map((cell) => dot(partOf(error, cell), partOf(areas, cell)) / sum(partOf(areas, cell)));
    const row = means.filter((_, id) => model.cells[id].square[1] === 4 && model.cells[id].square[0] < 7 && id % 2);
    return largest(row.slice(2).map((mean, k) => mean - 2 * row[k + 1] + row[k])) / largest(reference.field);
  }

  test("only the plain linear methods wiggle, and only at small α", async () => {
    const { compared } = open("wiggles");
    const [linear, supg, advected, weak] = (await compared()).map(wiggle);
    expect(Math.min(linear, advected)).toBeGreaterThan(5 * Math.max(supg, weak));
    for (const now of await compared(["alpha", 0.06])) expect(wiggle(now)).toBeLessThan(Math.min(linear, advected) / 5);
  });

  test("the flow carries the basis function and the bubble downstream", async () => {
    const { solved, construction } = open("swept-basis");
    /** In coarse cells: how far its centre of mass lies up and to the right of its cells', and its steepest slope. */
    const shapeOf = ({ model }, { cells, values }) => {
      const places = Float64Array.from(
        cells.flatMap((id) =>
          Array.from(model.cells[id].nodes, (n) => model.mesh.points[2 * n] + model.mesh.points[2 * n + 1]),
        ),
      );
      const neighbours = values
        .slice(1)
        .map((value, i) => (Math.abs(places[i + 1] - places[i] - 1 / 128) < 1e-9 ? value - values[i] : 0));
      return {
        drift: 4 * (dot(places, values) / sum(values) - sum(places) / places.length),
        slope: (32 * largest(neighbours)) / largest(values),
      };
    };
    const [swept, relaxed] = [await solved(), await solved(["alpha", 1])];
    for (const stage of ["basis", "bubble"]) {
      const [before, after] = [
        shapeOf(swept, (await construction(swept))[stage][0]),
        shapeOf(relaxed, (await construction(relaxed))[stage][0]),
      ];
      expect(before.drift).toBeGreaterThan(Math.max(0.05, 5 * Math.abs(after.drift)));
      if (stage === "basis") expect(before.slope).toBeGreaterThan(2 * after.slope);
    }
  });

  test("SUPG and weak bubbles stay level outside the layer, and only the bubbles are good in it", async () => {
    const curves = await open("error-against-diffusion").swept();
    for (const [method, curve] of Object.entries(curves)) {
      const growth = curve.at(-1).h1Inner / curve[2].h1Inner;
      if (["msfem-lin-supg", "adv-msfem-cr-b"].includes(method)) expect(growth).toBeLessThan(1.1);
      else expect(growth).toBeGreaterThan(2);
    }
    expect(curves["msfem-lin-supg"].at(-1).h1Full).toBeGreaterThan(0.75);
    expect(curves["adv-msfem-cr-b"].at(-1).h1Full).toBeLessThan(0.45);
  });

  test("a basis that feels the flow draws the outflow layer, and SUPG smears it", async () => {
    const { view, solved } = open("outflow-layer");
    const [now, supg] = [await solved(), await solved(["method.type", "msfem-lin-supg"])];
    // The share of the last cell's drop that falls in its last quarter.
    const drop = (field) => {
      const [start, late, end] = [7 / 8 + 1e-6, 31 / 32, 1 - 1e-6].map((x) => sampler(now, field)(x, view.cut[0][1]));
      return (late - end) / (start - end);
    };
    expect(drop(now.reference.field)).toBeGreaterThan(0.7);
    expect(drop(now.outcome.field)).toBeGreaterThan(0.7);
    expect(drop(supg.outcome.field)).toBeLessThan(0.35);
  });
});
