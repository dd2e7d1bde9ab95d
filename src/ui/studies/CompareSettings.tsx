import { MOST_VARIANTS, type Variant } from "../../core/io/view";
import { scopeOf } from "../../core/scene/geometry";
import { withScope } from "../../core/scene/values";
import { methodControls, methodFor } from "../../core/study/catalogue/choices";
import { METHODS, type MethodType, methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { coarseChoices } from "../../core/study/scene/settings";
import type { Summary } from "../../core/study/summary";
import { useCurrentScene } from "../../store/editing/scene";
import { tried } from "../../store/helpers";
import { notifyIfRefused } from "../../store/session";
import { LETTERS, summaryIn, useComparison, variantScene } from "../../store/studies/comparing";
import { useConcealed } from "../../store/teaching/lesson";
import { changeCompare, useView } from "../../store/view";
import { duration } from "../../view/numbers";
import { Folds, nodesOf } from "../controls/Folds";
import { Button, Cross, Labelled, SelectControl } from "../controls/inputs";
import { MethodSelect } from "../controls/MethodSelect";
import { OptionControl } from "../controls/OptionControl";
import { type Figure, figuresOf } from "../figures";
import { Row, Table } from "../Table";
import { isCount } from "./sweep-fields";

// The status bar's figures, with a row for each method that is compared.

type Column = Omit<Figure, "id">;

const ITERATIONS: Column = {
  label: "Iterations",
  text: ({ history }) => (history && history.kind !== "time" ? String(history.count) : undefined),
};
const COSTS: Column[] = [
  { label: "Unknowns", text: ({ dofs }) => (dofs.coarse ?? dofs.fine).toLocaleString("en") },
  { label: "Offline", text: ({ seconds }) => duration(seconds.cold?.offline) },
  { label: "Online", text: ({ seconds }) => duration(seconds.cold?.online) },
];

/** The side bar has room for this many columns of long numbers. */
const MOST_COLUMNS = 4;

const useRows = () => useComparison().entries.map((entry) => ({ ...entry, summary: summaryIn(entry) }));

function Figures({ label, columns }: { label: string; columns: Column[] }) {
  const [rows, concealed] = [useRows(), useConcealed()];
  const fine = columns.map((column) => rows.map(({ summary }) => summary && column.fine?.(summary)).find(Boolean));
  if (!columns.length) return null;
  const heads = ["Row", ...columns.map(({ label }) => label)];
  const titles = [undefined, ...columns.map(({ title }) => (typeof title === "string" ? title : undefined))];
  const cellsOf = (summary?: Summary) =>
    columns.map(({ label, text, telling, large }) => {
      if (!summary || (telling && concealed)) return "–";
      return (
        <span key={label} className={large?.(summary) ? "large" : undefined}>
          {text(summary) ?? "–"}
        </span>
      );
    });
  return (
    <Table className="compact" aria-label={label} heads={heads} titles={titles}>
      {rows.map(({ summary, stale }, k) => (
        <Row key={LETTERS[k]} name={LETTERS[k]} className={stale ? "faded" : undefined} cells={cellsOf(summary)} />
      ))}
      {!concealed && fine.some(Boolean) && <Row name="Fine" cells={fine.map((text) => text ?? "–")} />}
    </Table>
  );
}

function CompareResults({ scene }: { scene: Scene }) {
  const rows = useRows();
  const used = (columns: Column[]) =>
    columns.filter(({ text }) => rows.some(({ summary }) => summary && text(summary)));
  const figures = figuresOf(
    scene,
    rows.flatMap((row) => row.scene ?? []),
  );
  const [errors, qualities, quantities] = [
    figures.errors,
    used([...figures.qualities, ITERATIONS]),
    used(figures.outputs),
  ];
  const together = errors.length + qualities.length <= MOST_COLUMNS;
  return (
    <>
      <Figures label="Comparison" columns={together ? [...errors, ...qualities] : errors} />
      <Figures label="Further figures" columns={together ? quantities : [...qualities, ...quantities]} />
      <Figures label="Costs" columns={COSTS} />
    </>
  );
}

function VariantControls({ index, variants, scene }: { index: number; variants: Variant[]; scene: Scene }) {
  const variant = variants[index];
  const letter = LETTERS[index];
  const type = (Object.hasOwn(METHODS, variant.method.type) ? variant.method.type : "fem") as MethodType;
  const { options } = methodEntry(type);
  const values = withScope(scopeOf(scene), () => options.safeParse(variant.method).data) ?? options.parse({ type });
  const own = { ...scene, method: values as Scene["method"] };
  const replace = (next: Variant) => {
    const { refusal } = tried(() => variantScene(scene, { method: next.method }));
    if (!refusal) changeCompare({ variants: variants.with(index, next) });
    return refusal;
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
    <SelectControl
      label="Coarse cells"
      name={`Coarse cells ${letter}`}
      value={String(variant.coarse ?? "scene")}
      choices={grids}
      commit={(count) => replace({ ...variant, coarse: Number(count) || undefined })}
    />
  );
  return (
    <section aria-label={`Variant ${letter}`}>
      <Labelled label={letter}>
        <MethodSelect
          label={`Method ${letter}`}
          scene={own}
          choose={(choice) => notifyIfRefused(replace({ ...variant, method: methodFor(own, choice) }))}
        />
        <Cross
          label={`Remove ${letter}`}
          disabled={variants.length <= 2}
          run={() => changeCompare({ variants: variants.toSpliced(index, 1) })}
        />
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

export default function CompareSettings() {
  const variants = useView(({ compare }) => compare.variants);
  const scene = useCurrentScene();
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
