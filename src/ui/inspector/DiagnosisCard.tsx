import { changeMethod, useCurrentScene } from "../../store/editing/scene";
import { selectNamed, useTarget } from "../../store/pictures/target";
import { notifyIfRefused } from "../../store/session";
import { useResults } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { inAppWords } from "../../store/wording/complaints";
import { percent } from "../../view/numbers";
import { Button } from "../controls/inputs";
import { useShown } from "../layout";

export function DiagnosisCard() {
  const assessed = useResults((results) => results.assessed);
  const scene = useCurrentScene();
  const target = useTarget();
  const concealed = useConcealed();
  const shown = useShown("diagnosis");
  if (!assessed || !shown || concealed || assessed.scene.method.type !== scene.method.type) return null;
  if (!assessed.diagnosis) return null;
  const { verdict, title, message, alarming, expectedError = 0, fix, cells, nodes } = assessed.diagnosis;
  const stale = assessed.scene !== scene;
  const suspects = cells ?? nodes ?? [];
  const next = suspects[(suspects.findIndex((name) => String(name) === String(target?.at)) + 1) % suspects.length];
  return (
    <section
      className={`card ${alarming ? "alarm" : "calm"}${stale ? " faded" : ""}`}
      aria-label="Diagnosis"
      aria-busy={stale}
      data-verdict={verdict}
    >
      <strong>
        <span aria-hidden="true">{alarming ? "⚠" : "✓"}</span> {title}
      </strong>
      <p>
        {inAppWords(message, scene)}
        {expectedError > 1e-9 && (
          <>
            {" "}
            Expect an energy error of roughly <b>{percent(expectedError)}</b>.
          </>
        )}
      </p>
      {fix && (
        <div className="buttons">
          <Button
            className={alarming ? "primary" : undefined}
            disabled={stale}
            run={() => notifyIfRefused(changeMethod(fix.method))}
          >
            {fix.label}
          </Button>
          {next && <Button run={() => selectNamed(cells ? "cell" : "node", next)}>Next suspect</Button>}
        </div>
      )}
    </section>
  );
}
