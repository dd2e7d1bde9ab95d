import { useEffect, useMemo } from "react";
import { useScene } from "../../store/editing/scene";
import { ASK_ABOVE_SECONDS, useResults } from "../../store/solving/results";
import { cancelSweep, planSweep, runSweep } from "../../store/studies/sweeping";
import { changeSweep, useView } from "../../store/view";
import { Button, Check, Labelled, Select } from "../controls/inputs";
import { duration } from "../StatusBar";
import { SweptMethods } from "./SweptMethods";
import { variablesOf } from "./sweep-fields";
import { RESULTS, resultFor, resultsFor } from "./sweep-results";

export function SweepSettings() {
  const scene = useScene((state) => state.scene);
  const sweep = useView((view) => view.sweep);
  const running = useResults((results) => results.running.sweep !== undefined);
  const { axes, paired, x, logarithmicX } = sweep;
  const y = resultFor(scene, sweep.y);
  const variables = useMemo(() => variablesOf(scene, sweep.methods), [scene, sweep.methods]);
  const choices = Object.fromEntries(variables.map(({ field, label }) => [field, label]));
  const results = { ...resultsFor(scene), [y]: RESULTS[y] ?? y };
  const vary = (index: number, field: string) => {
    const variable = variables.find((other) => other.field === field);
    changeSweep({
      axes: axes.toSpliced(index, 1, ...(variable ? [{ field, values: variable.values }] : [])),
      ...(index === 0 && { x: "", logarithmicX: !variable?.linear, marks: undefined }),
    });
  };
  useEffect(() => {
    const lost = axes.findIndex(({ field }) => !Object.hasOwn(choices, field));
    if (lost > 0) vary(lost, "");
    else if (lost === 0 || !axes.length)
      vary(0, ["method.layers", "method.modes"].find((field) => Object.hasOwn(choices, field)) ?? "coarse");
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
        <SweptMethods scene={scene} methods={sweep.methods} />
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
          <Select label="Vertical axis" value={y} choices={results} commit={(column) => changeSweep({ y: column })} />
        </Labelled>
        <Labelled label="Across">
          <Select
            label="Horizontal axis"
            value={x}
            choices={{ "": "the first variable", ...results }}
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
