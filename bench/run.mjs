// Usage: npm run bench -- [--brief] [--only PATTERN] [--rounds N] [--seed N] [--against FOLDER]
// docs/performance.md explains the flags and each row.
import { parseArgs } from "node:util";
import { browserRatio, browserRows } from "./browser.mjs";
import { COMPARISONS } from "./comparisons.mjs";
import { HEADLINES } from "./headlines.mjs";
import { figure, median, SHARED_FLAGS, seedOf } from "./measure.mjs";
import { VOXELS } from "./voxels.mjs";

const { values } = parseArgs({ options: { ...SHARED_FLAGS, brief: { type: "boolean" } } });
const { brief, against } = values;
const [wanted, seed] = [new RegExp(values.only, "i"), seedOf(values)];
const roundsFor = (heavy) => Math.min(Number(values.rounds ?? (brief ? 3 : 9)), heavy ? (brief ? 1 : 3) : Infinity);
const all = [...HEADLINES, browserRows, browserRatio, ...(brief ? [] : [...COMPARISONS, ...VOXELS])];

console.error(`The seed is ${seed}.${against ? "" : " Rows that need --against are left out."}`);
console.log("| Work | Median | Range |\n|---|---|---|");
for (const { name, rows, heavy, needsOther, measure } of all) {
  if (!wanted.test(name) || (needsOther && !against)) continue;
  const samples = [];
  try {
    for (let round = 0; round < roundsFor(heavy); round++) {
      if (process.stderr.isTTY) process.stderr.write(`${name}, round ${round + 1}\x1b[K\r`);
      samples.push(await measure({ seed: seed + round, against }));
    }
  } catch (error) {
    console.error(`${name} failed: ${error.message}`);
    process.exitCode = 1;
    continue;
  }
  rows.forEach((label, k) => {
    const own = samples.map((sample) => sample[k]);
    const range = own.length > 1 ? `${figure(Math.min(...own))} to ${figure(Math.max(...own))}` : "one run";
    console.log(`| ${label} | ${figure(median(own))} | ${range} |`);
  });
}
