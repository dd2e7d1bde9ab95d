// The list of methods: the usual ones, then the families, and last those that need another scene.
import { type Choice, choiceOf, choicesFor, methodFor, methodLabel, objectionTo } from "../../core/study/choices";
import { offeredFor } from "../../core/study/offered";
import type { Scene } from "../../core/study/scene";

type Family = [family: string, members: { choice: Choice; objection?: string }[]];

/** The choices for a scene's problem, by family, each with the reason why it cannot be taken, if there is one. */
export function familiesFor(scene: Scene): Family[] {
  const offered = offeredFor(scene);
  const all = choicesFor(scene.problem.type)
    .map((choice) => ({ choice, objection: objectionTo(scene, methodFor(scene, choice)) }))
    .filter(({ choice, objection }) => !objection || offered.includes(choice));
  return [...new Set(all.map(({ choice }) => choice.family))].map((family) => [
    family,
    all.filter(({ choice }) => choice.family === family),
  ]);
}

/** One method for each idea, in the order in which they are taught. */
const USUAL = [
  "fine",
  "coarse-fem",
  "p1-supg",
  "msfem-lin",
  "msfem-os",
  "msfem-cr-bubble",
  "adv-msfem-cr-b",
  "gmsfem",
  "cem",
  "lod",
  "transport-fine",
  "uniform-coarsening",
  "three-velocity",
  "msfvem-os",
  "st-transport-dg",
  "mixed-pg-transport-diffusive",
];
/** A list up to this long can be read at a glance. */
const SHORT = 16;

function groupsFor(scene: Scene): [label: string, choices: Choice[]][] {
  const families = familiesFor(scene);
  const all = families.flatMap(([, members]) => members);
  const able = all.filter(({ objection }) => !objection).map(({ choice }) => choice);
  const usual = able.length > SHORT ? USUAL.flatMap((id) => able.filter((choice) => choice.id === id)) : [];
  const others = able.filter((choice) => !usual.includes(choice));
  const groups: [string, Choice[]][] = [
    ["Start with these", usual],
    ...families.map(([name]): [string, Choice[]] => [name, others.filter(({ family }) => family === name)]),
  ];
  return groups.filter(([, choices]) => choices.length > 0);
}

interface Props {
  label: string;
  scene: Scene;
  choose(choice: Choice): unknown;
}

export function MethodSelect({ label, scene, choose }: Props) {
  const chosen = choiceOf(scene.method, scene.problem.type);
  const groups = groupsFor(scene);
  const able = groups.flatMap(([, choices]) => choices);
  // These stay selectable, so that trying one says what it needs.
  const unfit = offeredFor(scene).filter((choice) => !able.includes(choice));
  const listed = [...able, ...unfit];
  const value = chosen && listed.includes(chosen) ? chosen.id : "";
  const commit = (id: string) => {
    const choice = listed.find((other) => other.id === id);
    if (choice) choose(choice);
  };
  const options = (choices: Choice[]) =>
    choices.map((choice) => (
      <option key={choice.id} value={choice.id}>
        {choice.label}
      </option>
    ));
  return (
    <select aria-label={label} value={value} onChange={(event) => commit(event.target.value)}>
      {!value && <option value="">{methodLabel(scene)}</option>}
      {groups.map(([name, choices]) => (
        <optgroup key={name} label={name}>
          {options(choices)}
        </optgroup>
      ))}
      {unfit.length > 0 && (
        <optgroup label="Not for this scene (pick one to see why)" className="unfit">
          {options(unfit)}
        </optgroup>
      )}
    </select>
  );
}
