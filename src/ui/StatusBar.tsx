import { useEffect, useState } from "react";
import { bracketText, counted } from "../core/scene/wording";
import { isFineOnly } from "../core/study/catalogue/choices";
import type { Scene } from "../core/study/scene/load";
import type { Summary } from "../core/study/summary";
import { stepsCounted } from "../core/study/summary-wording";
import { hasOption } from "../store/declared";
import { useScene } from "../store/editing/scene";
import { Lane } from "../store/solving/jobs";
import { summaryOf, useResults, useResultsOf } from "../store/solving/results";
import { cancelSolving } from "../store/solving/solving";
import { cancelComparison } from "../store/studies/comparing";
import { useConcealed } from "../store/teaching/lesson";
import { duration, percentAbove, typeset } from "../view/numbers";
import { Button } from "./controls/inputs";
import { type Figure, figuresOf } from "./figures";
import { IconButton } from "./Icon";
import { fold, type Side, useFolded } from "./layout";
import { bringBack, useTroubles } from "./Messages";

const BOUND: Figure = {
  id: "bound",
  label: "Error bound",
  telling: true,
  title:
    "The energy error is certain to be below this. It comes from balanced fluxes and local problems, without the fine solution.",
  // The digits of a bound far above the solution's size say nothing.
  text: ({ bound: { energy } = {} }) =>
    energy === undefined ? undefined : energy > 2 ? "over 200%" : percentAbove(energy),
};

/** The guaranteed bound. The last one keeps its place until the pointer rests, or the bar would jump with every change. */
function BoundFigure() {
  const results = useResultsOf("solved", "assessed");
  const { solved, assessed } = results;
  const summary = summaryOf(results);
  const awaited = assessed?.scene !== solved?.scene && assessed?.bound?.energy !== undefined;
  return summary && <Shown figure={BOUND} summary={summary} awaited={awaited} />;
}

/** The bounds on the conductivity, which also keep their place until the next ones come. */
function BracketFigure({ scene, summary }: { scene: Scene; summary: Summary }) {
  const examined = useResults((results) => results.examined);
  if (!examined?.bracket) return null;
  const { conductivity } = examined.bracket;
  const figure: Figure = {
    id: "bracket",
    label: "Exactly within",
    title: "The exact conductivity of the fine cells' medium is certain to lie between these bounds.",
    text: () => (examined.scene === scene ? bracketText(conductivity, " to ", 3, typeset) : undefined),
  };
  return <Shown figure={figure} summary={summary} awaited />;
}

/** A figure that is `awaited` keeps its place until its number comes, so that the bar does not jump. */
function Shown({ figure, summary, awaited }: { figure: Figure; summary: Summary; awaited?: boolean }) {
  const { id, label, title, telling } = figure;
  const concealed = useConcealed();
  const [text, fine] = [figure.text(summary), concealed ? undefined : figure.fine?.(summary)];
  if (!awaited && !text && !fine) return null;
  const hidden = telling && concealed;
  return (
    <span className="figure" title={typeof title !== "function" ? title : hidden ? undefined : title(summary)}>
      <small>{label}</small>{" "}
      <span>
        <b data-figure={id} className={!hidden && figure.large?.(summary) ? "large" : undefined}>
          {hidden ? "hidden" : (text ?? "–")}
        </b>
        {fine && <span data-figure={`fine-${id}`}> (fine {fine})</span>}
      </span>
    </span>
  );
}

