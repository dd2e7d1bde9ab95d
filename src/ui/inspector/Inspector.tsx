import { memo, type ReactNode, useMemo } from "react";
import { useShallow } from "zustand/shallow";
import type { Raster } from "../../core/display/raster";
import { type ConstructionStep, type Section, type SectionKind, sectionOf } from "../../core/multiscale/inspection";
import { inspectable, isFineOnly } from "../../core/study/catalogue/choices";
import { sameTarget, type Target } from "../../core/study/inspect";
import { useScene, useSettledScene } from "../../store/editing/scene";
import { constructionAt } from "../../store/pictures/frames";
import { usePosition } from "../../store/pictures/playback";
import { selectNamed, useSites, useTarget } from "../../store/pictures/target";
import { useImported } from "../../store/solving/imported-vectors";
import { type Origin, type Results, useResults } from "../../store/solving/results";
import { useView } from "../../store/view";
import { inAppWords } from "../../store/wording/complaints";
import { nodesOf } from "../controls/Folds";
import { Explained, Segments, Select, TextInput } from "../controls/inputs";
import { useFields } from "../explore/useFields";
import { usePlayingLesson, useShown } from "../layout";
import { Tex } from "../Tex";
import { DecaySection } from "./DecaySection";
import { DiagnosisCard } from "./DiagnosisCard";
import {
  EdgeDataSection,
  FlowTraceSection,
  FluxSection,
  ImportedSection,
  TensorSection,
  TraceSection,
} from "./rare-sections";
import { OtherSpectrumSection, SpectrumSection } from "./SpectrumSection";
import { StepThumbnails, Thumbnail } from "./Thumbnail";

const KINDS = { node: "Node", edge: "Edge", cell: "Cell" };
const WAYS = ["→", "↑", "diagonal"];

/** The selection by name, for those who cannot or would rather not click. */
function TargetInputs({ target: { site, at } }: { target: Target }) {
  const sites = useSites();
  const kinds = inspectable(useSettledScene());
  const names = sites?.[site].names ?? [];
  const along = (d: number) =>
    names.filter((name) => name.every((index, k) => k === d || index === at[k])).map((name) => name[d]);
  const select = (d: number) => (index: number | string) => {
    if (selectNamed(site, at.with(d, Number(index)))) return undefined;
    return { message: `Choose from ${Math.min(...along(d))} to ${Math.max(...along(d))}.`, path: [] };
  };
  return (
    <section className="targets">
      <div className="line target">
        <h2 className="name">Coarse {site}</h2>
        <TextInput className="short" label="Column" value={at[0]} commit={select(0)} />
        <TextInput className="short" label="Row" value={at[1]} commit={select(1)} />
        {site !== "edge" && at.length > 2 && (
          <TextInput className="short" label="Slab" value={at[2]} commit={select(2)} />
        )}
        {site === "edge" && (
          <Select
            label="Which edge"
            value={String(at[2])}
            choices={Object.fromEntries(along(2).map((way) => [way, sites?.grid ? WAYS[way] : String(way)]))}
            commit={select(2)}
          />
        )}
      </div>
      {kinds.length > 1 && (
        <Segments
          label="What to inspect"
          value={site}
          choices={Object.fromEntries(kinds.map((kind) => [kind, KINDS[kind]]))}
          commit={(kind) => useView.setState({ site: kind })}
        />
      )}
    </section>
  );
}

/** This is a component of its own, so that playing redraws the pictures and not the equations. */
function Playing({ step, origin }: { step: ConstructionStep<Raster>; origin: Origin }) {
  const position = usePosition();
  return <StepThumbnails step={useMemo(() => constructionAt(step, position), [step, position])} origin={origin} />;
}

const StepSection = memo(({ step, origin }: { step: ConstructionStep<Raster>; origin: Origin }) => (
  <section aria-label={step.title}>
    <Explained help={step.note}>
      <h2>{step.title}</h2>
    </Explained>
    <Playing step={step} origin={origin} />
    <Tex block>{step.equation}</Tex>
  </section>
));

