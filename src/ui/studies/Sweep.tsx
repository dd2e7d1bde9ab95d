import { useEffect, useMemo } from "react";
import { percent } from "../../core/scene/wording";
import type { MethodType } from "../../core/study/registry";
import { resultValue } from "../../core/study/sweep";
import { ASK_ABOVE_SECONDS } from "../../store/jobs";
import { useConcealed } from "../../store/lesson";
import { useResults } from "../../store/results";
import { edit, useScene } from "../../store/scene";
import { notifyIfRefused } from "../../store/session";
import { cancelSweep, planSweep, runSweep, type SweepRow, useSweep } from "../../store/sweeping";
import { changeSweep, useView } from "../../store/view";
import { typeset } from "../../view/numbers";
import { ChartView } from "../ChartView";
import { METHOD_LABELS } from "../controls/catalogue";
import { Button, Check, Labelled, Select } from "../controls/inputs";
import { CONCEALED } from "../explore/useFields";
import { duration } from "../StatusBar";
import { download } from "../share/files";
import { chartOf, curvesOf, fieldLabel, sweepCsv, sweepLatex } from "./sweep-curves";
import { RESULTS, variablesOf } from "./sweep-fields";

function openRow({ scene }: SweepRow): void {
  if (scene && !notifyIfRefused(edit(() => scene))) useView.setState({ mode: "explore" });
}

function Rows({ y }: { y: string }) {
  const { fields, rows } = useSweep();
  const columns = [...new Set(["dofs.coarse", "errors.energy", y])];
  const cell = (row: SweepRow, column: string) => {
    const value = resultValue(row.result, column);
    return typeof value !== "number" ? "–" : column.startsWith("errors") ? percent(value, 3) : typeset(value, 4);
  };
  return (
    <div className="scrolls">
      <table aria-label="Points of the sweep">
        <thead>
          <tr>
            {["method", ...fields.slice(1).map(fieldLabel), ...columns.map((column) => RESULTS[column]), "scene"].map(
              (heading) => (
                <th key={heading}>{heading}</th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, k) => (
            <tr key={String([k, row.settings])}>
              <th scope="row">{METHOD_LABELS[row.settings[0][1] as MethodType]}</th>
              {row.settings.slice(1).map(([field, value]) => (
                <td key={field}>{typeset(Number(value), 4)}</td>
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
        </tbody>
      </table>
    </div>
  );
}

export function Sweep() {
  const run = useSweep();
  const plotted = useView((view) => view.sweep);
  const changed = useScene(({ scene }) => JSON.stringify(scene) !== JSON.stringify(run.base));
  const curves = useMemo(() => curvesOf(run, plotted), [run, plotted]);
  const chart = useMemo(() => chartOf(run, curves, plotted), [run, curves, plotted]);
  if (useConcealed()) return <p className="empty">{CONCEALED}</p>;
  if (!run.rows.length)
    return <p className="empty">Choose what to vary, then run the sweep. Points appear here as they are computed.</p>;
  const missing = !run.inspected && [plotted.x, plotted.y].some((column) => column.startsWith("inspect."));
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
                <title>{`${at.map((value) => typeset(value)).join(", ")}: click to open this scene`}</title>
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

export function SweepSettings() {
  const scene = useScene((state) => state.scene);
  const sweep = useView((view) => view.sweep);
  const running = useResults((results) => results.running.sweep !== undefined);
  const { axes, paired, x, y, logarithmicX } = sweep;
  const methods = sweep.methods.length ? sweep.methods : [scene.method.type];
  const variables = useMemo(() => variablesOf(scene, sweep.methods), [scene, sweep.methods]);
  const choices = Object.fromEntries(variables.map(({ field, label }) => [field, label]));
  const vary = (index: number, field: string) => {
    const variable = variables.find((other) => other.field === field);
    changeSweep({
      axes: axes.toSpliced(index, 1, ...(variable ? [{ field, values: variable.values }] : [])),
      ...(index === 0 && { x: "", logarithmicX: !variable?.linear }),
    });
  };
  useEffect(() => {
    const lost = axes.findIndex(({ field }) => !Object.hasOwn(choices, field));
    if (lost > 0) vary(lost, "");
    else if (lost === 0 || !axes.length)
      vary(0, Object.hasOwn(choices, "method.layers") ? "method.layers" : variables[0].field);
  });
  const plan = useMemo(() => {
    try {
      return planSweep(scene, sweep);
    } catch (error) {
      return (error as Error).message;
    }
  }, [scene, sweep]);

  return (
    <aside className="inspector" aria-label="Sweep settings">
      <section>
        <h2>Methods</h2>
        {Object.entries(METHOD_LABELS)
          .filter(([type]) => type !== "fine")
          .map(([type, label]) => (
            <Check
              key={type}
              label={label}
              checked={methods.includes(type)}
              set={(on) =>
                changeSweep({ methods: on ? [...methods, type] : methods.filter((other) => other !== type) })
              }
            />
          ))}
        <p className="help">The scene's own method keeps its options. The others start from their defaults.</p>
      </section>
      <section>
        <h2>Vary</h2>
        {["First", "Second"].slice(0, axes.length + 1).map((name, k) => (
          <div key={name}>
            <Labelled label={name}>
              <Select
                label={`${name} variable`}
                value={axes[k]?.field ?? ""}
                choices={k ? { "": "nothing", ...choices } : choices}
                commit={(field) => vary(k, field)}
              />
            </Labelled>
            {axes[k] && (
              <Labelled label="Values">
                <input
                  aria-label={`${name} values`}
                  maxLength={2000}
                  value={axes[k].values}
                  onChange={(event) => changeSweep({ axes: axes.with(k, { ...axes[k], values: event.target.value }) })}
                />
              </Labelled>
            )}
          </div>
        ))}
        {axes.length > 1 && (
          <Check
            label="Pair the values instead of crossing them"
            checked={paired}
            set={(on) => changeSweep({ paired: on })}
          />
        )}
      </section>
      <section>
        <h2>Plot</h2>
        <Labelled label="Up">
          <Select label="Vertical axis" value={y} choices={RESULTS} commit={(column) => changeSweep({ y: column })} />
        </Labelled>
        <Labelled label="Across">
          <Select
            label="Horizontal axis"
            value={x}
            choices={{ "": "the first variable", ...RESULTS }}
            commit={(column) => changeSweep({ x: column, logarithmicX: true })}
          />
        </Labelled>
        <Check label="Logarithmic across" checked={logarithmicX} set={(on) => changeSweep({ logarithmicX: on })} />
      </section>
      {typeof plan === "string" ? (
        <p className="fault" role="alert">
          {plan}
        </p>
      ) : (
        <div className="buttons">
          <Button className="primary" run={runSweep}>
            Run {plan.rows.length} points{plan.seconds > ASK_ABOVE_SECONDS && `, up to ${duration(plan.seconds)}`}
          </Button>
          {running && <Button run={cancelSweep}>Stop the sweep</Button>}
        </div>
      )}
    </aside>
  );
}
