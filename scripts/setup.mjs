// Installs whatever is missing: the packages, with --browser a Chromium, and with --parallel GNU parallel.
import { execSync, spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { findChromium, installDebianPackages } from "./chromium.mjs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: "inherit" });

if (changed("node_modules/.package-lock.json") < changed("package-lock.json"))
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");

if (process.argv.includes("--browser") && !(await findChromium())) {
  console.error("Installing Chromium for the browser tests.");
  // Ubuntu's package is only a stub for a snap.
  if (existsSync("/etc/lsb-release") || !installDebianPackages("chromium", "fonts-dejavu-core"))
    run("npx playwright install --with-deps chromium");
}

if (
  process.argv.includes("--parallel") &&
  spawnSync("parallel", ["--version"]).error &&
  !installDebianPackages("parallel")
) {
  console.error("GNU parallel could not be installed. One test needs it, and will fail until you install it.");
}
