import { useEffect } from "react";
import { type Name, siteNamed } from "../../core/multiscale/method";
import type { Diagnosis } from "../../core/multiscale/verdict";
import { same } from "../../core/scene/same";
import type { Scene } from "../../core/study/scene/load";
import { withFix } from "../../core/study/verdict/fixes";
import { kindOf } from "../../store/declared";
import { edit, useCurrentScene } from "../../store/editing/scene";
import { selectClicked, useTarget } from "../../store/pictures/target";
import { notifyIfRefused } from "../../store/session";
import { fixing, tryFixes } from "../../store/solving/judging";
import { type Results, summaryOf, useResults, useResultsOf } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";
import { inAppWords } from "../../store/wording/complaints";
import { percent } from "../../view/numbers";
import { Button } from "../controls/inputs";
import { useSuspects } from "../explore/Marks";
import { figuresOf } from "../figures";
import { useShown } from "../layout";

type Judged = NonNullable<Results["assessed"]> & { diagnosis: Diagnosis };

/** A measured error has the digits that it has in the status bar. */
const errorText = (error: number, measured: boolean) => (measured ? percent(error, 3) : `roughly ${percent(error)}`);

/** The errors in the status bar that are large, with their values. A verdict rests on one error alone. */
function useLargeErrors(scene: Scene): string[] {
  const results = useResultsOf("solved", "measured");
  const summary = results.solved?.scene === scene ? summaryOf(results) : undefined;
  const large = summary ? figuresOf(scene).errors.filter(({ large }) => large?.(summary)) : [];
  return large.map(({ label, text }) => `${label}: ${summary && text(summary)}.`);
}

/** Moves the selection through the places that a verdict blames, for a method that can be inspected. */
function NextSuspect({ diagnosis: { cells = [], nodes = [] }, medium: { sites }, blamedEdges }: Judged) {
  const [target, selection] = [useTarget(), useView((view) => view.selection)];
  const placesOf = ({ names, places }: typeof sites.cell, blamed: Name[]) =>
    blamed.map((name) => places[siteNamed(names, name)]);
  const middles = blamedEdges.map(([from, to]) => from.map((share, d) => (share + to[d]) / 2));
  const places = [...placesOf(sites.cell, cells), ...placesOf(sites.node, nodes), ...middles];
  if (!target || !places.length) return null;
  const next = places[(places.findIndex((place) => same(place, selection)) + 1) % places.length];
  return <Button run={() => selectClicked(next)}>Next suspect</Button>;
}

function TriedFix({ judged, stale }: { judged: Judged; stale: boolean }) {
  const halted = useResults(({ halt }) => halt !== undefined);
  const solving = useResults(({ running }) => "solve" in running);
  const [{ candidates }, { fix, measured }] = [judged, judged.diagnosis];
  const pending = candidates.length > 0;
  useEffect(() => {
    if (!candidates.length || stale || halted || solving) return;
    tryFixes();
    return () => fixing.cancel();
  }, [candidates, stale, halted, solving]);
  const left = (error: number) => (error < 1e-9 ? "only rounding" : errorText(error, measured));
  const absence = !pending ? "No fix that was tried helps enough." : halted ? "No fix was tried." : "Trying fixes…";
  return (
    <>
      <div className="buttons">
        {fix && (
          <Button
            className="primary"
            disabled={stale}
            run={() => notifyIfRefused(edit((scene) => withFix(scene, fix.method)))}
          >
            {fix.label}
          </Button>
        )}
        <NextSuspect {...judged} />
      </div>
      <p className="help" data-fix={fix ? "found" : pending ? "pending" : "none"}>
        {fix ? `The fix was tried on this scene, and leaves ${left(fix.error)}.` : absence}
      </p>
    </>
  );
}

export function DiagnosisCard() {
  const assessed = useResults((results) => results.assessed);
  const scene = useCurrentScene();
  const concealed = useConcealed();
  const shown = useShown("diagnosis");
  const large = useLargeErrors(scene);
  const { fineGrid } = useSuspects();
  if (!assessed?.diagnosis || !shown || concealed || assessed.scene.method.type !== scene.method.type) return null;
  const { diagnosis } = assessed;
  const { verdict, title, message, alarming, expectedError, measured } = diagnosis;
  const stale = assessed.scene !== scene;
  const mixed = !alarming && !stale && large.length > 0;
  const [tone, sign] = alarming ? ["alarm", "⚠"] : mixed || expectedError === undefined ? ["", ""] : ["calm", "✓"];
  // The verdict is about the method, so it must not vouch for a fine grid that is in doubt.
  const heading = fineGrid && verdict === "healthy" ? "The method follows the fine grid." : title;
  const norm = kindOf(assessed.scene) === "transport" ? "L²" : "energy";
  return (
    <section
      className={`card ${tone}${stale ? " faded" : ""}`}
      aria-label="Diagnosis"
      aria-busy={stale}
      data-verdict={verdict}
    >
      <strong>
        <span aria-hidden="true">{sign}</span> {mixed ? "Not every error is small." : heading}
      </strong>
      <p>
        {mixed ? large.join(" ") : inAppWords(message, scene)}
        {expectedError !== undefined && expectedError > 1e-9 && (
          <>
            {" "}
            The {norm} error is <b>{errorText(expectedError, measured)}</b>.
          </>
        )}
      </p>
      {alarming && <TriedFix judged={{ ...assessed, diagnosis }} stale={stale} />}
    </section>
  );
}
