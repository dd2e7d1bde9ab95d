import { defineConfig } from "vitest/config";

/** These try every variant in the registry. `npm run test:slow` runs them, and `npm test` the others. */
const SLOW = ["test/core/study/{combinations,invariance}.test.js"];

export default defineConfig({
  test: {
    testTimeout: 180_000,
    isolate: false,
    maxWorkers: 2,
    // The solvers make many short-lived arrays, and a larger nursery collects them less often.
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
    projects: [
      { extends: true, test: { name: "usual", include: ["test/**/*.test.js"], exclude: SLOW } },
      { extends: true, test: { name: "slow", include: SLOW } },
    ],
  },
});
