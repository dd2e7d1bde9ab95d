import { useMemo, useState } from "react";
import type { Section, SpectrumView } from "../../core/multiscale/inspection";
import type { Point } from "../../core/scene/figures";
import { controlsOf } from "../../core/scene/options";
import { counted } from "../../core/scene/wording";
import { methodEntry, slabStepsOf } from "../../core/study/catalogue/registry";
import type { Target } from "../../core/study/inspect";
import type { Scene } from "../../core/study/scene/load";
import { kindOf, overridesOf, unknownOf } from "../../store/declared";
import { changeMethod, currentScene, useScene, useSettledScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { runSweep } from "../../store/studies/sweeping";
import { changeSweep, useView } from "../../store/view";
import type { Chart, Rule, Series } from "../../view/chart";
import { eigenvalueText, ROUNDING, typeset } from "../../view/numbers";
import { INK } from "../../view/palettes";
import { ChartView } from "../ChartView";
import { Button, bound, type Commit, Labelled, Segments, TextInput } from "../controls/inputs";
import { OptionControl } from "../controls/OptionControl";

/** Neighbours at the threshold must differ by this factor for there to be a gap. */
const GAP = 10;

function spectrumChart({ values, threshold }: SpectrumView, kept: number, title: string): Chart {
  const top = Math.max(values[values.length - 1], threshold) || 1;
  const floor =
    Math.min(threshold || top, ...values.filter((value) => value > ROUNDING * top)) /
    (threshold || values[0] < ROUNDING * top ? 30 : 2);
  const points = values.map((value, k): Point => [k + 1, value > ROUNDING * top ? value : 0]);
  const zeros = points.filter(([, value]) => value === 0).length;
  const rest = points.slice(kept);
  const alarming: Series = {
    label: "left out, below threshold",
    colour: INK.alarm,
    marker: "cross",
    points: rest.filter(([, value]) => value < threshold),
  };
  const level: Rule = { axis: "y", at: threshold, label: "threshold", colour: INK.quiet };
  return {
    title,
    x: {
      label: ["mode", "mode (λ₁ = 0 sits on the axis)"][zeros] ?? `mode (${zeros} zeros sit on the axis)`,
      domain: [0.4, values.length + 0.9],
      ticks: points.map(([k]) => k).filter((k) => k % Math.ceil(values.length / 10) === 0),
    },
    y: { label: "λ", logarithmic: true, domain: [floor, 2 * top] },
    series: [
      { label: "kept", colour: INK.accent, marker: "dot", points: points.slice(0, kept) },
      { label: "left out", colour: INK.quiet, marker: "ring", points: rest.filter(([, value]) => value >= threshold) },
      ...(threshold > 0 ? [alarming] : []),
    ],
    rules: [
      ...(threshold > 0 ? [level] : []),
      { axis: "x", at: kept + 0.5, label: "↔ drag the cut", printed: "cut", colour: INK.accent },
    ],
  };
}

function cutText({ values }: SpectrumView, kept: number): string {
  if (kept >= values.length) return "All of these are kept.";
  const next = eigenvalueText(values[kept], values);
  return `The first eigenvalue left out is ${next}.`;
}

function gapText({ values, threshold }: SpectrumView, elastic: boolean): string {
  const below = values.filter((value) => value < threshold).length;
  const ratio = values[below] / values[below - 1];
  if (below === 0) return "No eigenvalue lies below the threshold: there is no gap here.";
  if (below === values.length) return "All of these lie below the threshold.";
  const count = `${counted(below, "eigenvalue lies", "eigenvalues lie")} below the threshold`;
  if (values[below - 1] < ROUNDING * values[below]) {
    if (elastic) return `${count}: the zeros of the rigid motions.`;
    return below === 1 ? "Only the constant lies below the threshold." : `${count}: a zero for each separate piece.`;
  }
  return ratio < GAP
    ? `${count}, but there is no gap: the next is only ${typeset(ratio, 2)} times larger.`
    : `${count}, and the next is ${typeset(ratio, 2)} times larger.`;
}

function plotErrorAgainstSpectrum(): void {
  const scene = currentScene();
  const slabs = slabStepsOf(scene);
  changeSweep({
    methods: [],
    axes: [{ field: "method.modes", values: slabs ? "2, 6, 10, 20, 30" : "1, 2, 3, 4, 5, 6, 7" }],
    x: "basis.firstLeftOut",
    y: slabs ? `errors.overTime.${kindOf(scene) === "transport" ? "l2" : "energy"}` : "errors.energy",
    logarithmicX: true,
  });
  useView.setState({ mode: "sweep" });
  runSweep();
}

/** The number of eigenvalues that each counted mode keeps. */
const perCount = (scene: Scene) =>
  unknownOf(scene) === "vector" && methodEntry(scene.method.type).countsByComponent?.(scene.method)
    ? scene.domain.size.length
    : 1;

/** The count of modes, with a chart whose cut follows the pointer and does not wait for the solve. */
function useCut(spectrum: SpectrumView, stale: boolean, title: string, commit: Commit<number | string>) {
  const each = useScene(({ scene }) => perCount(scene));
  const [asked, setAsked] = useState<{ modes: number; of: SpectrumView; made: Scene }>();
  // An undo or a cancelled drag takes the request back.
  const standing = useScene(({ scene }) => scene === asked?.made);
  const kept = stale && standing && asked?.of === spectrum ? each * asked.modes : spectrum.kept;
  const chart = useMemo(() => spectrumChart(spectrum, kept, title), [spectrum, kept, title]);
  const keep = (modes: number | string) => {
    const refusal = commit(modes);
    if (typeof modes === "number" && !refusal) setAsked({ modes, of: spectrum, made: currentScene() });
    return refusal;
  };
  const dragTo = (x: number, least: number) =>
    notifyIfRefused(keep(Math.max(least, Math.floor(Math.min(spectrum.values.length, x) / each))));
  const text = `${each > 1 ? "The count is per component. " : ""}${cutText(spectrum, kept)}`;
  return { count: Math.ceil(kept / each), chart, keep, dragTo, text };
}

/** The perforation modes of a cell. Their number is the same in every cell. */
export function OtherSpectrumSection({ spectrum, stale }: { spectrum: Section<"otherSpectrum">; stale: boolean }) {
  const { count, chart, keep, dragTo, text } = useCut(spectrum, stale, spectrum.label, (perforationModes) =>
    changeMethod({ perforationBasis: true, perforationModes }),
  );
  if (!spectrum.values.length) return null;
  return (
    <section aria-label={`Spectrum of the ${spectrum.label.toLowerCase()}`}>
      <ChartView gpu chart={chart} onDrag={(x) => dragTo(x, 0)} />
      <p className="help">{text}</p>
      <Labelled label="Keep">
        <TextInput className="short" label={`${spectrum.label} to keep`} value={count} commit={keep} />
        in every cell with a hole
      </Labelled>
    </section>
  );
}

export function SpectrumSection({
  spectrum,
  target,
  stale,
}: {
  spectrum: SpectrumView;
  target: Target;
  stale: boolean;
}) {
  const scene = useSettledScene();
  const [scope, setScope] = useState<"all" | "one">("all");
  const { cut } = spectrum;
  const { count, chart, keep, dragTo, text } = useCut(spectrum, stale, "Eigenvalues", (modes) => {
    if (cut) return changeMethod({ [cut.option]: typeof modes === "number" ? modes + cut.besides : modes });
    const others = overridesOf(currentScene().method)?.filter(({ at }) => String(at) !== String(target.at));
    if (!others) return changeMethod({ modes });
    return changeMethod(
      scope === "all" ? { modes, overrides: others } : { overrides: [...others, { at: target.at, modes }] },
    );
  });
  const threshold = controlsOf(methodEntry(scene.method.type).options).find(([key]) => key === "threshold")?.[1];
  if (!spectrum.values.length)
    return <p className="help">Every node here has Dirichlet data, so there is no eigenproblem.</p>;
  return (
    <section aria-label="Spectrum">
      <ChartView gpu chart={chart} onDrag={(x) => dragTo(x, cut ? 0 : 1)} />
      <p className="help">{spectrum.threshold > 0 ? gapText(spectrum, unknownOf(scene) === "vector") : text}</p>
      <Labelled label="Keep">
        <TextInput className="short" label="Modes to keep" value={count} commit={keep} />
        {cut?.besides ? `and ${cut.besides} fixed` : null}
        {overridesOf(scene.method) && (
          <Segments
            label="Where the cut applies"
            value={scope}
            choices={{ all: "Everywhere", one: `This ${target.site}` }}
            commit={setScope}
          />
        )}
      </Labelled>
      <details>
        <summary>{spectrum.threshold > 0 ? "Threshold and numbers" : "Numbers"}</summary>
        {threshold && spectrum.threshold > 0 && (
          <OptionControl control={threshold} {...bound(scene, "method", "threshold")} />
        )}
        <p className="help">
          λ = {spectrum.values.map((value) => eigenvalueText(value, spectrum.values, 4)).join(", ")}
        </p>
        {!cut && <Button run={plotErrorAgainstSpectrum}>Plot error against first left-out λ</Button>}
      </details>
    </section>
  );
}
