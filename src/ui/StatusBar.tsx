import { useEffect, useState } from "react";
import { useShallow } from "zustand/shallow";
import { counted, short } from "../core/scene/wording";
import type { Scene } from "../core/study/scene";
import type { Summary } from "../core/study/summary";
import { stepsCounted } from "../core/study/summary-wording";
import { cancelComparison } from "../store/comparing";
import { cancelFileWork } from "../store/data-files";
import { isStokes } from "../store/flows";
import { useConcealed } from "../store/lesson";
import { summaryOf, useResults } from "../store/results";
import { useScene } from "../store/scene";
import { cancelSolving } from "../store/solving";
import { cancelSweep } from "../store/sweeping";
import { cancelTheirs } from "../store/theirs";
import { BoundFigure } from "./BoundFigure";
import { Button } from "./controls/inputs";
import { errorFigures, type Figure, QUALITIES, QUANTITIES } from "./figures";

export function duration(seconds?: number): string {
  if (seconds === undefined) return "–";
  if (seconds < 0.995) return `${short(1000 * seconds, 2)} ms`;
  return seconds < 100 ? `${short(seconds, 2)} s` : `${short(seconds / 60, 2)} min`;
}

/** A figure that is `awaited` keeps its place until its number comes, so that the bar does not jump. */
function Shown({ figure, summary, awaited }: { figure: Figure; summary: Summary; awaited?: boolean }) {
  const { id, label, title, telling } = figure;
  const concealed = useConcealed();
  const [text, fine] = [figure.text(summary), concealed ? undefined : figure.fine?.(summary)];
  if (!awaited && !text && !fine) return null;
  const hidden = telling && concealed;
  return (
    <span title={typeof title !== "function" ? title : hidden ? undefined : title(summary)}>
      {label} <b data-figure={id}>{hidden ? "hidden" : (text ?? "–")}</b>
      {fine && <span data-figure={`fine-${id}`}> (fine {fine})</span>}
    </span>
  );
}

function Figures({ scene, summary }: { scene: Scene; summary: Summary }) {
  const { dofs, history, basis, seconds } = summary;
  const multiscale = scene.method.type !== "fine";
  const shown = (figures: Figure[], awaited = false) =>
    figures.map((figure) => <Shown key={figure.id} figure={figure} summary={summary} awaited={awaited} />);
  return (
    <>
      <span data-figure="unknowns">
        {dofs.coarse !== undefined && `${dofs.fine.toLocaleString("en")} → `}
        <b>{(dofs.coarse ?? dofs.fine).toLocaleString("en")}</b> unknowns
      </span>
      <BoundFigure />
      {multiscale && shown(errorFigures(scene), true)}
      {shown(QUALITIES)}
      {/* A flow always has a second line, or the bar would wrap and unwrap in a drag, and move the pictures. */}
      {multiscale && (isStokes(scene) || summary.outlet) && <span className="break" />}
      {shown(QUANTITIES)}
      {history && (
        <span className={history.kind === "time" ? "times" : undefined} data-figure="steps">
          {stepsCounted(history)}
        </span>
      )}
      {basis?.layers !== undefined && "layers" in scene.method && (
        <span className="times">{counted(basis.layers, "layer")}</span>
      )}
      <span className="times">
        {multiscale && `offline ${duration(seconds.offline)} · online ${duration(seconds.online)} · `}
        fine {duration(seconds.fine)}
      </span>
    </>
  );
}

/** Work that ends sooner than this would only make the bar flicker. */
const QUIET_MS = 150;

function Activity() {
  const running = useResults((results) => results.running);
  const progress = running.solve ?? running.sweep ?? running.compare ?? Object.values(running)[0];
  const busy = progress !== undefined;
  const [shown, setShown] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setShown(busy), QUIET_MS);
    return () => clearTimeout(timer);
  }, [busy]);
  const cancel = () => {
    if (running.sweep) cancelSweep();
    if (running.compare) cancelComparison();
    cancelFileWork();
    cancelTheirs();
    if (Object.keys(running).some((name) => !["sweep", "compare", "file", "theirs"].includes(name))) cancelSolving();
  };
  return (
    <span className="activity" data-busy={busy}>
      {shown && progress && (
        <>
          {progress.stage}
          {progress.total > 0 && ` ${progress.done}/${progress.total}`}
          <progress
            aria-label={progress.stage}
            max={progress.total || 1}
            value={progress.total ? progress.done : undefined}
          />
          <Button run={cancel}>Cancel</Button>
        </>
      )}
    </span>
  );
}

export function StatusBar() {
  const results = useResults(useShallow(({ solved, measured }) => ({ solved, measured })));
  const stale = useScene(({ scene }) => results.solved?.scene !== scene);
  const summary = summaryOf(results);
  return (
    <footer className="status" data-stale={stale}>
      {summary && results.solved && (
        <span className={stale ? "figures faded" : "figures"}>
          <Figures scene={results.solved.scene} summary={summary} />
        </span>
      )}
      <Activity />
    </footer>
  );
}
