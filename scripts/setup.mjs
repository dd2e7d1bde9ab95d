// Installs whatever is missing: the packages, and with --browser a Chromium for the tests.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { findChromium, installDebianPackages } from "./chromium.mjs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: "inherit" });

if (changed("node_modules/.package-lock.json") < changed("package-lock.json"))
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");

if (process.argv.includes("--browser") && !(await findChromium())) {
  console.error("Installing Chromium for the browser tests.");
  if (!installDebianPackages("chromium", "fonts-dejavu-core")) run("npx playwright install --with-deps chromium");
}
