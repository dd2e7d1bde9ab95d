// The accuracy that a method is asked for, and what the method chose for it.

import type { NumberControl } from "../../core/scene/options";
import { percent } from "../../core/scene/wording";
import { withAccuracy } from "../../core/study/catalogue/choices";
import { chosenText } from "../../core/study/summary-wording";
import { edit, useCurrentScene } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { useResults } from "../../store/solving/results";
import { openField } from "../../store/view";
import { Button, SelectControl } from "./inputs";

const USUAL = [0.1, 0.03, 0.01, 0.003, 0.001, 0.0001];

export function AccuracyControl({
  control: { label, help, words },
  value,
}: {
  control: NumberControl;
  value: unknown;
}) {
  const scene = useCurrentScene();
  const solved = useResults((results) => results.solved);
  const accuracy = solved?.scene.method.type === scene.method.type ? solved.summary.accuracy : undefined;
  const offered = [...new Set([...USUAL, ...(typeof value === "number" ? [value] : [])])].sort((a, b) => b - a);
  const choices = { ...words, ...Object.fromEntries(offered.map((share) => [share, percent(share, 3)])) };
  const ask = (choice: string) =>
    notifyIfRefused(edit((now) => withAccuracy(now, choice === "off" ? choice : Number(choice))));
  return (
    <>
      <SelectControl<string> label={label} help={help} value={String(value)} choices={choices} commit={ask} />
      {value !== "off" && accuracy && (
        <p className="help" data-testid="chosen">
          Chosen: {chosenText(accuracy)}.{" "}
          <Button run={() => openField(accuracy.chosen.enrichment ? "map:functions" : "map:modes")}>Show where</Button>
        </p>
      )}
    </>
  );
}
