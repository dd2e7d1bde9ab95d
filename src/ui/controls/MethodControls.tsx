// Choosing the problem, and the method by its name in the literature.
import type { RefusalData } from "../../core/scene/refusal";
import {
  type Choice,
  choiceNamed,
  choiceOf,
  choicesFor,
  methodFor,
  methodLabel,
  methodOf,
  objectionTo,
} from "../../core/study/choices";
import { forecast } from "../../core/study/forecast";
import { methodEntry, PROBLEMS } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { ASK_ABOVE_SECONDS } from "../../store/jobs";
import { changeProblem } from "../../store/posing";
import { currentScene, edit, setValue } from "../../store/scene";
import { notifyIfRefused, notifyInPassing } from "../../store/session";
import { isElastic } from "../../store/vectors";
import { arrangementFor, arrangePanels } from "../../store/view";
import { hasWaves } from "../../store/waves";
import { Select } from "./inputs";
import { trainedNear } from "./ParameterControls";

/** The choices for a scene's problem, by family, each with the reason why it cannot be taken, if there is one. */
export function familiesFor(scene: Scene): [family: string, members: { choice: Choice; objection?: string }[]][] {
  const all = choicesFor(scene.problem.type).map((choice) => ({
    choice,
    objection: objectionTo(scene, methodFor(scene, choice)),
  }));
  return [...new Set(all.map(({ choice }) => choice.family))].map((family) => [
    family,
    all.filter(({ choice }) => choice.family === family),
  ]);
}

export function MethodSelect({
  label,
  scene,
  choose,
}: {
  label: string;
  scene: Scene;
  choose(choice: Choice): unknown;
}) {
  const chosen = choiceOf(scene.method, scene.problem.type);
  const commit = (id: string) => {
    const choice = choicesFor(scene.problem.type).find((other) => other.id === id);
    if (choice) choose(choice);
  };
  // One that cannot solve the scene stays selectable, so that trying it says why.
  return (
    <select aria-label={label} value={chosen?.id ?? ""} onChange={(event) => commit(event.target.value)}>
      {!chosen && <option value="">{methodLabel(scene)}</option>}
      {familiesFor(scene).map(([family, members]) => (
        <optgroup key={family} label={family}>
          {members.map(({ choice, objection }) => (
            <option key={choice.id} value={choice.id} className={objection && "unfit"}>
              {objection ? `${choice.label} (not for this scene)` : choice.label}
            </option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}

/** What each method was last set to, so that trying another and coming back loses nothing. */
const lastOptions = new Map<string, Scene["method"]>();

export function MethodControl({ scene }: { scene: Scene }) {
  const { method } = scene;
  const { summary, citation, describe } = methodEntry(method.type);
  const choose = (choice: Choice) => {
    lastOptions.set(method.type, "overrides" in method ? { ...method, overrides: [] } : method);
    const last = lastOptions.get(choice.type) ?? method;
    const chosen = methodFor({ ...scene, method: last }, choice);
    notifyIfRefused(setValue(["method"], chosen === last ? last : trainedNear({ ...scene, method: chosen })));
  };
  return (
    <div className="control">
      <MethodSelect label="Method" scene={scene} choose={choose} />
      <p className="help" title={citation}>
        {describe?.(method, scene.problem.type) ?? summary}
      </p>
    </div>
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
  const choose = (type: string) => {
    if (notifyIfRefused(changeProblem(type, pose))) return;
    if (type !== "stokes" && arrangementFor(type) !== arrangementFor(scene.problem.type)) arrangePanels(type);
  };
  return (
    <div className="control">
      <Select label="Problem" value={scene.problem.type as string} choices={PROBLEM_LABELS} commit={choose} />
    </div>
  );
}
