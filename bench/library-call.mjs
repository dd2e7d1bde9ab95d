// Times one call of a build's library in this process, after another scene has warmed the compiler.
// Usage: node bench/library-call.mjs LIBRARY_URL WARMING_SCENE SCENE OPTIONS_AS_JSON
import { readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";

const [library, ...given] = process.argv.slice(2);
const { solve } = await import(library);
const [warming, scene] = given.slice(0, 2).map((file) => JSON.parse(readFileSync(file, "utf8")));
const { profiled, ...options } = JSON.parse(given[2]);

/** The share of a profile that lies outside tasks. The collector's samples belong to no caller, and are left out. */
function serialShare({ nodes }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = ({ callFrame, hitCount = 0, children = [] }, skipped) =>
    skipped.includes(callFrame.functionName)
      ? 0
      : children.reduce((total, id) => total + samples(byId.get(id), skipped), hitCount);
  const nobodys = ["(garbage collector)", "(program)", "(idle)"];
  return samples(nodes[0], [...nobodys, "runTasks"]) / samples(nodes[0], nobodys);
}

await solve(warming, options);
const session = new Session();
session.connect();
if (profiled) for (const step of ["enable", "start"]) await session.post(`Profiler.${step}`);
const [before, start] = [process.cpuUsage(), performance.now()];
await solve(scene, options);
const [{ user, system }, wall] = [process.cpuUsage(before), (performance.now() - start) / 1000];
const serial = profiled && serialShare((await session.post("Profiler.stop")).profile);
console.log(JSON.stringify({ wall, cpu: (user + system) / 1e6, serial }));
