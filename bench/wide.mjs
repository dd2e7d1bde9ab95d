// Times every family of methods on every problem, by every route, and in turn with another build if one is named.
// Usage: node bench/wide.mjs [--only PATTERN] [--size small|large] [--seed N] [--against FOLDER] [--rounds N] [--wall]
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { inApp } from "./in-app.mjs";
import { command, figure, inLibrary, median, SHARED_FLAGS, sceneFile, scratch, seedOf } from "./measure.mjs";
import { FAMILIES, randomFrom, SIZES, seededScene } from "./scenes.mjs";

const { values } = parseArgs({ options: { ...SHARED_FLAGS, size: { type: "string" }, wall: { type: "boolean" } } });
const seed = seedOf(values);
if (values.size && !SIZES[values.size]) throw new Error(`--size must be small or large, not "${values.size}".`);

/** What the inspector shows for each method that has a basis. */
const SITES = { cem: "cell", gmsfem: "node", lod: "node", msfem: "node", spacetime: "node", "stokes-gmsfem": "node" };

/** A square grid of log-normal values, as the text or the bytes of a file. */
const GRIDS = {
  csv: (side, data) =>
    Array.from({ length: side }, (_, j) => data.subarray(j * side, (j + 1) * side).join()).join("\n"),
  grdecl: (side, data) => `DIMENS\n${side} ${side} 1 /\nPERMX\n${data.join("\n")}\n/\n`,
  npy(side, data) {
    const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${side}, ${side}), }`.padEnd(117);
    return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), Buffer.from(data.buffer)]);
  },
};

function importing(format, side, build) {
  const [file, random] = [scratch(`grid.${format}`), randomFrom(seed)];
  writeFileSync(
    file,
    GRIDS[format](
      side,
      Float64Array.from({ length: side ** 2 }, () => Math.exp(6 * random())),
    ),
  );
  return command(["import", file, "--as", "coefficient"], { build });
}

/** Each piece of work by its name, as a function of the build. */
function worksOn(size) {
  const sceneOf = (family) => seededScene(family, size, seed);
  const on =
    (family, verb, ...flags) =>
    (build) =>
      command([verb, sceneFile(sceneOf(family)), "--threads", "1", ...flags], { build });
  const siteOf = (family) => SITES[family.split("/")[1]];
  const place = (family) =>
    sceneOf(family)
      .mesh.coarse.map((count) => count >> 1)
      .join();
  return [
    ...FAMILIES.map((family) => [`command ${family}`, on(family, "solve")]),
    ...FAMILIES.map((family) => [
      `library ${family}`,
      (build) => inLibrary(seededScene(family, SIZES.small, seed + 1), sceneOf(family), { fix: false }, build),
    ]),
    ...FAMILIES.map((family) => [`app ${family}`, (build) => inApp(sceneOf(family), build)]),
    ...FAMILIES.filter(siteOf).map((family) => [
      `inspect ${family}`,
      on(family, "inspect", `--${siteOf(family)}`, place(family)),
    ]),
    ...["method.modes=2,3,4,5", "contrast=10,1e2,1e4,1e6", "problem.source=1,x,y,x*y"].flatMap((axis) =>
      ["diffusion/gmsfem", "diffusion/cem"].map((family) => [
        `sweep ${family} by ${axis.split("=")[0]}`,
        on(family, "sweep", "--vary", axis),
      ]),
    ),
    ...["vtu", "npy", "csv", "msh", "mtx"].map((format) => [
      `export ${format}`,
      on("diffusion/gmsfem", "solve", "--no-diagnosis", "--out", scratch(`out.${format}`)),
    ]),
    ...Object.keys(GRIDS).map((format) => [
      `import ${format}`,
      (build) => importing(format, 4 * size[0] * size[1], build),
    ]),
  ];
}

/** The median seconds of each build, or the complaint of one that cannot do the work. */
async function timesOf(work, builds) {
  const samples = builds.map(() => []);
  const complaints = [];
  for (let round = 0; round < Number(values.rounds ?? 1); round++) {
    for (const [k, build] of builds.entries()) {
      try {
        samples[k].push((await work(build))[values.wall ? "wall" : "cpu"]);
      } catch (error) {
        complaints[k] = error.message.trim().split("\n")[0];
      }
    }
  }
  return samples.map((own, k) => complaints[k] ?? median(own));
}

const [wanted, rows] = [new RegExp(values.only, "i"), []];
for (const size of values.size ? [values.size] : Object.keys(SIZES)) {
  for (const [title, work] of worksOn(SIZES[size])) {
    const name = `${title}, ${size}`;
    if (!wanted.test(name)) continue;
    const [ours, theirs] = await timesOf(work, [".", ...(values.against ? [values.against] : [])]);
    console.error(name, ours, theirs ?? "");
    if (typeof ours === "string") process.exitCode = 1;
    rows.push({ name, ours, theirs, ratio: ours / theirs });
  }
}

// Our failures come first, and work that only we can do comes last.
const badness = ({ ours, ratio }) =>
  typeof ours === "string" ? Number.MAX_VALUE : values.against ? ratio || -1 / ours : ours;
const cell = (value) => (typeof value === "string" ? value : Number.isNaN(value) ? "" : figure(value));
const columns = values.against ? { ours: "This build", theirs: "The other", ratio: "Ratio" } : { ours: "This build" };
console.log(`Seconds of ${values.wall ? "wall" : "CPU"} time, from the seed ${seed}.\n`);
console.log(`| Work | ${Object.values(columns).join(" | ")} |\n|---|${"---|".repeat(Object.keys(columns).length)}`);
for (const row of rows.sort((a, b) => badness(b) - badness(a)))
  console.log(
    `| ${row.name} | ${Object.keys(columns)
      .map((key) => cell(row[key]))
      .join(" | ")} |`,
  );
