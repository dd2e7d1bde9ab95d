import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.mjs";

/** Long runs of edits, and the tours of every lesson, problem and dialog. `npm run test:slow` runs them, and `npm test` the others. */
const SLOW = /walk\.spec|stamina\.spec|@slow/;

export default defineConfig({
  testDir: "test/e2e",
  testMatch: "*.spec.js",
  projects: [
    { name: "usual", grepInvert: SLOW },
    { name: "slow", grep: SLOW },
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
