// Installs the package as its users would, from a tarball and from a git URL, and tries each way of using it.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const scratch = mkdtempSync(join(tmpdir(), "mesoscope-install-"));
const scene = resolve("test/cases/oscillatory-msfem.json");
const expected = JSON.parse(readFileSync("test/cases/expected.json", "utf8"))["oscillatory-msfem"].errors.energy;
const expectError = (text) =>
  assert.ok(Math.abs(Number(text) / expected - 1) < 1e-4, `The error is ${text}, and should be ${expected}.`);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const PROGRAM = `import { solve } from "mesoscope";
const result = await solve(${readFileSync(scene, "utf8")});
// This compiles only if the types are there and are not "any".
const typed: 0 extends 1 & typeof result ? never : number | undefined = result.errors?.energy;
// @ts-expect-error A misspelt field must not compile.
result.errors?.enrgy;
console.log(typed);
`;

async function tryServing(folder) {
  const server = spawn("npx", ["--no", "mesoscope", "serve", "--port", "0"], {
    cwd: folder,
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const address = String(await once(server.stdout, "data", { signal: AbortSignal.timeout(60_000) })).trim();
    const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(address)).text());
    assert.equal((await fetch(new URL(script, address))).status, 200);
  } finally {
    // npx starts the server as a child, so the whole group must go.
    process.kill(-server.pid);
  }
}

async function tryInstall(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  run(folder, "npm", "install", "--prefix", folder, "--no-audit", "--no-fund", "--loglevel=error", source);
  expectError(JSON.parse(run(folder, "npx", "--no", "mesoscope", "solve", scene, "--json")).errors.energy);
  await tryServing(folder);
  writeFileSync(join(folder, "program.mts"), PROGRAM);
  run(
    folder,
    resolve("node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "program.mts",
  );
  expectError(run(folder, process.execPath, "program.mjs"));
  console.log(`The install from a ${name} works.`);
}

try {
  // The tarball takes dist as it was last built. The install from git tries building it.
  const packed = run(".", "npm", "pack", "--silent", "--ignore-scripts", "--pack-destination", scratch);
  const tarball = packed.trim().split("\n").at(-1);
  await tryInstall("tarball", join(scratch, tarball));
  await tryInstall("git URL", `git+${pathToFileURL(resolve("."))}#${run(".", "git", "rev-parse", "HEAD").trim()}`);
} finally {
  rmSync(scratch, { recursive: true });
}
