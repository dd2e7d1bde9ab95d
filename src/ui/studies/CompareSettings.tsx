import { MOST_VARIANTS, type Variant } from "../../core/io/view";
import { Refusal } from "../../core/scene/refusal";
import { withParameters } from "../../core/scene/values";
import { methodControls, methodFor } from "../../core/study/choices";
import { METHODS, type MethodType, methodEntry } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { coarseChoices } from "../../core/study/settings";
import type { Summary } from "../../core/study/summary";
import { LETTERS, useComparison, variantScene } from "../../store/comparing";
import { useConcealed } from "../../store/lesson";
import { mergedSummary } from "../../store/results";
import { useScene } from "../../store/scene";
import { notifyIfRefused } from "../../store/session";
import { changeCompare, useView } from "../../store/view";
import { percent, typeset } from "../../view/numbers";
import { Folds, nodesOf } from "../controls/Folds";
import { Button, Labelled, Select } from "../controls/inputs";
import { MethodSelect } from "../controls/MethodControls";
import { OptionControl } from "../controls/OptionControl";
import { FLOW_FIGURES } from "../FlowFigures";
import { duration, errorColumns, errorIn } from "../StatusBar";
import { isCount } from "./sweep-fields";

type Column = [heading: string, text: (summary: Summary) => string | undefined];

/** `fine` is a last row, for the fine solution. */
function Table({ label, columns, fine }: { label: string; columns: Column[]; fine?: Summary }) {
  const { entries } = useComparison();
  return (
    <table className="compact" aria-label={label}>
      <thead>
        <tr>
          {["Row", ...columns.map(([heading]) => heading)].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {entries.map(({ solved, measured, stale }, k) => (
          <tr key={LETTERS[k]} className={stale ? "faded" : undefined}>
            <th scope="row">{LETTERS[k]}</th>
            {columns.map(([heading, text]) => (
              <td key={heading}>{(solved && text(mergedSummary(solved.summary, measured?.summary))) ?? "–"}</td>
            ))}
          </tr>
        ))}
        {fine && (
          <tr>
            <th scope="row">Fine</th>
            {columns.map(([heading, text]) => (
              <td key={heading}>{text(fine) ?? "–"}</td>
            ))}
          </tr>
        )}
      </tbody>
    </table>
  );
}

const share = (value?: number) => (value === undefined ? undefined : percent(value, 3));

function Flows() {
  const concealed = useConcealed();
  const { entries } = useComparison();
  if (!entries.some(({ solved }) => solved?.summary.flow?.rate)) return null;
  const fine = concealed ? undefined : entries.find(({ measured }) => measured)?.measured?.summary;
  const columns = FLOW_FIGURES.map(
    ([key, label]): Column => [
      label,
      ({ flow, reference }) => typeset((flow ?? reference?.flow)?.[key] ?? Number.NaN, 4),
    ],
  );
  return <Table label="Flows" columns={columns} fine={fine && { ...fine, flow: undefined }} />;
}

function Results({ scene }: { scene: Scene }) {
  const concealed = useConcealed();
  const summaries = useComparison().entries.flatMap(({ solved }) => solved?.summary ?? []);
  const used = (columns: Column[]) => columns.filter(([, text]) => summaries.some(text));
  const unknowns: Column = ["Unknowns", ({ dofs }) => (dofs.coarse ?? dofs.fine).toLocaleString("en")];
  const errors = [
    ...errorColumns(scene).map(
      ([key, label]): Column => [label, (summary) => (concealed ? undefined : share(errorIn(summary, key)))],
    ),
    ...used(
      Object.entries({ h1: "H¹", l2: "L²" }).map(([key, norm]) => [
        `${norm} against exact u`,
        ({ exact }) => (exact && !concealed ? typeset(exact.errors[key as "h1" | "l2"], 3) : undefined),
      ]),
    ),
    ...used([["Jumps", ({ jumps }) => share(jumps?.rms)]]),
  ];
  const iterations = used([
    ["Breakthrough", ({ outlet }) => (outlet?.breakthrough === undefined ? undefined : typeset(outlet.breakthrough))],
    ["Iterations", ({ history }) => (history && history.kind !== "time" ? String(history.count) : undefined)],
    ["Condition", ({ history }) => (history?.condition === undefined ? undefined : typeset(history.condition))],
  ]);
  const times: Column[] = [
    ["Offline", ({ seconds }) => duration(seconds.offline)],
    ["Online", ({ seconds }) => duration(seconds.online)],
  ];
  const results = [...errors, ...iterations];
  // The side bar has room for five columns.
  if (results.length <= 2) return <Table label="Comparison" columns={[unknowns, ...results, ...times]} />;
  return (
    <>
      <Table label="Comparison" columns={results} />
      <Flows />
      <Table label="Costs" columns={[unknowns, ...times]} />
    </>
  );
}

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
        <Results scene={scene} />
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
