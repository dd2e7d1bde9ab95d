// Usage: npm run bench [-- --rounds N] [-- --only PATTERN]. docs/performance.md explains each row.
import { parseArgs } from "node:util";
import { browserRows } from "./browser.mjs";
import { COMPARISONS } from "./comparisons.mjs";
import { median } from "./measure.mjs";
import { VOXELS } from "./voxels.mjs";

const { values } = parseArgs({
  options: { rounds: { type: "string", default: "9" }, only: { type: "string", default: "" } },
});
const wanted = new RegExp(values.only, "i");
const rounds = Number(values.rounds);
const text = (value) => String(Number(value.toPrecision(3)));

console.log("| Work | Median | Range |\n|---|---|---|");
for (const { name, rows, heavy, measure } of [...COMPARISONS, ...VOXELS, browserRows].filter(({ name }) =>
  wanted.test(name),
)) {
  const samples = [];
  for (let round = 0; round < (heavy ? Math.min(3, rounds) : rounds); round++) {
    if (process.stderr.isTTY) process.stderr.write(`${name}, round ${round + 1}\x1b[K\r`);
    samples.push(await measure());
  }
  rows.forEach((label, k) => {
    const own = samples.map((sample) => sample[k]);
    console.log(`| ${label} | ${text(median(own))} | ${text(Math.min(...own))} to ${text(Math.max(...own))} |`);
  });
}
