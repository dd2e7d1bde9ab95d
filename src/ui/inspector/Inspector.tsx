import type { Stage } from "../../core/methods/inspection";
import type { Point } from "../../core/scene/figures";
import { controlsOf } from "../../core/scene/options";
import { valueAt } from "../../core/scene/paths";
import type { Target } from "../../core/study/inspect";
import type { Raster } from "../../core/study/raster";
import { methodEntry } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { type Origin, useResults } from "../../store/results";
import { useScene } from "../../store/scene";
import { selectNamed, useSites, useTarget } from "../../store/target";
import { TextInput } from "../controls/inputs";
import { useFields } from "../explore/useFields";
import { useShown } from "../presenting";
import { Tex } from "../Tex";
import { DecaySection } from "./DecaySection";
import { DiagnosisCard } from "./DiagnosisCard";
import { SpectrumSection } from "./SpectrumSection";
import { TheirsSection } from "./TheirsSection";
import { StageThumbnails, Thumbnail } from "./Thumbnail";

function StageSection({ stage, origin }: { stage: Stage<Raster>; origin: Origin }) {
  return (
    <section aria-label={stage.title}>
      <h2>{stage.title}</h2>
      <StageThumbnails stage={stage} origin={origin} />
      <Tex block>{stage.equation}</Tex>
      <p className="help">{stage.note}</p>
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

function TargetInputs({ target: { site, at } }: { target: Target }) {
  const names = useSites()?.[site].names ?? [];
  const select = (d: number) => (index: number | string) => {
    if (selectNamed(site, at.with(d, Number(index)) as Point)) return undefined;
    const line = names.filter((name) => name[1 - d] === at[1 - d]).map((name) => name[d]);
    return { message: `Choose from ${line[0]} to ${line[line.length - 1]}.`, path: [] };
  };
  return (
    <div className="line target">
      <h2 className="name">Coarse {site}</h2>
      <TextInput className="short" label="Column" value={at[0]} commit={select(0)} />
      <TextInput className="short" label="Row" value={at[1]} commit={select(1)} />
    </div>
  );
}

/** Tells pinned curves apart by the cell and the counts that shape them. */
function curveLabel({ method }: Scene, { at }: Target): string {
  const counts = controlsOf(methodEntry(method.type).options).filter(
    ([key, { kind }]) => kind === "integer" && key !== "layers",
  );
  return [`(${at.join(", ")})`, ...counts.map(([key]) => `${key} ${valueAt(method, [key])}`)].join(", ");
}

export function Inspector() {
  const scene = useScene((state) => state.scene);
  const target = useTarget();
  const inspected = useResults((results) => results.inspected);
  const theirs = useResults((results) => results.theirs?.basis?.decay);
  const shown = target && inspected?.scene.method.type === scene.method.type ? inspected : undefined;
  const { spectrum, decay, stages = [], layers } = shown?.inspection ?? {};
  const stale = shown?.scene !== scene || String(shown.target.at) !== String(target?.at);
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
      {scene.method.type === "fine" && (
        <p className="help">The fine solution has no basis to inspect. Choose another method.</p>
      )}
      <TheirsSection />
      {shown?.refusal && <p className="help">{shown.refusal}</p>}
      {shown && spectrum && <SpectrumSection spectrum={spectrum} target={shown.target} stale={stale} />}
      {shown && Boolean((decay ?? theirs)?.tailEnergy.length) && (
        <DecaySection decay={decay} theirs={theirs} layers={layers} label={curveLabel(shown.scene, shown.target)} />
      )}
      {shown && stages.map((stage) => <StageSection key={stage.id} stage={stage} origin={shown} />)}
      <MapsSection />
    </aside>
  );
}