function MapsSection() {
  const maps = useFields().flatMap(({ id, label, raster, origin, logarithmic }) =>
    id.startsWith("map:") && raster && origin ? [{ field: id, label, raster, origin, logarithmic }] : [],
  );
  return (
    maps.length > 0 && (
      <section aria-label="Maps">
        <h2>Maps over the coarse grid</h2>
        <div className="thumbnails">
          {maps.map((map) => (
            <Thumbnail key={map.field} palette="map" {...map} />
          ))}
        </div>
      </section>
    )
  );
}

/** The sections that explain a field. */
const EXPLAINING: Record<string, string[] | undefined> = {
  "stage:modes": ["spectrum", "stage:modes"],
  "stage:unlocalised": ["decay"],
  "extra:jumps": ["trace", "flowTrace"],
  solution: ["fluxes"],
};

/** A step of a lesson talks about its panels, so the sections that explain those come first, the last panel's foremost. */
function useLeadingSections(): string[] {
  const playing = usePlayingLesson();
  return useView(
    useShallow(({ panels, layout }) =>
      playing
        ? panels
            .slice(0, layout)
            .reverse()
            .flatMap(({ field }) => EXPLAINING[field] ?? [])
        : [],
    ),
  );
}

/** These are the bulk of the page, and stay as they are through all the solves of a drag. */
const Sections = memo(({ shown, stale }: { shown: Results["inspected"]; stale: boolean }) => {
  const leading = useLeadingSections();
  const imported = useResults((results) => results.imported?.basis?.decay);
  const inspection = shown?.inspection;
  const drawn = <Kind extends SectionKind>(kind: Kind, draw: (section: Section<Kind>) => ReactNode) => {
    const section = sectionOf(inspection, kind);
    return { [kind]: section && draw(section) };
  };
  const decay = sectionOf(inspection, "decay");
  const sections: Record<string, ReactNode> = {
    ...drawn(
      "spectrum",
      (spectrum) => shown && <SpectrumSection spectrum={spectrum} target={shown.target} stale={stale} />,
    ),
    ...drawn("otherSpectrum", (spectrum) => <OtherSpectrumSection spectrum={spectrum} stale={stale} />),
    decay: shown && Boolean((decay ?? imported)?.tailEnergy.length) && (
      <DecaySection decay={decay} imported={imported} layers={decay?.layers} of={shown} />
    ),
    ...drawn("tensors", ({ tensors }) => <TensorSection tensors={tensors} />),
    ...drawn("edgeData", ({ curves }) => <EdgeDataSection curves={curves} />),
    ...drawn("trace", (trace) => <TraceSection trace={trace} />),
    ...drawn("flowTrace", (trace) => <FlowTraceSection trace={trace} />),
    ...drawn("fluxes", (fluxes) => <FluxSection fluxes={fluxes} />),
    ...Object.fromEntries(
      (inspection?.construction ?? []).map((step) => [
        `stage:${step.id}`,
        shown && <StepSection key={step.id} step={step} origin={shown} />,
      ]),
    ),
  };
  return nodesOf([...new Set([...leading, ...Object.keys(sections)])].map((id) => ({ id, node: sections[id] })));
});

export function Inspector() {
  const scene = useSettledScene();
  const target = useTarget();
  const inspected = useResults((results) => results.inspected);
  const shown = target && inspected?.scene.method.type === scene.method.type ? inspected : undefined;
  const hasVectors = useImported(({ brought }) => brought !== undefined);
  const outdated = useScene((now) => now.scene !== shown?.scene);
  const stale = !shown || outdated || !sameTarget(shown.target, target);
  if (!useShown("inspector")) {
    return (
      <aside className="inspector" aria-label="Inspector">
        <DiagnosisCard />
      </aside>
    );
  }
  return (
    <aside className="inspector" aria-label="Inspector" aria-busy={Boolean(target) && stale} data-clip>
      <DiagnosisCard />
      {target && <TargetInputs target={target} />}
      {isFineOnly(scene) && <p className="help">The fine solution has no basis to inspect. Choose another method.</p>}
      {hasVectors && <ImportedSection />}
      {shown?.refusal && <p className="help">{inAppWords(shown.refusal, scene)}</p>}
      <Sections shown={shown} stale={stale} />
      <MapsSection />
    </aside>
  );
}
