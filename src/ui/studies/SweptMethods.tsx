import { choiceOf } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { namesFineOnly } from "../../store/declared";
import { changeSweep } from "../../store/view";
import { Check } from "../controls/inputs";
import { byFamily, offersFor } from "../controls/offers";

import { sceneUnder } from "./sweep-fields";

/** A box to tick for each method that can solve the scene. No ticks in the view stand for the scene's own method. */
export function SweptMethods({ scene, methods }: { scene: Scene; methods: string[] }) {
  const names = (methods.length ? methods : [scene.method.type]).filter((name) => !namesFineOnly(name));
  const idOf = (name: string) => {
    const under = sceneUnder(scene, name);
    return (under && choiceOf(under.method, scene.problem.type)?.id) ?? name;
  };
  const ticked = names.map(idOf);
  const box = (id: string, label: string) => (
    <Check
      key={id}
      label={label}
      checked={ticked.includes(id)}
      set={(on) => changeSweep({ methods: on ? [...names, id] : names.filter((name) => idOf(name) !== id) })}
    />
  );
  const families = byFamily(offersFor(scene)).map(([family, members]) => ({
    family,
    choices: members
      .filter(({ choice, objection }) => !namesFineOnly(choice.type) && (!objection || ticked.includes(choice.id)))
      .map(({ choice }) => choice),
  }));
  const unlisted = ticked.filter((id) => !families.some(({ choices }) => choices.some((choice) => choice.id === id)));
  return (
    <>
      {unlisted.map((id) => box(id, id === scene.method.type ? "The scene's method, with your options" : id))}
      {families.map(({ family, choices }) => {
        const boxes = choices.map(({ id, label }) => box(id, label));
        const count = choices.filter(({ id }) => ticked.includes(id)).length;
        // Families that only vary one method stay folded, however small.
        const basic = choices.every(({ type }) => methodEntry(type).family === family);
        return basic && boxes.length <= 3 ? (
          boxes
        ) : (
          <details key={family}>
            <summary>{count ? `${family}: ${count} ticked` : family}</summary>
            {boxes}
          </details>
        );
      })}
    </>
  );
}
