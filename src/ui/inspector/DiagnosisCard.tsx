import { INACCURATE } from "../../core/methods/method";
import { percent } from "../../core/scene/wording";
import { useConcealed } from "../../store/lesson";
import { useResults } from "../../store/results";
import { edit, useScene } from "../../store/scene";
import { notifyIfRefused } from "../../store/session";
import { useView } from "../../store/view";
import { Button } from "../controls/inputs";
import { useShown } from "../presenting";

export function DiagnosisCard() {
  const assessed = useResults((results) => results.assessed);
  const scene = useScene((state) => state.scene);
  const selection = useView((view) => view.selection);
  const concealed = useConcealed();
  const shown = useShown("diagnosis");
  if (!assessed || !shown || concealed || assessed.scene.method.type !== scene.method.type) return null;
  if (!assessed.diagnosis)
    return scene.method.type !== "fine" && <p className="help">This method has no spectrum, and so no diagnosis.</p>;
  const { verdict, title, message, expectedError, fix, cells, nodes } = assessed.diagnosis;
  const stale = assessed.scene !== scene;
  const alarming = verdict === "mode-left-out" || verdict === "too-few-layers" || expectedError > INACCURATE;
  const suspects = (cells ?? nodes ?? []).map(
    (at) => at.map((index, d) => (index + (cells ? 0.5 : 0)) / assessed.scene.mesh.coarse[d]) as [number, number],
  );
  const next = suspects[(suspects.findIndex((place) => String(place) === String(selection)) + 1) % suspects.length];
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
        {message}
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
            run={() => notifyIfRefused(edit((before) => ({ ...before, method: { ...before.method, ...fix.method } })))}
          >
            {fix.label}
          </Button>
          {next && <Button run={() => useView.setState({ selection: next })}>Next suspect</Button>}
        </div>
      )}
    </section>
  );
}
