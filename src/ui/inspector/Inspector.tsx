import { type ReactNode, useMemo } from "react";
import { useShallow } from "zustand/shallow";
import type { Raster } from "../../core/display/raster";
import type { ConstructionStep } from "../../core/multiscale/inspection";
import { type Section, type SectionKind, sectionOf } from "../../core/multiscale/inspection";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { sameTarget } from "../../core/study/inspect";
import { useScene } from "../../store/editing/scene";
import { stageAt } from "../../store/pictures/frames";
import { usePosition } from "../../store/pictures/playback";
import { useTarget } from "../../store/pictures/target";
import { type Origin, useResults } from "../../store/solving/results";
import { useView } from "../../store/view";
import { inAppWords } from "../../store/wording/complaints";
import { nodesOf } from "../controls/Folds";
import { Explained } from "../controls/Help";
import { useFields } from "../explore/useFields";
import { usePlayingLesson } from "../layout";
import { useShown } from "../presenting";
import { Tex } from "../Tex";
import { DecaySection } from "./DecaySection";
import { DiagnosisCard } from "./DiagnosisCard";
import { EdgeDataSection } from "./EdgeDataSection";
import { FlowTraceSection } from "./FlowTraceSection";
import { FluxSection } from "./FluxSection";
import { OtherSpectrumSection, SpectrumSection } from "./SpectrumSection";
import { TargetInputs } from "./TargetInputs";
import { TensorSection } from "./TensorSection";
import { TheirsSection } from "./TheirsSection";
import { StageThumbnails, Thumbnail } from "./Thumbnail";
import { TraceSection } from "./TraceSection";

/** On its own, so that playing redraws the pictures and not the equations. */
function Playing({ stage, origin }: { stage: ConstructionStep<Raster>; origin: Origin }) {
  const position = usePosition();
  return <StageThumbnails stage={useMemo(() => stageAt(stage, position), [stage, position])} origin={origin} />;
}

function StageSection({ stage, origin }: { stage: ConstructionStep<Raster>; origin: Origin }) {
  return (
    <section aria-label={stage.title}>
      <Explained help={stage.note}>
        <h2>{stage.title}</h2>
      </Explained>
      <Playing stage={stage} origin={origin} />
      <Tex block>{stage.equation}</Tex>
    </section>
  );
}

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

export function Inspector() {
  const leading = useLeadingSections();
  const scene = useScene((state) => state.scene);
  const target = useTarget();
  const inspected = useResults((results) => results.inspected);
  const theirs = useResults((results) => results.theirs?.basis?.decay);
  const shown = target && inspected?.scene.method.type === scene.method.type ? inspected : undefined;
  const stale = shown?.scene !== scene || !sameTarget(shown.target, target);
  if (!useShown("inspector")) {
    return (
      <aside className="inspector" aria-label="Inspector">
        <DiagnosisCard />
      </aside>
    );
  }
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
    decay: shown && Boolean((decay ?? theirs)?.tailEnergy.length) && (
      <DecaySection decay={decay} theirs={theirs} layers={decay?.layers} of={shown} />
    ),
    ...drawn("tensors", ({ tensors }) => <TensorSection tensors={tensors} />),
    ...drawn("edgeData", ({ curves }) => <EdgeDataSection curves={curves} />),
    ...drawn("trace", (trace) => <TraceSection trace={trace} />),
    ...drawn("flowTrace", (trace) => <FlowTraceSection trace={trace} />),
    ...drawn("fluxes", (fluxes) => <FluxSection fluxes={fluxes} />),
    ...Object.fromEntries(
      (inspection?.construction ?? []).map((stage) => [
        `stage:${stage.id}`,
        shown && <StageSection key={stage.id} stage={stage} origin={shown} />,
      ]),
    ),
  };
  return (
    <aside className="inspector" aria-label="Inspector" aria-busy={Boolean(target) && stale} data-clip>
      <DiagnosisCard />
      {target && <TargetInputs target={target} />}
      {isFineOnly(scene) && <p className="help">The fine solution has no basis to inspect. Choose another method.</p>}
      <TheirsSection />
      {shown?.refusal && <p className="help">{inAppWords(shown.refusal, scene)}</p>}
      {nodesOf([...new Set([...leading, ...Object.keys(sections)])].map((id) => ({ id, node: sections[id] })))}
      <MapsSection />
    </aside>
  );
}
