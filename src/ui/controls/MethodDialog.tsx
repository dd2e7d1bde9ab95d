// Choosing a method: first its family, which is an entry of the registry, and then one of that entry's variants.

import { Fragment, useState } from "react";
import { type Choice, choiceOf } from "../../core/study/catalogue/choices";
import { type MethodType, methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { inAppWords } from "../../store/wording/complaints";
import { Modal } from "../Modal";
import { Button } from "./inputs";
import type { Offer } from "./offers";
import { byFamily, offersFor } from "./offers";

interface Props {
  scene: Scene;
  choose(choice: Choice): unknown;
  close(): void;
}

const isAble = ({ objection }: Offer) => objection === undefined;

/** The variants of one family, under the headings of the literature where it has several. */
function Variants({ offers, scene, choose }: { offers: Offer[] } & Omit<Props, "close">) {
  const chosen = choiceOf(scene.method, scene.problem.type);
  return byFamily(offers).map(([heading, members], k) => (
    <Fragment key={heading}>
      {k > 0 && <h2>{heading}</h2>}
      {members.map(({ choice, objection }) => (
        <Button
          key={choice.id}
          data-variant={choice.id}
          aria-current={choice === chosen}
          aria-disabled={objection !== undefined}
          run={() => objection === undefined && choose(choice)}
        >
          <strong>{choice.label}</strong>
          <small>{choice.line}</small>
          {objection && <small className="objection">Not for this scene: {inAppWords(objection, scene)}.</small>}
        </Button>
      ))}
    </Fragment>
  ));
}

export default function MethodDialog({ scene, choose, close }: Props) {
  const offers = offersFor(scene);
  const [opened, setOpened] = useState<MethodType>();
  const family = opened ?? scene.method.type;
  const offersOf = (type: MethodType) => offers.filter(({ choice }) => choice.type === type);
  return (
    <Modal title="Choose a method" note="Pick a family, and then one of its variants." wide close={close}>
      {/* A narrow screen shows one column at a time. */}
      <div className="methods" data-step={opened ? "variant" : "family"}>
        <fieldset aria-label="Families" className="families">
          {[...new Set(offers.map(({ choice }) => choice.type))].map((type) => (
            <Button
              key={type}
              className={offersOf(type).some(isAble) ? undefined : "unfit"}
              data-family={type}
              aria-pressed={type === family}
              run={() => setOpened(type)}
            >
              <strong>{methodEntry(type).label}</strong>
              <small>{methodEntry(type).summary}</small>
            </Button>
          ))}
        </fieldset>
        <fieldset key={family} aria-label={`Variants of ${methodEntry(family).label}`} className="variants">
          <Button className="back" run={() => setOpened(undefined)}>
            ‹ All families
          </Button>
          <Variants offers={offersOf(family)} scene={scene} choose={choose} />
        </fieldset>
      </div>
    </Modal>
  );
}
