// Seeded drawings whose obstacles block edges, fill and split cells, seal pockets and close the channel.
import { expect, test } from "vitest";
import { wholeSide } from "../../../src/core/equations/stokes/fluid";
import { outflowOf } from "../../../src/core/equations/stokes/values";
import { seededRandom } from "../../../src/core/linalg/random";
import { edgesOf } from "../../../src/core/mesh/edges";
import { choicesFor, methodOf } from "../../../src/core/study/catalogue/choices";
import { channel, circle, codesOf, onAllSides, rectangle, study } from "../../support";
import { REST, stokes } from "./flows";

const COUNT = process.env.MESOSCOPE_EXHAUSTIVE ? 1400 : 84;
/** Fluid that nothing holds, an inflow at a slanted wall, moving walls on slivers, a hairline throat, and a pocket that is solved already. */
const HARD = [86, 89, 218, 382, 489, 498, 554];
const METHODS = choicesFor("stokes").filter(({ type }) => type !== "fine");
const PROBLEMS = [
  stokes({}),
  stokes({ left: { pressure: 1 } }),
  stokes({ ...onAllSides(REST), top: { dirichlet: [1, 0] } }),
  stokes(onAllSides({ pressure: 0 }), { force: ["1 - 2*y", "x"] }),
  stokes({ left: { inflow: 1 }, right: { inflow: -1 } }),
];

function layout(seed) {
  const random = seededRandom(seed);
  const [pick, between] = [
    (list) => list[Math.floor(random() * list.length)],
    (low, high) => low + (high - low) * random(),
  ];
  const place = () => [random(), random()];
  const shapes = [
    () => circle(...place(), between(0.03, 0.2)),
    () => channel(between(0.04, 0.1), place(), place()),
    ([x, y] = place()) => rectangle(x, y, x + between(0.05, 0.45), y + between(0.05, 0.45)),
    ([x, y] = place(), r = between(0.1, 0.2)) =>
      channel(0.09, [x - r, y], [x, y + r], [x + r, y], [x, y - r], [x - r, y]),
  ];
  const chosen = methodOf(METHODS[seed % METHODS.length]);
  return {
    mesh: {
      cells: pick(["quads", "quads", "triangles", "fitted"]),
      partition: pick(["grid", "grid", "triangles", "unstructured"]),
      ...pick([
        { coarse: [4, 4], refine: 4 },
        { coarse: [3, 2], refine: 5 },
        { coarse: [6, 5], refine: 2 },
        { coarse: [1, 1], refine: 10 },
        { coarse: [7, 7], refine: 1 },
      ]),
    },
    perforations: Array.from({ length: 1 + Math.floor(6 * random()) }, () => pick(shapes)()),
    problem: pick(PROBLEMS),
    method: chosen.type === "stokes-gmsfem" ? { ...chosen, margin: 2, iterations: 1 } : chosen,
  };
}

/** The largest net flux out of a piece, and the largest by which the two sides of an interface disagree. */
function leaksOf({ model: { fluid }, outcome: { flow } }) {
  const through = (piece, sides) =>
    [...sides].reduce((total, side) => total + outflowOf(fluid, flow, wholeSide(piece, side)), 0);
  const inner = fluid.interfaces.filter(({ boundary }) => boundary < 0);
  return [
    ...fluid.pieces.map((piece) => through(piece, piece.patch.outline)),
    ...inner.map(
      ({ pieces, sides }) => through(fluid.pieces[pieces[0]], sides[0]) + through(fluid.pieces[pieces[1]], sides[1]),
    ),
  ].map(Math.abs);
}

test("every drawing gets a flow that conserves mass, or a message with the place", async () => {
  const [met, faults] = [new Set(), []];
  for (const seed of [...Array(COUNT).keys(), ...HARD]) {
    const scene = layout(seed);
    const solved = await study(scene).catch((error) => error);
    if (solved instanceof Error) {
      if (solved.name !== "Refusal" || !solved.place?.every((x) => x >= 0 && x <= 1))
        faults.push(`${seed}: ${solved.stack}`);
      met.add("closed");
      continue;
    }
    const [summary, { fluid, cells, lattice, partition }] = [solved.summary(), solved.model];
    const { errors, reference } = summary;
    const leak = Math.max(...leaksOf(solved)) / (reference.l2 + 1e-6);
    const told = summary.warnings.some(({ code, cells }) => code === "mass-not-conserved" && cells.length);
    // A method may be poor on such a drawing, but never wild. All data are of order 1, and a throat may let next to nothing through.
    if (
      !(
        (leak < 1e-6 || told) &&
        (errors.l2 < 10 || errors.l2 * reference.l2 < 1e-3) &&
        Object.values(errors).every(Number.isFinite)
      )
    )
      faults.push(`${seed}: leak ${leak}, ${JSON.stringify([errors, scene.method, scene.mesh])}`);
    const filled = cells.filter(({ nodes }) => !nodes.length).length;
    if (filled) met.add("filled");
    if (fluid.pieces.length > cells.length - filled) met.add("split");
    if (codesOf(summary).includes("island-removed")) met.add("sealed");
    if (
      lattice.followed &&
      edgesOf(solved.model).edges.length < partition.coarse.vertexPoints.length + cells.length - 1
    )
      met.add("blocked");
  }
  expect(faults).toEqual([]);
  expect([...met].sort()).toEqual(["blocked", "closed", "filled", "sealed", "split"]);
});
