// Choosing the problem, and the method by its name in the literature.
import type { RefusalData } from "../../core/scene/refusal";
import {
  type Choice,
  choiceNamed,
  choicesFor,
  methodFor,
  methodLabel,
  methodOf,
  objectionTo,
} from "../../core/study/choices";
import { forecast } from "../../core/study/forecast";
import { methodEntry, PROBLEMS } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { withUpwindingOf } from "../../store/flows";
import { ASK_ABOVE_SECONDS } from "../../store/jobs";
import { changeProblem } from "../../store/posing";
import { currentScene, edit, setValue } from "../../store/scene";
import { notifyIfRefused, notifyInPassing } from "../../store/session";
import { isElastic } from "../../store/vectors";
import { hasWaves } from "../../store/waves";
import { Labelled, Select } from "./inputs";
import { MethodSelect } from "./MethodSelect";
import { trainedNear } from "./ParameterControls";

/** What each method was last set to, so that trying another and coming back loses nothing. */
const lastOptions = new Map<string, Scene["method"]>();

export function MethodControl({ scene }: { scene: Scene }) {
  const { method } = scene;
  const { summary, describe } = methodEntry(method.type);
  const choose = (choice: Choice) => {
    lastOptions.set(method.type, "overrides" in method ? { ...method, overrides: [] } : method);
    const last = lastOptions.get(choice.type) ?? method;
    const named = methodFor({ ...scene, method: last }, choice);
    const chosen = "limiter" in choice.options || choice.type === "fine" ? named : withUpwindingOf(method, named);
    notifyIfRefused(setValue(["method"], chosen === last ? last : trainedNear({ ...scene, method: chosen })));
  };
  return (
    <Labelled label="Method" help={describe?.(method, scene.problem.type) ?? summary}>
      <MethodSelect label="Method" scene={scene} choose={choose} />
    </Labelled>
  );
}

const PROBLEM_LABELS = Object.fromEntries(Object.entries(PROBLEMS).map(([type, { label }]) => [type, label]));

/** What takes over from a method that cannot solve a problem: a usual one, if possible without a wait. */
function standInFor(scene: Scene): Choice | undefined {
  const able = (choice: Choice) => !objectionTo(scene, methodOf(choice));
  const quick = (choice: Choice) => forecast({ ...scene, method: methodOf(choice) }, true).seconds <= ASK_ABOVE_SECONDS;
  const usual = [
    hasWaves(scene) ? "cem-helmholtz" : isElastic(scene) ? "gmsfem-perf-elasticity" : "msfem-lin",
    "gmsfem",
    "cem",
    "three-velocity",
  ]
    .flatMap((name) => choiceNamed(name) ?? [])
    .filter(able);
  return (hasWaves(scene) ? usual[0] : usual.find(quick)) ?? usual[0] ?? choicesFor(scene.problem.type).find(able);
}

/** Takes a scene with another problem, and with another method if its own cannot solve that. */
export function pose(posed: Scene): RefusalData | undefined {
  const standIn = objectionTo(posed) ? standInFor(posed) : undefined;
  const before = methodLabel(currentScene());
  const refusal = edit(() => (standIn ? { ...posed, method: methodOf(standIn) } : posed));
  if (standIn && !refusal)
    notifyInPassing(`${before} cannot solve this problem, so the method is now ${standIn.label}.`);
  return refusal;
}

export function ProblemControl({ scene }: { scene: Scene }) {
  const choose = (type: string) => notifyIfRefused(changeProblem(type, pose));
  return (
    <Labelled label="Problem">
      <Select label="Problem" value={scene.problem.type as string} choices={PROBLEM_LABELS} commit={choose} />
    </Labelled>
  );
}
