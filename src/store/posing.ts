// What a newly chosen problem starts with, so that its first picture is typical of it.

import { lengthwise } from "../core/io/import/flood";
import { resolvedWavenumber } from "../core/io/import/waves";
import type { Variant } from "../core/io/view";
import { gridOf, pointAt } from "../core/mesh/grid";
import { isCarried } from "../core/problems/entries";
import type { Point } from "../core/scene/figures";
import type { RefusalData } from "../core/scene/refusal";
import { tidy } from "../core/scene/reshape";
import { choiceNamed, choiceOf, methodOf, objectionTo } from "../core/study/choices";
import { backgroundLevel } from "../core/study/contrast";
import { sampleRaster } from "../core/study/raster";
import { loadScene, type Scene } from "../core/study/scene";
import { withProblem } from "../core/study/settings";
import { isStokes } from "./flows";
import { acrossFlow, forgetVisit, noteVisit } from "./posing-flow";
import { useResults } from "./results";
import { currentScene } from "./scene";
import { extentOf } from "./shapes";
import { isElastic } from "./vectors";
import { changeCompare, exchangePanels, forgetPanels, useView } from "./view";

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

function startOf(before: Scene, type: string): Scene {
  const scene = withProblem(before, type);
  const { problem, method } = scene;
  const leavesWaves = choiceOf(method, before.problem.type)?.problem === "helmholtz";
  if (isCarried(problem) && !isCarried(before.problem)) {
    // Channels break through long before one pore volume is in.
    return { ...scene, problem: { ...problem, ...lengthwise(scene.domain.size), endTime: 0.5 } };
  }
  if (problem.type !== "helmholtz") {
    const usual = leavesWaves ? withMethodNamed(scene, method.type) : scene;
    // A count that suits a scalar problem leaves out rigid motions.
    return usual.method.type === "cem" && isElastic(usual) && !isElastic(before)
      ? { ...usual, method: { ...usual.method, modes: "auto" } }
      : usual;
  }
  // A background that varies dips below its level.
  const wavenumber = resolvedWavenumber(gridOf(scene), (2 / 3) * backgroundLevel(scene));
  const waves = { ...scene, problem: { ...problem, wavenumber, source: 0, point: sourcePlace(scene) } };
  return method.type === "cem" ? withMethodNamed(waves, "cem-helmholtz") : waves;
}

/** Compare finds rivals by itself where too few are left. */
function isComparable({ method }: Variant): boolean {
  try {
    return Boolean(loadScene({ ...currentScene(), method }));
  } catch {
    return false;
  }
}

/** Each problem as it was left, so that trying another and coming back loses nothing. */
const left = new Map<string, Pick<Scene, "problem" | "method"> & { variants: Variant[] }>();
/** The method that came with the last change of problem. One that was chosen since is taken along. */
let brought: string | undefined;

export function forgetProblems(): void {
  left.clear();
  forgetVisit();
  forgetPanels();
}

/** Changes the problem through `pose`. What it was left with may no longer fit the scene, and then it starts afresh. */
export function changeProblem(type: string, pose: (scene: Scene) => RefusalData | undefined): RefusalData | undefined {
  const before = currentScene();
  const [fresh, last] = [startOf(acrossFlow(before, type), type), left.get(type)];
  // No method of Stokes flow can be taken along to another problem, or from one.
  const crosses = isStokes(before) !== isStokes(fresh);
  const method = last && (crosses || JSON.stringify(before.method) === brought) ? last.method : fresh.method;
  const shown = useView.getState();
  const restored = last && !pose({ ...fresh, problem: last.problem, method });
  const refusal = restored ? undefined : pose(fresh);
  if (refusal) return refusal;
  noteVisit(before, currentScene());
  exchangePanels(before.problem.type, shown, type);
  const { variants } = useView.getState().compare;
  left.set(before.problem.type, { problem: before.problem, method: before.method, variants });
  changeCompare({ variants: last?.variants.length ? last.variants : variants.filter(isComparable) });
  brought = JSON.stringify(currentScene().method);
  return undefined;
}
