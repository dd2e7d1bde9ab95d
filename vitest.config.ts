import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    testTimeout: 180_000,
    isolate: false,
    maxWorkers: 2,
    // The solvers make many short-lived arrays, and a larger nursery collects them less often.
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
  },
});
