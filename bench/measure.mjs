import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "mesoscope-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const sceneNamed = (name) => JSON.parse(readFileSync(`test/cases/${name}.json`, "utf8"));

export const figure = (value) => String(Number(value.toPrecision(3)));

export const SHARED_FLAGS = {
  only: { type: "string", default: "" },
  rounds: { type: "string" },
  seed: { type: "string" },
  against: { type: "string" },
};

/** Without a seed the media change from run to run, so that no code is tuned to one of them. */
export function seedOf({ seed = String(Date.now() % 1e6) }) {
  if (!/^\d+$/.test(seed)) throw new Error(`--seed must be a whole number, not "${seed}".`);
  return Number(seed);
}

/** A path in a folder that is removed at the end. */
export const scratch = (name) => join(folder, name);

export function sceneFile(scene, k = 0) {
  writeFileSync(scratch(`${k}.json`), JSON.stringify(scene));
  return scratch(`${k}.json`);
}

function run([command, ...args], env = process.env) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { env, encoding: "utf8", maxBuffer: 1e9 });
  if (status !== 0) throw new Error((error?.message ?? (stderr || `${command} failed.`)).replaceAll(`${folder}/`, ""));
  return { stdout, stderr };
}

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/**
 * Runs the command line of a build, which is the folder of a built checkout. It gives the output, and for the whole
 * process the seconds of wall and CPU time and the peak memory in MB.
 */
export function command(args, { build = ".", cores } = {}) {
  const pinned = cores ? ["taskset", "-c", `0-${cores - 1}`] : [];
  const start = performance.now();
  const { stdout, stderr } = run([
    ...pinned,
    process.execPath,
    "--import",
    REPORT_USAGE,
    join(build, "dist/node/cli.js"),
    ...args,
  ]);
  const wall = (performance.now() - start) / 1000;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1));
  return { stdout, wall, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: (1024 * maxRSS) / 1e6 };
}

/** Solves the scenes in one new process, with the verdict and the fluxes if `whole`. Each result also gets the peak memory in MB. */
export function mesoscope(scenes, { threads = 1, reference = true, whole = false, cores } = {}) {
  const skipped = [...(whole ? [] : ["--no-diagnosis", "--no-fluxes"]), ...(reference ? [] : ["--no-reference"])];
  const flags = ["--json", "--threads", String(threads), ...skipped];
  const { stdout, megabytes } = command(["solve", ...scenes.map(sceneFile), ...flags], { cores });
  return stdout
    .trim()
    .split("\n")
    .map((line) => ({ ...JSON.parse(line), megabytes }));
}

/** The seconds of one call of a build's library, after another scene has warmed the compiler. */
export function inLibrary(warming, scene, options, build = ".") {
  const library = pathToFileURL(resolve(build, "dist/node/index.js")).href;
  const given = [library, ...[warming, scene].map(sceneFile), JSON.stringify(options)];
  return JSON.parse(run([process.execPath, "bench/library-call.mjs", ...given]).stdout);
}

function python() {
  if (process.env.MESOSCOPE_PYTHON) return process.env.MESOSCOPE_PYTHON;
  if (!existsSync("bench/.env/lib/python3.11/site-packages/pyamg")) {
    console.error("Creating the baseline's environment with micromamba. Set MESOSCOPE_PYTHON to use your own.");
    run([
      "micromamba",
      "create",
      "-y",
      "-p",
      join(process.cwd(), "bench/.env"),
      "-c",
      "conda-forge",
      "python=3.11",
      "numpy",
      "scipy",
      "scikit-sparse",
      "pyamg",
    ]);
  }
  return "bench/.env/bin/python";
}

function inPython(script, ...given) {
  // Settings that tie OpenBLAS to a slower kernel would flatter us.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("OPENBLAS_")));
  const { stdout } = run([python(), script, ...given], { ...env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" });
  return JSON.parse(stdout);
}

/** Our result and the baseline's, which must agree. */
export function againstBaseline(scene) {
  const [[ours], theirs] = [mesoscope([scene]), inPython("bench/baseline.py", sceneFile(scene))];
  checkAgreement(ours, theirs);
  return { ours, theirs };
}

/** The baseline's result for a scene on voxels. `fine` is "cholmod" or "amg". */
export const baseline3d = (scene, fine) => inPython("bench/baseline3d.py", sceneFile(scene), "--fine", fine);

/** The seconds that SciPy's splu takes on the very matrix of a Stokes scene. */
export function splu(scene) {
  const stem = scratch("saddle");
  command(["solve", sceneFile(scene), "--out", `${stem}.mtx`]);
  const { seconds, gap } = inPython("bench/splu.py", stem);
  if (!(gap < 1e-7)) throw new Error(`SciPy's solution differs from ours by ${gap}.`);
  return seconds;
}

const TOLERANCES = { dofs: 0, reference: 1e-6, errors: 1e-4 };

export function checkAgreement(ours, theirs) {
  for (const [group, tolerance] of Object.entries(TOLERANCES)) {
    for (const [name, value] of Object.entries(theirs[group] ?? {})) {
      if (!(Math.abs(ours[group][name] - value) <= tolerance * value))
        throw new Error(`${group}.${name} is ${ours[group][name]}, and should be ${value}.`);
    }
  }
}
