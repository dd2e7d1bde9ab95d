// Changing the problem: to one as it was left, or to a new one whose first picture is typical of it.

import { sampleRaster } from "../../core/display/raster";
import { equationFor } from "../../core/equations/equation";
import { PROBLEMS } from "../../core/equations/registry";
import { lengthwise } from "../../core/io/import/flood";
import { resolvedWavenumber } from "../../core/io/import/waves";
import { gridOf, pointAt } from "../../core/mesh/grid";
import type { Point } from "../../core/scene/figures";
import { valueAt } from "../../core/scene/paths";
import type { RefusalData } from "../../core/scene/refusal";
import { tidy } from "../../core/scene/reshape";
import type { Traits } from "../../core/scene/traits";
import { choiceNamed, defaultMethod, methodLabel, methodOf, objectionTo } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import { backgroundLevel } from "../../core/study/scene/contrast";
import { forecast } from "../../core/study/scene/forecast";
import type { Scene } from "../../core/study/scene/load";
import { withProblem } from "../../core/study/scene/settings";
import { kindOf, unknownOf } from "../declared";
import { notifyInPassing } from "../session";
import { ASK_ABOVE_SECONDS, useResults } from "../solving/results";
import { acrossFlow } from "./posing-flow";
import { choiceIn, switchesOf, withOverridesLeft } from "./previous-settings";
import { returnTo } from "./returning";
import { currentLeft, currentScene } from "./scene";
import { extentOf } from "./shapes";

type ProblemType = Scene["problem"]["type"];

const PLACES = [0.78, 0.25, 0.5, 0.71, 0.33, 0.62].flatMap((t, _, all) => [0.5, ...all].map((s): Point => [s, t]));

/** A place for a point source: not in a hole, nor in a fast feature, where its wave would be too long to see. */
export function sourcePlace(scene: Scene): Point {
  const medium = useResults.getState().drawn?.medium;
  const kappas = PLACES.map((place) => (medium && sampleRaster(medium, medium, place)) || Infinity);
  const slow = kappas.findIndex((kappa) => kappa <= 4 * Math.min(...kappas));
  return pointAt(gridOf(scene), PLACES[slow]).map((x) => tidy(x, extentOf(scene))) as Point;
}

/**
 * Another problem, with the options that it shares with those that were posed before. The latest that has an option
 * gives it, so that a visit to elasticity, which has no such thing, does not forget that the holes were insulated.
 */
function withProblemAfter(scene: Scene, type: ProblemType, earlier: Scene["problem"][]): Scene {
  const optionsOf = (name: ProblemType): object => PROBLEMS[name]?.options.shape;
  const inherited = earlier.flatMap((problem) =>
    Object.entries(problem).filter(
      ([key]) => valueAt(optionsOf(type), [key]) === valueAt(optionsOf(problem.type), [key]),
    ),
  );
  const posed = withProblem(scene, type);
  return { ...posed, problem: { ...posed.problem, ...Object.fromEntries(inherited) } };
}

type Typical = (scene: Scene, earlier: Scene["problem"][]) => object | false;

/** The options with which a problem's first picture is typical of it, by its kind or else by its unknown. */
const TYPICAL: Partial<Record<Traits["kind" | "unknown"], Typical>> = {
  // Channels break through long before one pore volume is in.
  transport: ({ domain }, earlier) =>
    earlier.every((problem) => equationFor(problem).kind !== "transport") && {
      ...lengthwise(domain.size),
      endTime: 0.5,
    },
  complex: (scene) => ({
    // A background that varies dips below its level.
    wavenumber: resolvedWavenumber(gridOf(scene), (2 / 3) * backgroundLevel(scene)),
    source: 0,
    point: sourcePlace(scene),
  }),
};

function madeTypical(scene: Scene, earlier: Scene["problem"][]): Scene {
  const typical = TYPICAL[kindOf(scene)] ?? TYPICAL[unknownOf(scene)];
  return {
    ...scene,
    problem: { ...scene.problem, ...equationFor(scene.problem).typical, ...typical?.(scene, earlier) },
  };
}

/** The default method, with the settings that the problem calls for. */
function withSuitedMethod(scene: Scene): Scene {
  const method = defaultMethod(scene);
  return { ...scene, method: { ...method, ...methodEntry(method.type).suitedTo?.(equationFor(scene.problem)) } };
}

/**
 * Poses a problem as it was left, with the method that it had. If it is new to this scene, or what it was left with
 * no longer fits, it starts afresh on a method that suits it.
 */
export function changeProblem(type: string): RefusalData | undefined {
  const [before, left] = [currentScene(), currentLeft()];
  if (type === before.problem.type) return undefined;
  const moved = acrossFlow(before, type, left);
  const earlier = [...left.problems.map(({ problem }) => problem), before.problem];
  const last = left.problems.find(({ problem }) => problem.type === type);
  const fresh = (from: Scene["problem"][]) =>
    withSuitedMethod(madeTypical(withProblemAfter(moved, type as ProblemType, from), from));
  return returnTo(
    last && withOverridesLeft({ ...moved, ...last }, left),
    last && withSuitedMethod({ ...moved, problem: last.problem }),
    fresh(earlier),
    fresh([before.problem]),
  );
}

/** The method that replaces one that cannot solve a problem: a usual one, if possible without a wait. */
export function standInFor(scene: Scene): Scene["method"] {
  const usual = [
    withSuitedMethod(scene).method,
    ...["gmsfem", "msfem-lin"].flatMap((id) => choiceNamed(id) ?? []).map(methodOf),
  ];
  const quick = (method: Scene["method"]) =>
    !objectionTo(scene, method) && forecast({ ...scene, method }, true).seconds <= ASK_ABOVE_SECONDS;
  return usual.find(quick) ?? usual[0];
}

/**
 * Applies a scene in which a switch, such as that for time, has changed. A method that cannot solve it is replaced, and
 * returns when the switch is changed back.
 */
export function pose(posed: Scene): RefusalData | undefined {
  const [before, left] = [currentScene(), currentLeft()];
  const { displaced } = left;
  const returns = displaced?.switches === switchesOf(posed) && displaced.by === choiceIn(before);
  const objected = objectionTo(posed) !== undefined;
  const refusal = returnTo(
    returns ? withOverridesLeft({ ...posed, method: displaced.method }, left) : undefined,
    objected ? { ...posed, method: standInFor(posed) } : posed,
  );
  if (objected && !refusal)
    notifyInPassing(
      `${methodLabel(before)} cannot solve this problem, so the method is now ${methodLabel(currentScene())}.`,
    );
  return refusal;
}
