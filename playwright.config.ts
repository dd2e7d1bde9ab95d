import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.mjs";

/** Long runs of edits. `npm run test:slow` runs them, and `npm test` the others. */
const SLOW = ["walk.spec.js", "stamina.spec.js"];

export default defineConfig({
  testDir: "test/e2e",
  projects: [
    { name: "usual", testMatch: "*.spec.js", testIgnore: SLOW },
    { name: "slow", testMatch: SLOW },
  ],
  timeout: 240_000,
  expect: { timeout: 40_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: "list",
  use: {
    launchOptions: await launchOptions(),
    viewport: { width: 1400, height: 880 },
    serviceWorkers: "block",
    actionTimeout: 30_000,
  },
});
