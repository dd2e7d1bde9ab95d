import type { Row } from "../../content/papers/paper";
import { computedText, givenText, toleranceText } from "../../content/papers/wording";
import { gridOf } from "../../core/mesh/grid";
import { methodLabel } from "../../core/study/catalogue/choices";
import { loadScene, type SceneInput } from "../../core/study/scene/load";
import { withNumbersTypeset } from "../../view/numbers";
import type { Finding } from "../../workers/paper-jobs";
import type { Findings } from "../../workers/reporting";
import { Button } from "../controls/inputs";
import { Item, Menu } from "../Menu";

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

export function RowsTable({ title, rows, findings, current, open }: Props) {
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
