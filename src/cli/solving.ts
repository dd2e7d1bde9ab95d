import { availableParallelism } from "node:os";
import { DIRECTIONS } from "../core/mesh/edges";
import type { Site } from "../core/multiscale/method";
import { createEngine, type Engine } from "../core/runtime/engine";
import { Refusal } from "../core/scene/refusal";
import type { Target } from "../core/study/inspect";
import type { Scene } from "../core/study/scene/load";
import { type Setting, withSettings } from "../core/study/scene/settings";
import { nodeSpawn } from "../workers/node/spawn";
import { Pool } from "../workers/pool";
import { wholeNumber } from "./command";
import { inFile, readWrittenScene } from "./files";

export const SOLVING_FLAGS = {
  set: { value: "FIELD=VALUE", repeats: true, help: "Change a field of the scene, such as method.modes=3." },
  threads: { value: "N", help: "Threads to use. The default is one per core, up to 8." },
} as const;

export const ERROR_FLAGS = {
  "no-reference": { help: "Skip the fine solution, and with it the errors." },
  bound: { help: "Add guaranteed bounds on the energy error and the conductivity, for steady diffusion." },
} as const;

/** JSON where it is JSON, and text otherwise, so that neither 3 nor sin(x) needs quotes. */
export function parseValue(text: string): unknown {
  const trimmed = text.trim();
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  try {
    return JSON.parse(trimmed);
  } catch {
    return trimmed;
  }
}

export function splitAssignment(text: string, flag: string, example: string): [field: string, value: string] {
  const [, field, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!field) throw new Refusal(`${flag} needs a field and a value, as in ${example}, not "${text}".`);
  return [field.trim(), value];
}

export const parseSettings = (assignments: string[] = []): Setting[] =>
  assignments.map((text): Setting => {
    const [field, value] = splitAssignment(text, "--set", "method.modes=3");
    return [field, parseValue(value)];
  });

export async function sceneWithSettings(path: string, assignments?: string[]): Promise<Scene> {
  const settings = parseSettings(assignments);
  const written = await readWrittenScene(path);
  return inFile(path, () => withSettings(written, settings));
}

export function parseTarget(given: Partial<Record<Site, string>>): Target | undefined {
  const sites = (["cell", "node", "edge"] as const).filter((site) => given[site] !== undefined);
  if (sites.length > 1) throw new Refusal(`Give only one of ${sites.map((site) => `--${site}`).join(" and ")}.`);
  const [site] = sites;
  if (!site) return undefined;
  const [, i, j, way] =
    (site === "edge" ? /^(\d+), *(\d+), *([hvd]|\d+)$/ : /^(\d+), *(\d+)(?:, *(\d+))?$/).exec(given[site] ?? "") ?? [];
  if (!i)
    throw new Refusal(
      `--${site} must look like ${site === "edge" ? "3,5,h" : "3,5, or 3,5,2 in three dimensions"}, not "${given[site]}".`,
    );
  const at = [Number(i), Number(j)];
  return { site, at: way ? [...at, DIRECTIONS.includes(way) ? DIRECTIONS.indexOf(way) : Number(way)] : at };
}

export const spawnHelper = nodeSpawn(new URL(/* @vite-ignore */ "helper.js", import.meta.url));

export const threadCount = (given?: string): number =>
  given === undefined ? Math.min(8, availableParallelism()) : wholeNumber(given, "--threads", 1, 64);

export async function withEngine(threads: string | undefined, work: (engine: Engine) => Promise<void>): Promise<void> {
  const pool = new Pool(spawnHelper, threadCount(threads));
  void pool.start();
  try {
    await work(createEngine(pool.executors));
  } finally {
    pool.close();
  }
}
