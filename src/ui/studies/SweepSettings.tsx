import { useEffect, useMemo } from "react";
import { choiceOf } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { namesFineOnly } from "../../store/declared";
import { useCurrentScene } from "../../store/editing/scene";
import { ASK_ABOVE_SECONDS, useResults } from "../../store/solving/results";
import { cancelSweep, planSweep, runSweep } from "../../store/studies/sweeping";
import { changeSweep, useView } from "../../store/view";
import { duration } from "../../view/numbers";
import { Button, Check, Fault, Labelled, SelectControl } from "../controls/inputs";
import { byFamily, offersFor } from "../controls/offers";
import { RESULTS, resultFor, resultsFor, sceneUnder, variablesOf } from "./sweep-fields";

/** A box to tick for each method that can solve the scene. No ticks in the view stand for the scene's own method. */
function SweptMethods({ scene, methods }: { scene: Scene; methods: string[] }) {
  const names = (methods.length ? methods : [scene.method.type]).filter((name) => !namesFineOnly(name));
  const old = useView((view) => view.sweep.methodsOfVersion1);
  // A method that is ticked anew takes today's defaults.
  const list = (listed: string[]) =>
    changeSweep({ methods: listed, methodsOfVersion1: old?.filter((name) => listed.includes(name)) });
  const idOf = (name: string) => {
    const under = sceneUnder(scene, name);
    return (under && choiceOf(under.method, scene.problem.type)?.id) ?? name;
  };
  const ticked = names.map(idOf);
  const box = (id: string, label: string) => (
    <Check
      key={id}
      label={label}
      checked={ticked.includes(id)}
      set={(on) => list(on ? [...names, id] : names.filter((name) => idOf(name) !== id))}
    />
  );
  const families = byFamily(offersFor(scene)).map(([family, members]) => ({
    family,
    choices: members
      .filter(({ choice, objection }) => !namesFineOnly(choice.type) && (!objection || ticked.includes(choice.id)))
      .map(({ choice }) => choice),
  }));
  const unlisted = ticked.filter((id) => !families.some(({ choices }) => choices.some((choice) => choice.id === id)));
  return (
    <>
      {unlisted.map((id) => box(id, id === scene.method.type ? "The scene's method, with your options" : id))}
      {families.map(({ family, choices }) => {
        const boxes = choices.map(({ id, label }) => box(id, label));
        const count = choices.filter(({ id }) => ticked.includes(id)).length;
        // Families that only vary one method stay folded, however small.
        const basic = choices.every(({ type }) => methodEntry(type).family === family);
        return basic && boxes.length <= 3 ? (
          boxes
        ) : (
          <details key={family}>
            <summary>{count ? `${family}: ${count} ticked` : family}</summary>
            {boxes}
          </details>
        );
      })}
    </>
  );
}

export default function SweepSettings() {
  const scene = useCurrentScene();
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
            <SelectControl
              label={name}
              name={`${name} variable`}
              value={axes[k]?.field ?? ""}
              choices={k ? { "": "nothing", ...choices } : choices}
              commit={(field) => vary(k, field)}
            />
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
        <SelectControl
          label="Up"
          name="Vertical axis"
          value={y}
          choices={results}
          commit={(column) => changeSweep({ y: column })}
        />
        <SelectControl
          label="Across"
          name="Horizontal axis"
          value={x}
          choices={{ "": "the first variable", ...results }}
          commit={(column) => changeSweep({ x: column, logarithmicX: true })}
        />
        <Check label="Logarithmic across" checked={logarithmicX} set={(on) => changeSweep({ logarithmicX: on })} />
      </section>
      {typeof plan === "string" ? (
        <Fault text={plan} />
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
