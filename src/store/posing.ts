// What a newly chosen problem starts with, so that its first picture is typical of it.
import { resolvedWavenumber } from "../core/io/import/waves";
import { gridOf, pointAt } from "../core/mesh/grid";
import type { Point } from "../core/scene/figures";
import { tidy } from "../core/scene/reshape";
import { choiceNamed, choiceOf, methodOf, objectionTo } from "../core/study/choices";
import { backgroundLevel } from "../core/study/contrast";
import { sampleRaster } from "../core/study/raster";
import type { Scene } from "../core/study/scene";
import { withProblem } from "../core/study/settings";
import { useResults } from "./results";
import { extentOf } from "./shapes";

const PLACES = [0.78, 0.25, 0.5, 0.71, 0.33, 0.62].flatMap((t, _, all) => [0.5, ...all].map((s): Point => [s, t]));

/** A place for a point source: not in a hole, nor in a fast feature, where its wave would be too long to see. */
export function sourcePlace(scene: Scene): Point {
  const medium = useResults.getState().drawn?.medium;
  const kappas = PLACES.map((place) => (medium && sampleRaster(medium, medium, place)) || Infinity);
  const slow = kappas.findIndex((kappa) => kappa <= 4 * Math.min(...kappas));
  return pointAt(gridOf(scene), PLACES[slow]).map((x) => tidy(x, extentOf(scene))) as Point;
}

function withMethodNamed(scene: Scene, name: string): Scene {
  const choice = choiceNamed(name);
  return choice && !objectionTo(scene, methodOf(choice)) ? { ...scene, method: methodOf(choice) } : scene;
}

export function startOf(before: Scene, type: string): Scene {
  const scene = withProblem(before, type);
  const { problem, method } = scene;
  const leavesWaves = choiceOf(method, before.problem.type)?.problem === "helmholtz";
  if (problem.type !== "helmholtz") return leavesWaves ? withMethodNamed(scene, method.type) : scene;
  // A background that varies dips below its level.
  const wavenumber = resolvedWavenumber(gridOf(scene), (2 / 3) * backgroundLevel(scene));
  const waves = { ...scene, problem: { ...problem, wavenumber, source: 0, point: sourcePlace(scene) } };
  return method.type === "cem" ? withMethodNamed(waves, "cem-helmholtz") : waves;
}
