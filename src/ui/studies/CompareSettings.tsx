import { MOST_VARIANTS, type Variant } from "../../core/io/view";
import { Refusal } from "../../core/scene/refusal";
import { withParameters } from "../../core/scene/values";
import { methodControls, methodFor } from "../../core/study/catalogue/choices";
import { METHODS, type MethodType, methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { coarseChoices } from "../../core/study/scene/settings";
import { useScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { LETTERS, variantScene } from "../../store/studies/comparing";
import { changeCompare, useView } from "../../store/view";
import { Folds, nodesOf } from "../controls/Folds";
import { Button, Labelled, Select } from "../controls/inputs";
import { MethodSelect } from "../controls/MethodSelect";
import { OptionControl } from "../controls/OptionControl";
import { CompareResults } from "./CompareResults";
import { isCount } from "./sweep-fields";

function VariantControls({ index, variants, scene }: { index: number; variants: Variant[]; scene: Scene }) {
  const variant = variants[index];
  const letter = LETTERS[index];
  const type = (Object.hasOwn(METHODS, variant.method.type) ? variant.method.type : "fem") as MethodType;
  const { options } = methodEntry(type);
  const values =
    withParameters(scene.parameters, () => options.safeParse(variant.method).data) ?? options.parse({ type });
  const own = { ...scene, method: values as Scene["method"] };
  const replace = (next: Variant) => {
    try {
      variantScene(scene, { method: next.method });
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
    changeCompare({ variants: variants.with(index, next) });
    return undefined;
  };
  const entries = methodControls(own).map(([key, control]) => ({
    id: key,
    group: control.group,
    plain: isCount(control),
    node: (
      <OptionControl
        control={{ ...control, help: "" }}
        value={values[key]}
        commit={(value) => replace({ ...variant, method: { ...variant.method, [key]: value } })}
      />
    ),
  }));
  const grids = Object.fromEntries([
    ["scene", "As the scene"],
    ...coarseChoices(scene).map((count) => [count, `${count} across`]),
  ]);
  const coarse = (
    <Labelled label="Coarse cells">
      <Select
        label={`Coarse cells ${letter}`}
        value={String(variant.coarse ?? "scene")}
        choices={grids}
        commit={(count) => replace({ ...variant, coarse: Number(count) || undefined })}
      />
    </Labelled>
  );
  return (
    <section aria-label={`Variant ${letter}`}>
      <Labelled label={letter}>
        <MethodSelect
          label={`Method ${letter}`}
          scene={own}
          choose={(choice) => notifyIfRefused(replace({ ...variant, method: methodFor(own, choice) }))}
        />
        <Button
          className="quiet"
          aria-label={`Remove ${letter}`}
          disabled={variants.length <= 2}
          run={() => changeCompare({ variants: variants.toSpliced(index, 1) })}
        >
          ×
        </Button>
      </Labelled>
      {nodesOf(entries.filter(({ plain }) => plain))}
      <details>
        <summary>More options</summary>
        {coarse}
        {nodesOf(entries.filter(({ plain, group }) => !plain && !group))}
        <Folds entries={entries.filter(({ plain, group }) => !plain && group)} />
      </details>
    </section>
  );
}

export function CompareSettings() {
  const variants = useView(({ compare }) => compare.variants);
  const scene = useScene((state) => state.scene);
  return (
    <aside className="inspector" aria-label="Methods to compare">
      <section>
        <h2>Results</h2>
        <CompareResults scene={scene} />
        <p className="help">Each is timed from an empty cache.</p>
      </section>
      <h2>Methods to compare</h2>
      {[...variants.keys()].map((index) => (
        <VariantControls key={LETTERS[index]} index={index} variants={variants} scene={scene} />
      ))}
      <Button
        disabled={variants.length >= MOST_VARIANTS}
        run={() => changeCompare({ variants: [...variants, { method: scene.method }] })}
      >
        Add the scene's method
      </Button>
    </aside>
  );
}
