import { useEffect, useMemo } from "react";
import type { Raster } from "../../core/display/raster";
import type { View } from "../../core/io/view";
import { SOLID_STYLES } from "../../core/io/view";
import { namesFineOnly, unknownOf } from "../../store/declared";
import { currentScene, useScene } from "../../store/editing/scene";
import { partLabel } from "../../store/pictures/parts";
import { type Picture, pictureAmong, type Scaled } from "../../store/pictures/pictures";
import { type Compared, LETTERS, requestComparison, useComparison } from "../../store/studies/comparing";
import { useConcealed } from "../../store/teaching/lesson";
import { changeCompare, useView } from "../../store/view";
import { duration } from "../../view/numbers";
import { Button, Segments, Select, Toggle } from "../controls/inputs";
import { LineCut } from "../explore/LineCut";
import { ParticleBar, WaveBar } from "../explore/MotionBars";
import { PanelGrid } from "../explore/PanelGrid";
import { PictureView, useSolid } from "../explore/PictureView";
import { Toolbar } from "../explore/Toolbar";
import { CONCEALED } from "../explore/useFields";
import { VectorMenu } from "../explore/VectorMenu";
import { ComparedHistories } from "../timeline/HistoryCharts";
import { areTooFew, namesOf, rivalsOf } from "./variants";

function rasterOf({ solved, measured, difference }: Compared, show: string): Raster | undefined {
  if (show === "solution") return solved?.field ? solved.solution : measured?.reference;
  if (show === "coarse-part") return solved?.extras.find(({ id }) => id === show)?.raster;
  return show === "error" ? measured?.error : difference;
}

function scaledOf(entry: Compared, entries: Compared[], show: string): Scaled | undefined {
  const raster = rasterOf(entry, show);
  return raster && { raster, peers: entries.flatMap((other) => rasterOf(other, show) ?? []) };
}

function picturesOf(
  entries: Compared[],
  { show, ...look }: Omit<View["compare"], "variants">,
): (Picture | undefined)[] {
  const palette = show === "solution" || show === "coarse-part" ? "solution" : "signed";
  return entries.map((entry) => {
    const { scene, solved } = entry;
    const shown = scaledOf(entry, entries, show);
    if (!shown || !scene || !solved) return undefined;
    const displacement = unknownOf(scene) === "vector" ? scaledOf(entry, entries, "solution") : undefined;
    const deformed = look.deformed ?? show === "solution";
    return pictureAmong(shown, { scene, medium: solved.medium }, palette, { ...look, deformed }, displacement);
  });
}

export default function Compare() {
  const compare = useView((view) => view.compare);
  const { variants, show, surface } = compare;
  const { entries, waiting } = useComparison();
  const concealed = useConcealed() && show === "error";
  const reference = useView((view) => view.reference);
  const phase = useView((view) => view.phase);
  const problem = useScene(({ scene }) => scene.problem.type);
  useEffect(() => {
    if (!areTooFew(variants, problem)) return;
    const fresh = [{ method: currentScene().method }, ...rivalsOf(currentScene())];
    // A scene that has no rival would otherwise ask again for ever.
    if (JSON.stringify(fresh) !== JSON.stringify(variants)) changeCompare({ variants: fresh });
  }, [variants, problem]);
  const names = useMemo(() => {
    const scenes = entries.map(({ scene }) => scene);
    return namesOf(variants, scenes).map((name, k) => `${LETTERS[k]}: ${name}`);
  }, [variants, entries]);
  const pictures = useMemo(() => picturesOf(entries, compare), [entries, compare]);
  const first = pictures.find(Boolean);
  const solid = useSolid(first);
  const curves = useMemo(() => {
    const fine = entries.find(({ measured }) => measured);
    const picture =
      show === "solution" && fine
        ? picturesOf([{ ...fine, solved: fine.solved && { ...fine.solved, field: undefined } }], {
            show,
            surface: false,
          })[0]
        : undefined;
    return [
      { id: "fine", label: "Fine solution", picture },
      ...names.map((label, k) => ({ id: LETTERS[k], label, picture: concealed ? undefined : pictures[k] })),
    ];
  }, [entries, names, pictures, show, concealed]);
  const hasCoarsePart = show === "coarse-part" || entries.some((entry) => rasterOf(entry, "coarse-part"));
  const absenceOf = (k: number) => {
    if (concealed) return CONCEALED;
    if (show === "difference" && k === 0) return "The others are measured from this one.";
    const isFine = (n: number) => namesFineOnly(variants[n].method.type);
    if (show === "error" && isFine(k)) return "The fine solution has no error.";
    if (show === "difference" && (isFine(k) || isFine(0))) return "Choose Errors to measure from the fine solution.";
    if (show === "coarse-part" && entries[k]?.solved && !pictures[k]) return "This method has no coarse part.";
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
          choices={{
            solution: "Solutions",
            error: "Errors",
            difference: "Differences from A",
            ...(hasCoarsePart && { "coarse-part": "Coarse parts" }),
          }}
          commit={(chosen) => changeCompare({ show: chosen })}
        />
        <VectorMenu
          picture={first}
          deformable={entries.some(({ scene }) => scene && unknownOf(scene) === "vector")}
          jumps={entries.some(({ solved }) => solved?.extras.some(({ id }) => id === "jumps"))}
          surface={surface}
          change={changeCompare}
        />
        {solid ? (
          <Select
            label="Style"
            value={compare.solid ?? "planes"}
            choices={SOLID_STYLES}
            commit={(style) => changeCompare({ solid: style })}
          />
        ) : (
          <Toggle pressed={surface} set={(on) => changeCompare({ surface: on })}>
            3D
          </Toggle>
        )}
        {waiting && (
          <Button className="primary" run={() => requestComparison(true)}>
            Compare{waiting.seconds > 0 && `, in about ${duration(waiting.seconds)}`}
          </Button>
        )}
      </div>
      <WaveBar shown={first?.part === "real"} />
      {first?.particles && <ParticleBar />}
      <PanelGrid count={Math.max(1, names.length)}>
        {names.map((name, k) => (
          <figure
            key={LETTERS[k]}
            className="panel"
            data-title={first?.part ? `${name}: ${partLabel(first.part, phase, first.vector)}` : name}
            aria-label={name}
          >
            <figcaption>
              <strong>{name}</strong>
            </figcaption>
            <PictureView
              title={name}
              picture={concealed ? undefined : pictures[k]}
              absence={absenceOf(k)}
              look={compare}
              change={changeCompare}
              bare={show !== "solution"}
              stale={entries[k]?.stale ?? false}
            />
          </figure>
        ))}
      </PanelGrid>
      <ComparedHistories names={names} />
      <LineCut curves={curves} usual={["fine", ...LETTERS]} />
    </>
  );
}
