import { MOST_VARIANTS, type Variant } from "../../core/io/view";
import { Refusal } from "../../core/scene/refusal";
import { percent } from "../../core/scene/wording";
import { methodControls, methodFor } from "../../core/study/choices";
import { METHODS, type MethodType, methodEntry } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { coarseChoices } from "../../core/study/settings";
import { LETTERS, useComparison, variantScene } from "../../store/comparing";
import { useConcealed } from "../../store/lesson";
import { mergedSummary } from "../../store/results";
import { useScene } from "../../store/scene";
import { notifyIfRefused } from "../../store/session";
import { changeCompare, useView } from "../../store/view";
import { Button, Labelled, Select } from "../controls/inputs";
import { MethodSelect } from "../controls/MethodControls";
import { OptionControl } from "../controls/OptionControl";
import { duration, errorColumns } from "../StatusBar";
import { isCount } from "./sweep-fields";

function Table() {
  const { entries } = useComparison();
  const concealed = useConcealed();
  const error = (value?: number) => (value === undefined || concealed ? "–" : percent(value, 3));
  const columns = errorColumns(useScene(({ scene }) => scene));
  return (
    <table className="compact" aria-label="Comparison">
      <thead>
        <tr>
          {["Row", "Unknowns", ...columns.map(([, label]) => label), "Offline", "Online"].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {entries.map(({ solved, measured, stale }, k) => {
          const name = LETTERS[k];
          const summary = solved && mergedSummary(solved.summary, measured?.summary);
          return (
            <tr key={name} className={stale ? "faded" : undefined}>
              <th scope="row">{name}</th>
              <td>{(summary?.dofs.coarse ?? summary?.dofs.fine)?.toLocaleString("en") ?? "–"}</td>
              {columns.map(([key]) => (
                <td key={key}>{error(summary?.errors?.[key])}</td>
              ))}
              <td>{duration(summary?.seconds.offline)}</td>
              <td>{duration(summary?.seconds.online)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function VariantControls({ index, variants, scene }: { index: number; variants: Variant[]; scene: Scene }) {
  const variant = variants[index];
  const letter = LETTERS[index];
  const type = (Object.hasOwn(METHODS, variant.method.type) ? variant.method.type : "fem") as MethodType;
  const { options } = methodEntry(type);
  const values = options.safeParse(variant.method).data ?? options.parse({ type });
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
  const nodes = (advanced: boolean) =>
    methodControls(own)
      .filter(([, control]) => !isCount(control) === advanced)
      .map(([key, control]) => (
        <OptionControl
          key={key}
          control={{ ...control, help: "" }}
          value={values[key]}
          commit={(value) => replace({ ...variant, method: { ...variant.method, [key]: value } })}
        />
      ));
  const grids = Object.fromEntries([
    ["scene", "As the scene"],
    ...coarseChoices(scene).map((count) => [count, `${count} across`]),
  ]);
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
      {nodes(false)}
      <details>
        <summary>More options</summary>
        <Labelled label="Coarse cells">
          <Select
            label={`Coarse cells ${letter}`}
            value={String(variant.coarse ?? "scene")}
            choices={grids}
            commit={(count) => replace({ ...variant, coarse: Number(count) || undefined })}
          />
        </Labelled>
        {nodes(true)}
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
        <Table />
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
