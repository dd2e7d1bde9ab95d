import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/node/cli.js");
export const TWIN = resolve("test/cases/twin-channels.json");

/** A scratch folder with a small scene in it, and a way to run the command line there. */
export function workplace() {
  const cwd = mkdtempSync(join(tmpdir(), "mesoscope-"));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const path = (name) => join(cwd, name);
  writeFileSync(
    path("small.json"),
    JSON.stringify({ mesh: { coarse: [4, 4], refine: 4 }, medium: { background: "1 + x*y" } }),
  );
  return { cwd, path, run: (...args) => spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8" }) };
}
