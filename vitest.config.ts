import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/**/*.test.js"], testTimeout: 180_000, isolate: false, maxWorkers: 2 },
});
