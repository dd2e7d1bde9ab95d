// The button that names a method, and opens the dialog in which another is chosen.

import { lazy, Suspense, useRef, useState } from "react";
import { type Choice, choiceOf, methodLabel } from "../../core/study/catalogue/choices";
import type { Scene } from "../../core/study/scene/load";
import { Button } from "./inputs";

const MethodDialog = lazy(() => import("./MethodDialog"));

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
      <Button
        ref={button}
        className="picker drops"
        role="combobox"
        aria-label={label}
        aria-haspopup="dialog"
        aria-expanded={open}
        data-method={choiceOf(scene.method, scene.problem.type)?.id ?? ""}
        run={() => setOpen(true)}
      >
        <span>{methodLabel(scene)}</span>
      </Button>
      <Suspense>{open && <MethodDialog scene={scene} choose={take} close={close} />}</Suspense>
    </>
  );
}
