// Two methods find their modes without forming the snapshots. Here the snapshots are formed, as the papers define them.
import { expect, test } from "vitest";
import { fixedIn } from "../../../src/core/equations/stokes/fluid";
import { flagged, patchSize, velocityForm, velocitySize } from "../../../src/core/equations/stokes/patch";
import { assembleMatrix } from "../../../src/core/fem/assembly";
import { laplace } from "../../../src/core/fem/forms";
import { scalarBlock } from "../../../src/core/fem/triangle";
import { multiplyTransposed } from "../../../src/core/linalg/dense";
import { column, pickRows, rowRange, scaled } from "../../../src/core/linalg/matrix";
import { independentPart, ritzPairs } from "../../../src/core/linalg/ritz";
import { localProblem, settingOf } from "../../../src/core/methods/slab-transport/basis";
import { dataOf, solveOnPatch, tracesForm, transportModesTask } from "../../../src/core/methods/slab-transport/modes";
import { firstColumns, modesInBasis, unitColumns } from "../../../src/core/multiscale/spectral/step";
import { neighbourhoodsOf } from "../../../src/core/multiscale/stokes/conforming";
import { harmonicModes } from "../../../src/core/multiscale/stokes/harmonic-modes";
import { createEngine, createRunner } from "../../../src/core/runtime/engine";
import { showing } from "../../../src/core/solvers/context";
import { applySlab } from "../../../src/core/solvers/stepping/slab";
import { solveDirichlet } from "../../../src/core/solvers/stokes/saddle";
import { formOf, levelsOf, throughout, unknownsAtLevels } from "../../../src/core/solvers/transport/slabs/timing";
import { circle, gap, largest, onAllSides, rectangle, study } from "../../support";

/** The largest share of a column of `vectors` that lies outside the span of `others`. */
function outside(vectors, others) {
  const [own, span] = [independentPart(vectors).basis, independentPart(others).basis];
  const overlaps = multiplyTransposed(span, own);
  return largest(Array.from({ length: own.columns }, (_, j) => 1 - Math.hypot(...column(overlaps, j))));
}

test.each(["p2-p0", "taylor-hood"])(
  "Stokes modes are the lowest among all harmonic flows, with %s",
  async (elements) => {
    const { model } = await study({
      domain: { size: [0.003, 0.002] },
      mesh: { coarse: [4, 3], refine: 3 },
      // The wall cuts one neighbourhood in two, and some others touch no obstacle.
      perforations: [circle(0.0006, 0.0008, 0.00025), rectangle(0.00075, 0.0013, 0.001, 0.002)],
      problem: { type: "stokes", boundary: onAllSides({ pressure: 0 }), viscosity: 1e-3, elements },
      method: { type: "fine" },
    });
    const kernels = new Set();
    for (const { part } of neighbourhoodsOf(model.fluid).filter((_, k) => k % 2)) {
      const [{ patch }, fixed] = [part, fixedIn(model.fluid, part)];
      const [energy, mass] = [
        [1, 0],
        [0, 1e6],
      ].map((weights) => velocityForm(patch, (t) => scalarBlock(6, patch.corners, t, ...weights)));
      const closed = flagged(patch, patch.outline, fixed);
      const data = [...closed.keys()].filter((k) => closed[k] && !fixed[k]).flatMap((k) => [2 * k, 2 * k + 1]);
      const flows = rowRange(
        solveDirichlet(patch, closed, unitColumns(patchSize(patch), data)),
        0,
        velocitySize(patch),
      );
      const [all, few] = [modesInBasis(flows, { energy, mass, shift: 1 }, 12), harmonicModes(patch, fixed, mass, 5)];
      expect(gap(few.values, all.values.subarray(0, 5))).toBeLessThan(1e-9 * all.values[4]);
      const tied = all.values.filter((value) => value < 1.001 * all.values[4]).length;
      expect(outside(few.vectors, firstColumns(all.vectors, tied))).toBeLessThan(1e-12);
      kernels.add(few.values.filter((value) => value === 0).length);
    }
    expect([...kernels].sort()).toEqual([0, 2]);
  },
);

test.each([
  { slabSteps: 5, earlierSteps: 0 },
  { slabSteps: 2, earlierSteps: 2 },
  { slabSteps: 14, earlierSteps: 3 },
])("transport's modes are the smoothest among the snapshots, with %o", async (own) => {
  const { model, scene } = await study({
    mesh: { coarse: [3, 3], refine: 4 },
    medium: { background: "exp(2*sin(7*x + 3*y)*cos(9*y))" },
    problem: { type: "transport", steps: 14, endTime: 0.3 },
    method: { type: "spacetime-transport", modes: 1, ...own },
  });
  const { local } = localProblem(await settingOf(model, scene.method, showing(createRunner(createEngine()))), 4);
  const { patch, rows, long, slabLevels } = local;
  const snapshots = solveOnPatch(local, unitColumns(levelsOf(long) * patch.mesh.cells.size, dataOf(local).unknowns));
  const cut = pickRows(snapshots, unknownsAtLevels(rows, levelsOf(long), slabLevels));
  const gram = (form, vectors) => multiplyTransposed(vectors, applySlab(form, vectors));
  const a = scaled(gram(formOf(long, throughout(long, assembleMatrix(patch.mesh, laplace))), snapshots), 2);
  const [all, few] = [
    ritzPairs(cut, a, gram(tracesForm(local), cut), 1, 8),
    transportModesTask.run({ ...local, count: 8 }),
  ];
  expect(gap(few.values, all.values)).toBeLessThan(1e-7 * all.values[7]);
  expect(outside(few.vectors, all.vectors)).toBeLessThan(1e-10);
});
