import { defineConfig } from "vitest/config";

/** The files that `npm run test:slow` runs, and `npm test` leaves out. They try every variant, cause, problem or example. */
const SLOW = [
  "test/core/methods/causes.test.js",
  "test/cli/manual.test.js",
  "test/content/{resonance,waves}.test.js",
  "test/store/opening.test.js",
  "test/core/study/{combinations,invariance,voxel-cases}.test.js",
];

/** The files that `npm run test:quick` leaves out as well. Every layer and every family of methods keeps some tests. */
const LONG = [
  "test/cli/!(commands).test.js",
  "test/content/!(papers|flow-based).test.js",
  "test/core/fem/convergence.test.js",
  "test/core/io/read/*mutations.test.js",
  "test/core/io/export-problems.test.js",
  "test/core/mesh/{fitted,meshes}.test.js",
  "test/core/methods/{cem-dg,degenerate,diagnosis,enrichment,facet-modes,gmsfem-pipeline,no-flux-holes,waves}.test.js",
  "test/core/methods/msfem-{conforming,oversampling}.test.js",
  "test/core/physics/rims.test.js",
  "test/core/stokes/layouts.test.js",
  "test/workers/pool.test.js",
];

const ALL = ["test/**/*.test.js"];

export default defineConfig(({ mode }) => ({
  test: {
    testTimeout: 180_000,
    isolate: false,
    maxWorkers: 2,
    // The solvers make many short-lived arrays, and a larger nursery collects them less often.
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
    projects:
      mode === "quick"
        ? [{ extends: true, test: { name: "quick", include: ALL, exclude: [...SLOW, ...LONG] } }]
        : [
            { extends: true, test: { name: "usual", include: ALL, exclude: SLOW } },
            { extends: true, test: { name: "slow", include: SLOW } },
          ],
  },
}));
