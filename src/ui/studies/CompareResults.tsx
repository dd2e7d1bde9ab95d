// The status bar's figures, with a row for each method that is compared.
import type { Scene } from "../../core/study/scene/load";
import { mergedSummary } from "../../store/solving/results";
import { LETTERS, useComparison } from "../../store/studies/comparing";
import { useConcealed } from "../../store/teaching/lesson";
import { type Figure, figuresOf } from "../figures";
import { duration } from "../StatusBar";

type Column = Omit<Figure, "id">;

const ITERATIONS: Column = {
  label: "Iterations",
  text: ({ history }) => (history && history.kind !== "time" ? String(history.count) : undefined),
};
const COSTS: Column[] = [
  { label: "Unknowns", text: ({ dofs }) => (dofs.coarse ?? dofs.fine).toLocaleString("en") },
  { label: "Offline", text: ({ seconds }) => duration(seconds.offline) },
  { label: "Online", text: ({ seconds }) => duration(seconds.online) },
];

/** The side bar has room for this many columns of long numbers. */
const MOST_COLUMNS = 4;

function useRows() {
  return useComparison().entries.map(({ scene, solved, measured, stale }) => ({
    scene,
    stale,
    summary: solved && mergedSummary(solved.summary, measured?.summary),
  }));
}

function Table({ label, columns }: { label: string; columns: Column[] }) {
  const [rows, concealed] = [useRows(), useConcealed()];
  const fine = columns.map((column) => rows.map(({ summary }) => summary && column.fine?.(summary)).find(Boolean));
  if (!columns.length) return null;
  return (
    <table className="compact" aria-label={label}>
      <thead>
        <tr>
          <th>Row</th>
          {columns.map(({ label, title }) => (
            <th key={label} title={typeof title === "string" ? title : undefined}>
              {label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ summary, stale }, k) => (
          <tr key={LETTERS[k]} className={stale ? "faded" : undefined}>
            <th scope="row">{LETTERS[k]}</th>
            {columns.map(({ label, text, telling }) => (
              <td key={label}>{(summary && !(telling && concealed) && text(summary)) || "–"}</td>
            ))}
          </tr>
        ))}
        {!concealed && fine.some(Boolean) && (
          <tr>
            <th scope="row">Fine</th>
            {columns.map(({ label }, k) => (
              <td key={label}>{fine[k] ?? "–"}</td>
            ))}
          </tr>
        )}
      </tbody>
    </table>
  );
}

export function CompareResults({ scene }: { scene: Scene }) {
  const rows = useRows();
  const used = (columns: Column[]) =>
    columns.filter(({ text }) => rows.some(({ summary }) => summary && text(summary)));
  const figures = figuresOf(
    scene,
    rows.flatMap((row) => row.scene ?? []),
  );
  const [errors, qualities, quantities] = [
    figures.errors,
    used([...figures.qualities, ITERATIONS]),
    used(figures.outputs),
  ];
  const together = errors.length + qualities.length <= MOST_COLUMNS;
  return (
    <>
      <Table label="Comparison" columns={together ? [...errors, ...qualities] : errors} />
      <Table label="Further figures" columns={together ? quantities : [...qualities, ...quantities]} />
      <Table label="Costs" columns={COSTS} />
    </>
  );
}
