// Usage: npm run bench [-- --rounds N] [-- --only PATTERN]. docs/performance.md explains each row.
import { parseArgs } from "node:util";
import { browserRows } from "./browser.mjs";
import { COMPARISONS } from "./comparisons.mjs";
import { median } from "./measure.mjs";

const { values } = parseArgs({
  options: { rounds: { type: "string", default: "9" }, only: { type: "string", default: "" } },
});
const wanted = new RegExp(values.only, "i");
const rounds = Number(values.rounds);
const text = (value) => String(Number(value.toPrecision(3)));

console.log("| Work | Median | Range | Target | Met |\n|---|---|---|---|---|");
for (const { name, rows, heavy, measure } of [...COMPARISONS, browserRows].filter(({ name }) => wanted.test(name))) {
  const samples = [];
  for (let round = 0; round < (heavy ? Math.min(3, rounds) : rounds); round++) {
    if (process.stderr.isTTY) process.stderr.write(`${name}, round ${round + 1}\x1b[K\r`);
    samples.push(await measure());
  }
  rows.forEach(({ label, atLeast, atMost }, k) => {
    const own = samples.map((sample) => sample[k]);
    const middle = median(own);
    const target = atLeast
      ? [`≥ ${atLeast}`, middle >= atLeast]
      : atMost
        ? [`≤ ${atMost}`, middle <= atMost]
        : undefined;
    const verdict = target ? `${target[0]} | ${target[1] ? "yes" : "no"}` : " | ";
    console.log(`| ${label} | ${text(middle)} | ${text(Math.min(...own))} to ${text(Math.max(...own))} | ${verdict} |`);
  });
}
