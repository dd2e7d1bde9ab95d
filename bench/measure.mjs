import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "mesoscope-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const sceneNamed = (name) => JSON.parse(readFileSync(`test/cases/${name}.json`, "utf8"));

function filesOf(scenes) {
  return scenes.map((scene, k) => {
    writeFileSync(join(folder, `${k}.json`), JSON.stringify(scene));
    return join(folder, `${k}.json`);
  });
}

function run([command, ...args], env = process.env) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** Solves the scenes in one new process. Each result also gets that process's peak memory, in MB. */
export function mesoscope(scenes, { threads = 1, reference = true, cores } = {}) {
  const flags = ["--json", "--threads", String(threads), ...(reference ? [] : ["--no-reference"])];
  const pinned = cores ? ["taskset", "-c", `0-${cores - 1}`] : [];
  const { stdout, stderr } = run([
    ...pinned,
    process.execPath,
    "--import",
    REPORT_MEMORY,
    "dist/node/cli.js",
    "solve",
    ...filesOf(scenes),
    ...flags,
  ]);
  const megabytes = (1024 * Number(stderr.trim().split("\n").at(-1))) / 1e6;
  return stdout
    .trim()
    .split("\n")
    .map((line) => ({ ...JSON.parse(line), megabytes }));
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

export const baseline = (scene) => inPython("bench/baseline.py", filesOf([scene])[0]);

/** The same for a scene on voxels. `fine` is "cholmod" or "amg". */
export const baseline3d = (scene, fine) => inPython("bench/baseline3d.py", filesOf([scene])[0], "--fine", fine);

/** The seconds that SciPy's splu takes on the very matrix of a Stokes scene. */
export function splu(scene) {
  const stem = join(folder, "saddle");
  run([process.execPath, "dist/node/cli.js", "solve", ...filesOf([scene]), "--out", `${stem}.mtx`]);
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
