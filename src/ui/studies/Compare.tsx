import { useEffect, useMemo } from "react";
import { MOST_VARIANTS, type Variant } from "../../core/io/view";
import { controlsOf } from "../../core/scene/options";
import { valueAt } from "../../core/scene/paths";
import { Refusal } from "../../core/scene/refusal";
import { percent } from "../../core/scene/wording";
import type { Raster } from "../../core/study/raster";
import { METHODS, type MethodType, methodEntry } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { coarseChoices } from "../../core/study/settings";
import { type Compared, requestComparison, useComparison, variantScene } from "../../store/comparing";
import { useConcealed } from "../../store/lesson";
import { colouringOf, type Picture, pictureFrom } from "../../store/pictures";
import { mergedSummary } from "../../store/results";
import { currentScene, useScene } from "../../store/scene";
import { changeCompare, useView } from "../../store/view";
import { METHOD_LABELS } from "../controls/catalogue";
import { Button, Labelled, Segments, Select, Toggle } from "../controls/inputs";
import { OptionControl } from "../controls/OptionControl";
import { LineCut } from "../explore/LineCut";
import { PanelGrid } from "../explore/PanelGrid";
import { PictureView } from "../explore/PictureView";
import { Toolbar } from "../explore/Toolbar";
import { CONCEALED } from "../explore/useFields";
import { duration } from "../StatusBar";

const LETTERS = ["A", "B", "C", "D"];

/** The method's name with the options that are in plain view. */
function nameOf(index: number, scene: Scene | undefined, variant: Variant): string {
  if (!scene) return `${LETTERS[index]}: ${variant.method.type}`;
  const { label, options } = methodEntry(scene.method.type);
  const counts = controlsOf(options).filter(([, { kind }]) => kind === "integer");
  const details = [
    ...counts.map(([key]) => `${key} ${valueAt(scene.method, [key])}`),
    ...(variant.coarse ? [scene.mesh.coarse.join(" × ")] : []),
  ];
  return [`${LETTERS[index]}: ${label}`, ...details].join(", ");
}

function rasterOf({ solved, measured, difference }: Compared, show: string): Raster | undefined {
  if (show === "solution") return solved?.field ? solved.solution : measured?.reference;
  return show === "error" ? measured?.error : difference;
}

function picturesOf(entries: Compared[], show: string): (Picture | undefined)[] {
  const colouring = colouringOf(
    entries.flatMap((entry) => rasterOf(entry, show) ?? []),
    show === "solution" ? "solution" : "signed",
    false,
  );
  return entries.map((entry) => {
    const raster = rasterOf(entry, show);
    return (
      raster &&
      entry.scene &&
      entry.solved &&
      pictureFrom(raster, { scene: entry.scene, medium: entry.solved.medium }, colouring)
    );
  });
}

function Table({ names, entries }: { names: string[]; entries: Compared[] }) {
  const concealed = useConcealed();
  const error = (value?: number) => (value === undefined || concealed ? "–" : percent(value, 3));
  return (
    <table aria-label="Comparison">
      <thead>
        <tr>
          {["Method", "Unknowns", "Energy error", "L² error", "Offline", "Online"].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {names.map((name, k) => {
          const { solved, measured, stale } = entries[k] ?? {};
          const summary = solved && mergedSummary(solved.summary, measured?.summary);
          return (
            <tr key={name} className={stale ? "faded" : undefined}>
              <th scope="row">{name}</th>
              <td>{(summary?.dofs.coarse ?? summary?.dofs.fine)?.toLocaleString("en") ?? "–"}</td>
              <td>{error(summary?.errors?.energy)}</td>
              <td>{error(summary?.errors?.l2)}</td>
              <td>{duration(summary?.seconds.offline)}</td>
              <td>{duration(summary?.seconds.online)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function Compare() {
  const { variants, show, surface } = useView((view) => view.compare);
  const { entries, waiting } = useComparison();
  const concealed = useConcealed() && show === "error";
  const reference = useView((view) => view.reference);
  useEffect(() => {
    if (variants.length >= 2) return;
    const { method } = currentScene();
    changeCompare({
      variants: [
        { method },
        ...["gmsfem", "msfem", "fem", "cem"]
          .filter((type) => type !== method.type)
          .slice(0, 3)
          .map((type) => ({ method: { type } })),
      ],
    });
  }, [variants]);
  const names = useMemo(() => variants.map((variant, k) => nameOf(k, entries[k]?.scene, variant)), [variants, entries]);
  const pictures = useMemo(() => picturesOf(entries, show), [entries, show]);
  const curves = useMemo(() => {
    const fine = entries.find(({ measured }) => measured);
    const picture =
      show === "solution" && fine
        ? picturesOf([{ ...fine, solved: fine.solved && { ...fine.solved, field: undefined } }], show)[0]
        : undefined;
    return [
      { id: "fine", label: "Fine solution", picture },
      ...names.map((label, k) => ({ id: LETTERS[k], label, picture: concealed ? undefined : pictures[k] })),
    ];
  }, [entries, names, pictures, show, concealed]);
  const absenceOf = (k: number) => {
    if (concealed) return CONCEALED;
    if (show === "difference" && k === 0) return "The others are measured from this one.";
    if (
      show !== "solution" &&
      [k, ...(show === "difference" ? [0] : [])].some((n) => variants[n].method.type === "fine")
    )
      return "Choose Error to measure from the fine solution.";
    return (
      entries[k]?.complaint ??
      (waiting ? "Not solved." : show === "error" && !reference ? "The fine reference is switched off." : undefined)
    );
  };
  return (
    <>
      <Toolbar />
      <div className="buttons">
        <Segments
          label="Show"
          value={show}
          choices={{ solution: "Solutions", error: "Errors", difference: "Differences from A" }}
          commit={(chosen) => changeCompare({ show: chosen })}
        />
        <Toggle pressed={surface} set={(on) => changeCompare({ surface: on })}>
          3D
        </Toggle>
        {waiting && (
          <Button className="primary" run={() => requestComparison(true)}>
            Compare{waiting.seconds > 0 && `, in about ${duration(waiting.seconds)}`}
          </Button>
        )}
      </div>
      <PanelGrid count={Math.max(1, names.length)}>
        {names.map((name, k) => (
          <figure key={LETTERS[k]} className="panel" data-title={name} aria-label={name}>
            <figcaption>
              <strong>{name}</strong>
            </figcaption>
            <PictureView
              title={name}
              picture={concealed ? undefined : pictures[k]}
              absence={absenceOf(k)}
              surface={surface}
              stale={entries[k]?.stale ?? false}
            />
          </figure>
        ))}
      </PanelGrid>
      <LineCut curves={curves} usual={["fine", ...LETTERS]} />
      <Table names={names} entries={entries} />
    </>
  );
}

function VariantControls({ index, variants, scene }: { index: number; variants: Variant[]; scene: Scene }) {
  const variant = variants[index];
  const letter = LETTERS[index];
  const type = (Object.hasOwn(METHODS, variant.method.type) ? variant.method.type : "fem") as MethodType;
  const { options } = methodEntry(type);
  const values = options.safeParse(variant.method).data ?? options.parse({ type });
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
    controlsOf(options)
      .filter(([, control]) => (control.kind !== "integer") === advanced)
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
        <Select
          label={`Method ${letter}`}
          value={type}
          choices={METHOD_LABELS}
          commit={(chosen) => replace({ ...variant, method: { type: chosen } })}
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
      <p className="help">
        They share one cache, so work that one has done is free for the next, and times can be shorter than from cold.
      </p>
    </aside>
  );
}
