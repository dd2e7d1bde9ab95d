import { isTelling, liveText, partsOfText } from "../../core/io/step-text";
import { valueAt } from "../../core/scene/paths";
import { inspectionNumbers } from "../../core/study/inspection-numbers";
import { useCurrentScene } from "../../store/editing/scene";
import { summaryOf, useResultsOf } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { withNumbersTypeset } from "../../store/wording/powers";
import { eigenvalueText, percent, percentAbove, typeset } from "../../view/numbers";
import { Tex } from "../Tex";

/** A live number in the app's notation. */
function inPrint(numbers: object, name: string): string {
  const [text = "…", value] = [liveText(numbers, name), valueAt(numbers, name.split("."))];
  if (typeof value !== "number") return text;
  if (name === "bound.energy") return percentAbove(value);
  if (text.endsWith("%")) return percent(value, 3);
  if (/^inspect\.eigenvalues\.\d+$/.test(name))
    return eigenvalueText(value, valueAt(numbers, ["inspect", "eigenvalues"]) as number[], 2);
  // Counts are written out, but a contrast reads better as a power of ten.
  return name.startsWith("scene.") ? typeset(value) : withNumbersTypeset(text);
}

function Live({ name }: { name: string }) {
  const scene = useCurrentScene();
  const results = useResultsOf("solved", "measured", "assessed", "inspected");
  const hidden = useConcealed() && isTelling(name);
  const inspection = results.inspected?.scene === scene ? results.inspected.inspection : undefined;
  const numbers = {
    ...(results.solved?.scene === scene && summaryOf(results)),
    inspect: inspection && inspectionNumbers(inspection),
    scene,
  };
  return <b className="live">{hidden ? "?" : inPrint(numbers, name)}</b>;
}

/** Away from the step's own scene there are no `live` numbers, and their names show instead. */
export function StepText({ text, live = true }: { text: string; live?: boolean }) {
  return partsOfText(text).map(({ kind, source }, k) => {
    const key = `${k} ${source}`;
    if (kind === "text") return source;
    if (kind === "live" && !live) return `{${source}}`;
    return kind === "live" ? (
      <Live key={key} name={source} />
    ) : (
      <Tex key={key} block={kind === "display"}>
        {source}
      </Tex>
    );
  });
}
