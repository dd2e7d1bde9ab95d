// Choosing the problem, and the method by its name in the literature.

import { equationFor } from "../../core/equations/equation";
import { PROBLEMS } from "../../core/equations/registry";
import type { Choice } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { chooseMethod } from "../../store/editing/choosing";
import { changeProblem } from "../../store/editing/posing";
import { notifyIfRefused } from "../../store/session";
import { Labelled, Select } from "./inputs";
import { MethodSelect } from "./MethodSelect";

export function MethodControl({ scene }: { scene: Scene }) {
  const { method } = scene;
  const { summary, describe } = methodEntry(method.type);
  const choose = (choice: Choice) => notifyIfRefused(chooseMethod(choice));
  return (
    <Labelled label="Method" help={describe?.(method, equationFor(scene.problem)) ?? summary}>
      <MethodSelect label="Method" scene={scene} choose={choose} />
    </Labelled>
  );
}

const PROBLEM_LABELS = Object.fromEntries(Object.entries(PROBLEMS).map(([type, { label }]) => [type, label]));

export function ProblemControl({ scene }: { scene: Scene }) {
  const choose = (type: string) => notifyIfRefused(changeProblem(type));
  return (
    <Labelled label="Problem">
      <Select label="Problem" value={scene.problem.type as string} choices={PROBLEM_LABELS} commit={choose} />
    </Labelled>
  );
}