/** The errors come first, so that they stay in sight where the bar has to scroll. */
function Figures({ scene, summary }: { scene: Scene; summary: Summary }) {
  const { dofs, history, basis, seconds } = summary;
  const multiscale = !isFineOnly(scene);
  const { errors, qualities, outputs } = figuresOf(scene);
  const shown = (figures: Figure[], awaited = false) =>
    figures.map((figure) => <Shown key={figure.id} figure={figure} summary={summary} awaited={awaited} />);
  return (
    <>
      {multiscale && shown(errors, true)}
      <span className="figure unknowns" data-figure="unknowns">
        <span>
          {dofs.coarse !== undefined && `${dofs.fine.toLocaleString("en")} → `}
          <b>{(dofs.coarse ?? dofs.fine).toLocaleString("en")}</b>
        </span>{" "}
        <small>unknowns</small>
      </span>
      <BoundFigure />
      {shown(qualities)}
      {shown(outputs.slice(0, 1))}
      <BracketFigure scene={scene} summary={summary} />
      {shown(outputs.slice(1))}
      {history && (
        <span className={history.kind === "time" ? "times" : undefined} data-figure="steps">
          {stepsCounted(history)}
        </span>
      )}
      {basis?.layers !== undefined && hasOption(scene.method, "layers") && (
        <span className="times">{counted(basis.layers, "layer")}</span>
      )}
      <span className="figure times">
        <small>{multiscale ? "Offline · online · fine" : "Time"}</small>{" "}
        {(multiscale ? [seconds.offline, seconds.online, seconds.fine] : [seconds.fine]).map(duration).join(" · ")}
      </span>
    </>
  );
}

/** Work that ends sooner than this would only make the bar flicker. */
const QUIET_MS = 300;

/** The lanes that are no part of solving the scene. */
const ON_REQUEST = ["sweep", "compare", "file", "imported"];

/** Whether work has gone on for a while with no new solution. A drag whose solves are quick thus shows no bar. */
function useWaiting(busy: boolean): boolean {
  const solved = useResults((results) => results.solved);
  const [waiting, setWaiting] = useState(false);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new solution starts the wait again.
  useEffect(() => {
    setWaiting(false);
    const timer = busy ? setTimeout(() => setWaiting(true), QUIET_MS) : undefined;
    return () => clearTimeout(timer);
  }, [busy, solved]);
  return waiting;
}

function Activity() {
  const busy = useResults(({ running }) => Object.keys(running).length > 0);
  const waiting = useWaiting(busy);
  const progress = useResults(({ running }) =>
    waiting ? (running.solve ?? running.sweep ?? running.compare ?? Object.values(running)[0]) : undefined,
  );
  const cancel = () => {
    const { running } = useResults.getState();
    if (running.compare) cancelComparison();
    for (const name of ON_REQUEST) Lane.named.get(name)?.cancel();
    if (Object.keys(running).some((name) => !ON_REQUEST.includes(name))) cancelSolving();
  };
  return (
    <span className="activity" data-busy={busy}>
      {progress && (
        <>
          <span>
            {progress.stage}
            {progress.total > 0 && ` ${progress.done}/${progress.total}`}
          </span>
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

function FoldButton({ side }: { side: Side }) {
  const folded = useFolded(side);
  const name = `${folded ? "Show" : "Hide"} the ${side}`;
  const className = folded ? "fold" : "fold quiet";
  return <IconButton icon={side} label={name} className={className} run={() => fold(side, !folded)} />;
}

/** A warning that was dismissed still holds, so it leaves a sign. */
function DismissedTroubles() {
  const { hidden } = useTroubles();
  const name = `Show ${counted(hidden, "dismissed warning")}`;
  return (
    hidden > 0 && (
      <Button className="alarm" aria-label={name} title={name} run={bringBack}>
        ⚠ {hidden}
      </Button>
    )
  );
}

export function StatusBar({ foldable }: { foldable: Record<Side, boolean> }) {
  const results = useResultsOf("solved", "measured");
  const stale = useScene(({ scene }) => results.solved?.scene !== scene);
  const summary = summaryOf(results);
  return (
    <footer className="status" data-stale={stale}>
      {foldable.controls && <FoldButton side="controls" />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it may scroll sideways, which takes keys. */}
      <section className={stale ? "figures faded" : "figures"} aria-label="Results of the solve" tabIndex={0}>
        {summary && results.solved && <Figures scene={results.solved.scene} summary={summary} />}
      </section>
      <Activity />
      <DismissedTroubles />
      {foldable.inspector && <FoldButton side="inspector" />}
    </footer>
  );
}
