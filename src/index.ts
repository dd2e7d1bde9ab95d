// The library: what a program gets by importing "mesoscope".
import { withData as attached } from "./core/io/companion";
import { DIRECTIONS } from "./core/mesh/edges";
import { createEngine } from "./core/runtime/engine";
import { Refusal } from "./core/scene/refusal";
import { inspectSite } from "./core/study/inspect";
import { type InspectionNumbers, inspectionNumbers } from "./core/study/inspection-numbers";
import { loadScene } from "./core/study/scene/load";
import { Study, solveScene } from "./core/study/solve";
import type { Summary } from "./core/study/summary";

/** A scene as in a file. It is validated in full when it is used; the manual's scene page has every field. */
export interface Scene {
  version?: number;
  parameters?: Record<string, number>;
  domain?: { size?: readonly number[]; origin?: readonly number[]; unit?: string };
  mesh?: { cells?: string; coarse?: readonly number[]; refine?: number; [option: string]: unknown };
  medium?: {
    background?: number | string;
    logNormal?: object;
    noise?: object;
    grid?: object;
    anisotropy?: { xx?: number | string; yy?: number | string; xy?: number | string };
    features?: readonly { shape: object; value: number | string }[];
  };
  perforations?: readonly object[];
  problem?: { type: string; [option: string]: unknown };
  method?: { type: string; [option: string]: unknown };
}

export interface SolveOptions {
  /** Also solve on the fine grid, and measure the errors. True by default. */
  reference?: boolean;
  /** Also find the diagnosis, and examine the fine grid. True by default. */
  diagnose?: boolean;
  /** Also try fixes, if the verdict calls for one. Each trial is a solve. True by default. */
  fix?: boolean;
  /** Also find the fluxes, which may take an online stage for each boundary. True by default. */
  fluxes?: boolean;
  /** Also find the guaranteed bounds on the error and on the conductivity, for steady diffusion. False by default. */
  bound?: boolean;
  /** Stops the work at its next task, rejecting with the signal's reason. */
  signal?: AbortSignal;
}

/** What `mesoscope solve --json` prints. What was not computed is undefined. */
export type SolveResult = Summary;

/** What `mesoscope inspect --json` prints. */
export type InspectResult = InspectionNumbers;

/** A scene that keeps its data in a companion file, with the data of that file's bytes in it. Any other file is refused. */
export const withData = (scene: Scene, bytes: Uint8Array): Scene => attached(scene, bytes) as Scene;

/** All calls share one cache, so a scene that differs little from an earlier one is cheap. */
const engine = createEngine();

/** Solves a scene on this thread. A scene that cannot be solved rejects with an error whose `name` is "Refusal". */
export async function solve(
  scene: Scene,
  { reference, diagnose = true, fix = true, fluxes = true, bound, signal }: SolveOptions = {},
): Promise<SolveResult> {
  const options = { reference, diagnose, fix, fluxes, fineGrid: diagnose, bound, signal };
  return (await solveScene(loadScene(scene), engine, options)).summary();
}

/** The spectrum and the decay of the basis at one coarse cell or node, given as (i, j) or (i, j, k), or at an edge that leaves such a node. */
export async function inspect(
  scene: Scene,
  at: { cell: readonly number[] } | { node: readonly number[] } | { edge: [number, number, "h" | "v" | "d" | number] },
): Promise<InspectResult> {
  const [[site, place] = []] = Object.entries(at ?? {});
  if ((site !== "cell" && site !== "node" && site !== "edge") || !Array.isArray(place))
    throw new Refusal('Say what to inspect, as { cell: [i, j] }, { node: [i, j] } or { edge: [i, j, "h"] }.');
  const [i, j, way] = place;
  const name = site === "edge" ? [i, j, typeof way === "number" ? way : DIRECTIONS.indexOf(way)] : place;
  return inspectionNumbers(
    await inspectSite(await Study.begin(loadScene(scene), engine, {}, false), { site, at: name }),
  );
}
