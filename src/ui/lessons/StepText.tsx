import { useShallow } from "zustand/shallow";
import { isTelling, liveText, partsOfText } from "../../core/io/step-text";
import { inspectionNumbers } from "../../core/study/inspection-numbers";
import { useConcealed } from "../../store/lesson";
import { summaryOf, useResults } from "../../store/results";
import { useScene } from "../../store/scene";
import { eigenvalueText, typeset, withNumbersTypeset } from "../../view/numbers";
import { Tex } from "../Tex";

/** A number that is very large or very small is set with a power of ten. */
const inPrint = (text: string) =>
  withNumbersTypeset(text).replace(/^-?\d{5,}(?=%?$)/, (number) => typeset(Number(number)));

function Live({ name }: { name: string }) {
  const scene = useScene((state) => state.scene);
  const results = useResults(
    useShallow(({ solved, measured, assessed, inspected }) => ({ solved, measured, assessed, inspected })),
  );
  const hidden = useConcealed() && isTelling(name);
  const inspection = results.inspected?.scene === scene ? results.inspected.inspection : undefined;
  const numbers = {
    ...(results.solved?.scene === scene && summaryOf(results)),
    inspect: inspection && inspectionNumbers(inspection),
    scene,
  };
  const spectrum = numbers.inspect?.eigenvalues ?? [];
  const eigenvalue = spectrum[Number(/^inspect\.eigenvalues\.(\d+)$/.exec(name)?.[1])];
  const text =
    eigenvalue === undefined ? inPrint(liveText(numbers, name) ?? "…") : eigenvalueText(eigenvalue, spectrum, 2);
  return <b className="live">{hidden ? "?" : text}</b>;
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
