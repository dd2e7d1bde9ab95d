import { useMemo } from "react";
import { resultValue } from "../../core/study/sweep";
import { useScene } from "../../store/editing/scene";
import { extrasFor, isSwept, openRow, type SweepRow, useSweep } from "../../store/studies/sweeping";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";
import { ChartView } from "../ChartView";
import { Button } from "../controls/inputs";
import { CONCEALED } from "../explore/useFields";
import { download } from "../share/downloads";
import { Table } from "../Table";
import { chartOf, curvesOf, fieldLabel, sweepCsv, sweepLatex, valueText } from "./sweep-curves";
import { RESULTS, resultFor, resultText, sweptLabel } from "./sweep-fields";

function Rows({ y }: { y: string }) {
  const { base, fields, rows } = useSweep();
  const columns = [...new Set(["dofs.coarse", resultFor(base, "errors.energy"), y])];
  const heads = ["method", ...fields.slice(1).map(fieldLabel), ...columns.map((column) => RESULTS[column]), "scene"];
  const cell = (row: SweepRow, column: string) => {
    const value = resultValue(row.result, column);
    if (!row.result || typeof value !== "number") return "–";
    return resultText(column, value, row.result);
  };
  return (
    <div className="scrolls">
      <Table aria-label="Points of the sweep" heads={heads}>
        {rows.map((row, k) => (
          <tr key={String([k, row.settings])}>
            <th scope="row">{sweptLabel(base, row.settings[0][1])}</th>
            {row.settings.slice(1).map(([field, value]) => (
              <td key={field}>{valueText(value, 4)}</td>
            ))}
            {row.failure ? (
              <td colSpan={columns.length} className="fault">
                {row.failure}
              </td>
            ) : (
              columns.map((column) => <td key={column}>{cell(row, column)}</td>)
            )}
            <td>
              <Button className="quiet" disabled={!row.scene} run={() => openRow(row)}>
                Open
              </Button>
            </td>
          </tr>
        ))}
      </Table>
    </div>
  );
}

export default function Sweep() {
  const run = useSweep();
  const asked = useView((view) => view.sweep);
  const plotted = useMemo(() => ({ ...asked, y: resultFor(run.base, asked.y) }), [asked, run.base]);
  const changed = useScene(({ scene }) => !isSwept(scene, run));
  const curves = useMemo(() => curvesOf(run, plotted), [run, plotted]);
  const chart = useMemo(() => chartOf(run, curves, plotted), [run, curves, plotted]);
  if (useConcealed()) return <p className="empty">{CONCEALED}</p>;
  if (!run.rows.length)
    return <p className="empty">Choose what to vary, then run the sweep. Points appear here as they are computed.</p>;
  const { inspected, bounded, fluxes } = extrasFor(plotted);
  const missing = (inspected && !run.inspected) || (bounded && !run.bounded) || (fluxes && !run.fluxes);
  return (
    <div className="sweep">
      <ChartView
        chart={chart}
        extra={({ place }) =>
          curves
            .flatMap(({ points }) => points)
            .map(({ row, at }, k) => (
              // biome-ignore lint/a11y/noStaticElementInteractions: the table's Open buttons do the same from the keyboard.
              <circle
                key={String([k, row.settings])}
                className="point"
                transform={`translate(${place(at)})`}
                r={10}
                onClick={() => openRow(row)}
              >
                <title>{`${resultText(plotted.x ?? "", at[0], row.result)}, ${resultText(plotted.y, at[1], row.result)}: click to open this scene`}</title>
              </circle>
            ))
        }
      >
        <Button className="quiet" run={() => download("sweep.csv", sweepCsv(run))}>
          All columns as CSV
        </Button>
        <Button className="quiet" run={() => download("sweep.tex", sweepLatex(run, curves, plotted))}>
          LaTeX table
        </Button>
      </ChartView>
      {(changed || missing) && (
        <p className="help">
          {missing ? "Run the sweep again to measure this." : "The scene has changed since this sweep was run."}
        </p>
      )}
      <Rows y={plotted.y} />
    </div>
  );
}
