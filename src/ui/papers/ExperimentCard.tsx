import { useState } from "react";
import type { Experiment, Row } from "../../content/papers/paper";
import { computedText, givenText, toleranceText } from "../../content/papers/wording";
import { gridOf } from "../../core/mesh/grid";
import { counted } from "../../core/scene/wording";
import { methodLabel } from "../../core/study/catalogue/choices";
import { loadScene, type SceneInput } from "../../core/study/scene/load";
import {
  cancelTables,
  changeTable,
  recomputeTables,
  type TableState,
  tableKey,
  usePapers,
} from "../../store/studies/papers";
import { withNumbersTypeset } from "../../store/wording/powers";
import { duration } from "../../view/numbers";
import type { Finding, TableRequest } from "../../workers/paper-jobs";
import type { Findings } from "../../workers/reporting";
import { Button, Check, Fault } from "../controls/inputs";
import { StepText } from "../lessons/StepText";
import { Item, Menu } from "../Menu";
import { downloadCsv } from "../share/files";
import { openScene, tableText } from "./actions";

type Open = (row: Row, scene: SceneInput) => void;

/** A component of its own, so that its scene is loaded only once the menu is open. */
function SceneItem({ scene, number, run }: { scene: SceneInput; number: number; run(): void }) {
  const loaded = loadScene(scene);
  const { coarse, fine } = gridOf(loaded);
  const note = `${coarse.join(" × ")} coarse cells, ${fine.join(" × ")} fine`;
  return <Item label={`${number}. ${methodLabel(loaded)}`} note={note} run={run} />;
}

function Opener({ row, open }: { row: Row; open: Open }) {
  const { scenes, label } = row;
  if (scenes.length > 1)
    return (
      <Menu label="Open">
        {scenes.map((scene, k) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: A row's scenes never change.
          <SceneItem key={k} scene={scene} number={k + 1} run={() => open(row, scene)} />
        ))}
      </Menu>
    );
  return (
    scenes.length > 0 && (
      <Button className="quiet" aria-label={`Open the scene of ${label}`} run={() => open(row, scenes[0])}>
        Open
      </Button>
    )
  );
}

const Verdict = ({ pass }: Finding) => (
  <span className={pass ? "verdict passes" : "verdict fails"}>{pass ? "✓ pass" : "✗ fail"}</span>
);

interface Props {
  title: string;
  rows: Row[];
  findings: Findings;
  /** The label of the row that is being computed. */
  current?: string;
  open: Open;
}

