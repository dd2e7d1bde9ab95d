import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.mjs";

export default defineConfig({
  testDir: "test/e2e",
  testMatch: "*.spec.js",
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
