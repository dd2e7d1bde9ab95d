// The button that names a method, and opens the dialog in which another is chosen.
import { lazy, Suspense, useRef, useState } from "react";
import {
  type Choice,
  choiceOf,
  choicesFor,
  methodFor,
  methodLabel,
  objectionTo,
} from "../../core/study/catalogue/choices";
import { offeredFor } from "../../core/study/catalogue/offered";
import type { Scene } from "../../core/study/scene/load";

const MethodDialog = lazy(() => import("./MethodDialog"));

/** A method for a scene's problem, with the reason why it cannot solve this very scene, if there is one. */
export interface Offer {
  choice: Choice;
  objection?: string;
}

export function offersFor(scene: Scene): Offer[] {
  const offered = offeredFor(scene);
  return choicesFor(scene.problem.type)
    .map((choice) => ({ choice, objection: objectionTo(scene, methodFor(scene, choice)) }))
    .filter(({ choice, objection }) => !objection || offered.includes(choice));
}

/** The same, under the headings of the literature. */
export function familiesFor(scene: Scene): [family: string, members: Offer[]][] {
  const all = offersFor(scene);
  return [...new Set(all.map(({ choice }) => choice.family))].map((family) => [
    family,
    all.filter(({ choice }) => choice.family === family),
  ]);
}

interface Props {
  label: string;
  scene: Scene;
  choose(choice: Choice): unknown;
}

export function MethodSelect({ label, scene, choose }: Props) {
  const [open, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const close = () => {
    setOpen(false);
    // The dialog holds on to the focus until it has gone.
    setTimeout(() => button.current?.focus());
  };
  const take = (choice: Choice) => {
    close();
    choose(choice);
  };
  return (
    <>
      <button
        ref={button}
        type="button"
        className="picker drops"
        role="combobox"
        aria-label={label}
        aria-haspopup="dialog"
        aria-expanded={open}
        data-method={choiceOf(scene.method, scene.problem.type)?.id ?? ""}
        onClick={() => setOpen(true)}
      >
        <span>{methodLabel(scene)}</span>
      </button>
      <Suspense>{open && <MethodDialog scene={scene} choose={take} close={close} />}</Suspense>
    </>
  );
}