function RowsTable({ title, rows, findings, current, open }: Props) {
  const differing = rows.some(({ published }) => published !== undefined);
  return (
    <div className="paper-rows">
      <table aria-label={title}>
        <thead>
          <tr>
            <th scope="col">Quantity</th>
            <th scope="col">Ours</th>
            <th scope="col">Expected</th>
            <th scope="col" className="worded">
              Within
            </th>
            <th scope="col" className="worded">
              Source
            </th>
            {differing && <th scope="col">Paper prints</th>}
            <th scope="col">Check</th>
            <th scope="col">Scene</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => {
            const finding: Finding | undefined = findings[row.label];
            const waiting = row.label === current ? "…" : "–";
            return (
              <tr key={row.label} data-current={row.label === current}>
                <th scope="row">
                  {row.label}
                  {row.full && <span className="slow">slow</span>}
                  {finding?.failure && <p className="fault">{finding.failure}</p>}
                </th>
                <td className="ours">
                  {finding?.computed === undefined ? (
                    waiting
                  ) : (
                    <b>{withNumbersTypeset(computedText(finding.computed, row))}</b>
                  )}
                </td>
                <td>{withNumbersTypeset(givenText(row.expected))}</td>
                <td className="worded">{withNumbersTypeset(toleranceText(row))}</td>
                <td className="worded">{row.source}</td>
                {differing && <td>{row.published !== undefined && withNumbersTypeset(givenText(row.published))}</td>}
                <td className="checked">{finding && <Verdict {...finding} />}</td>
                <td>
                  <Opener row={row} open={open} />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

export const shownRows = ({ rows }: Experiment, { full }: TableState = {}): Row[] =>
  rows.filter((row) => full || !row.full);

export const requestFor = (paper: string, { id }: Experiment, rows: Row[]): TableRequest => ({
  paper,
  experiment: id,
  labels: rows.map(({ label }) => label),
});

/** One for each row shown, or undefined where it has not been computed. */
export const shownFindings = (experiment: Experiment, table?: TableState): (Finding | undefined)[] =>
  shownRows(experiment, table).map(({ label }) => table?.findings?.[label]);

/** A table that was cut short must not look as if it had passed. */
export function Tally({ findings }: { findings: (Finding | undefined)[] }) {
  const passed = findings.filter((finding) => finding?.pass).length;
  const missing = findings.filter((finding) => !finding).length;
  const failed = findings.length - passed - missing;
  return (
    passed + failed > 0 && (
      <span className={failed ? "verdict fails" : missing ? "verdict" : "verdict passes"}>
        {passed} of {findings.length} pass
        {failed > 0 && `, ${failed} failed`}
        {missing > 0 && `, ${missing} not computed`}
      </span>
    )
  );
}

function Activity({ request, findings }: { request: TableRequest; findings: Findings }) {
  const stage = usePapers(({ queue, stage }) => (queue[0] === request ? (stage ?? "Starting") : undefined));
  const done = request.labels.filter((label) => findings[label]).length;
  if (!stage) return <span className="help">Waiting for another table</span>;
  return (
    <>
      <progress aria-label="Rows computed" max={request.labels.length} value={done} />
      <span className="help">
        {done} of {request.labels.length} · {stage}
      </span>
    </>
  );
}

export function ExperimentCard(props: { paper: string; authors: string; experiment: Experiment }) {
  const { paper, authors, experiment } = props;
  const { id, title, about, caveat } = experiment;
  const key = tableKey({ paper, experiment: id });
  const table = usePapers(({ tables }) => tables[key]);
  const request = usePapers(({ queue }) => queue.find((other) => tableKey(other) === key));
  const running = usePapers(({ queue }) => request !== undefined && queue[0] === request);
  const [copied, setCopied] = useState<string>();
  const { findings = {}, full = false, seconds, complaint } = table ?? {};
  const rows = shownRows(experiment, table);
  const slow = experiment.rows.filter((row) => row.full).length;

  const start = () => {
    if (!rows.length) changeTable(key, { full: true });
    recomputeTables([requestFor(paper, experiment, rows.length ? rows : experiment.rows)]);
  };
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(tableText(rows, findings, "\t"));
      setCopied("Copied");
    } catch {
      setCopied("The browser refused to copy. Save the table instead.");
    }
    setTimeout(() => setCopied(undefined), 4000);
  };
  const save = () => downloadCsv(`${paper.split("-")[0]} ${id}`, tableText(rows, findings, ","));
  const open = (row: Row, scene: Row["scenes"][number]) => {
    try {
      openScene(scene, `${authors}, ${title.split(":")[0]}: ${row.label}`);
    } catch (error) {
      changeTable(key, { complaint: `The scene did not open: ${(error as Error).message}` });
    }
  };

  return (
    <section className="experiment" id={`experiment-${id}`} aria-label={title}>
      <h3>{title}</h3>
      <p className="prose">
        <StepText text={about} />
      </p>
      {caveat && (
        <p className="caveat">
          <b>Caveat.</b> <StepText text={caveat} />
        </p>
      )}
      <div className="buttons">
        <Button className={request ? "starter" : "starter primary"} run={request ? () => cancelTables([key]) : start}>
          {request ? "Cancel" : "Recompute"}
        </Button>
        {slow > 0 && (
          <Check
            label={`Include ${counted(slow, "slow row")}`}
            checked={full}
            set={(on) => changeTable(key, { full: on })}
          />
        )}
        {!rows.length && <span className="help">It has no quick rows, and may take minutes.</span>}
        {request && <Activity request={request} findings={findings} />}
        <span role="status" className="line">
          {!request && <Tally findings={shownFindings(experiment, table)} />}
          {!request && seconds !== undefined && <span className="help">{duration(seconds)}</span>}
        </span>
        <div className="buttons end">
          <span role="status" className="help">
            {copied}
          </span>
          <Button disabled={!rows.length} title="With tabs, for pasting into a spreadsheet" run={copy}>
            Copy
          </Button>
          <Button disabled={!rows.length} run={save}>
            Save CSV
          </Button>
        </div>
      </div>
      <Fault text={complaint} />
      {rows.length > 0 && (
        <RowsTable
          title={title}
          rows={rows}
          findings={findings}
          current={running ? request?.labels.find((label) => !findings[label]) : undefined}
          open={open}
        />
      )}
    </section>
  );
}
