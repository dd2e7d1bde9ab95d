import { useEffect, useState } from "react";
import { useShallow } from "zustand/shallow";
import { isCarried } from "../core/problems/entries";
import { valueAt } from "../core/scene/paths";
import { counted, short } from "../core/scene/wording";
import type { History } from "../core/study/film";
import { isJudgedOverTime } from "../core/study/registry";
import type { Scene } from "../core/study/scene";
import type { Summary } from "../core/study/summary";
import { cancelComparison } from "../store/comparing";
import { cancelFileWork } from "../store/data-files";
import { useConcealed } from "../store/lesson";
import { summaryOf, useResults } from "../store/results";
import { useScene } from "../store/scene";
import { cancelSolving } from "../store/solving";
import { cancelSweep } from "../store/sweeping";
import { cancelTheirs } from "../store/theirs";
import { percent, typeset } from "../view/numbers";
import { BoundFigure } from "./BoundFigure";
import { Button } from "./controls/inputs";
import { ExactFigures } from "./ExactFigures";
import { FlowFigures } from "./FlowFigures";

export function duration(seconds?: number): string {
  if (seconds === undefined) return "–";
  if (seconds < 0.995) return `${short(1000 * seconds, 2)} ms`;
  return seconds < 100 ? `${short(seconds, 2)} s` : `${short(seconds / 60, 2)} min`;
}

/** The errors by which a scene is judged, each with its name and what it is. */
export function errorColumns(scene: Scene): [key: string, label: string, title?: string][] {
  const { problem, method } = scene;
  const l2: ["l2", string] = ["l2", "L² error"];
  const averaged = method.type === "upscaling" || (method.type === "homogenization" && !method.correctors);
  if (method.type === "mixed-transport")
    return [
      ["l2", "L² error", "At the end time"],
      ["means", "Error of the means", "In L², of the means over the coarse cells"],
      ["flux", "Flux error", "In L², at the end time"],
    ];
  if (isCarried(problem))
    return [
      ["l2", "L² error", "At the end time"],
      ["overTime.l2", "L², all times", "Over space and time"],
      ["curve", "Outlet error", "The mean over time of the gap between the two curves at the outlet"],
    ];
  if (problem.type === "advection-diffusion")
    return [
      ["h1Full", "H¹ error"],
      ["h1Inner", "H¹ without outflow", "The H¹ error without the coarse cells along the outflow"],
      l2,
    ];
  if (isJudgedOverTime(scene)) {
    const title = "Over space and time. It needs every step's frame to fit in memory";
    return [
      ["overTime.energy", "Energy error, all times", title],
      ["overTime.l2", "L², all times", title],
      ["energy", "Energy, at the end"],
    ];
  }
  if (problem.type === "stokes")
    return [
      ["energy", "Energy error", "Of the velocity's gradient, cell by cell"],
      ["l2", "L² error", "Of the velocity"],
      ["pressure", "Pressure error", "In L², of the pressure with its fine oscillations"],
    ];
  if (problem.type === "thermoelasticity")
    return [
      ["energy", "Energy error of u", "Of the displacement, at the end time"],
      ["l2", "L² error of u", "Of the displacement, at the end time"],
      ["temperature.energy", "Energy error of T", "Of the temperature, at the end time"],
      ["temperature.l2", "L² error of T", "Of the temperature, at the end time"],
    ];
  return [
    "holes" in problem && problem.holes === "penalised"
      ? ["h1", "H¹ error", "Of the gradient, cell by cell"]
      : [
          "energy",
          "Energy error",
          averaged ? "An effective medium has no fine gradients, so judge it in L²" : undefined,
        ],
    l2,
  ];
}

export const errorIn = ({ errors }: Summary, key: string) => valueAt(errors, key.split(".")) as number | undefined;

const STEP_NAMES: Record<History["kind"], string> = {
  time: "time step",
  enrichment: "enrichment",
  picard: "Picard iteration",
  correction: "correction",
  schwarz: "CG iteration",
  adaptive: "adaptive step",
};

function HistoryFigures({ history: { kind, count, condition } }: { history: History }) {
  return (
    <>
      <span className={kind === "time" ? "times" : undefined} data-figure="steps">
        <b>{count.toLocaleString("en")}</b> {STEP_NAMES[kind]}
        {count !== 1 && "s"}
      </span>
      {condition !== undefined && (
        <span title="Of the preconditioned matrix, estimated from the iteration's coefficients">
          Condition number <b data-figure="condition">{typeset(condition)}</b>
        </span>
      )}
    </>
  );
}

/** Work that ends sooner than this would only make the bar flicker. */
const QUIET_MS = 150;

function Activity() {
  const running = useResults((results) => results.running);
  const progress = running.solve ?? running.sweep ?? running.compare ?? Object.values(running)[0];
  const busy = progress !== undefined;
  const [shown, setShown] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setShown(busy), QUIET_MS);
    return () => clearTimeout(timer);
  }, [busy]);
  const cancel = () => {
    if (running.sweep) cancelSweep();
    if (running.compare) cancelComparison();
    cancelFileWork();
    cancelTheirs();
    if (Object.keys(running).some((name) => !["sweep", "compare", "file", "theirs"].includes(name))) cancelSolving();
  };
  return (
    <span className="activity" data-busy={busy}>
      {shown && progress && (
        <>
          {progress.stage}
          {progress.total > 0 && ` ${progress.done}/${progress.total}`}
          <progress
            aria-label={progress.stage}
            max={progress.total || 1}
            value={progress.total ? progress.done : undefined}
          />
          <Button run={cancel}>Cancel</Button>
        </>
      )}
    </span>
  );
}

export function StatusBar() {
  const results = useResults(useShallow(({ solved, measured }) => ({ solved, measured })));
  const stale = useScene(({ scene }) => results.solved?.scene !== scene);
  const concealed = useConcealed();
  const summary = summaryOf(results);
  const columns = results.solved ? errorColumns(results.solved.scene) : [];
  const absolute = summary?.warnings.some(({ code }) => code === "zero-reference");
  const error = (value?: number) =>
    concealed ? "hidden" : value === undefined ? "–" : absolute ? short(value, 3) : percent(value, 3);
  return (
    <footer className="status" data-stale={stale}>
      {summary && (
        <span className={stale ? "figures faded" : "figures"}>
          <span data-figure="unknowns">
            {summary.dofs.coarse !== undefined && `${summary.dofs.fine.toLocaleString("en")} → `}
            <b>{(summary.dofs.coarse ?? summary.dofs.fine).toLocaleString("en")}</b> unknowns
          </span>
          <BoundFigure />
          {columns.map(([key, label, title]) => (
            <span key={key} title={title}>
              {label} <b data-figure={key}>{error(errorIn(summary, key))}</b>
            </span>
          ))}
          {summary.outlet?.breakthrough !== undefined && (
            <span title="When the value at the outlet first passes 0.05">
              Breakthrough <b data-figure="breakthrough">{short(summary.outlet.breakthrough, 2)}</b>
              {!concealed &&
                summary.fineOutlet?.breakthrough !== undefined &&
                `, fine ${short(summary.fineOutlet.breakthrough, 2)}`}
            </span>
          )}
          {summary.exact && !concealed && <ExactFigures exact={summary.exact} />}
          {summary.history && <HistoryFigures history={summary.history} />}
          {summary.jumps && (
            <span title="The root mean square along the coarse edges, as a share of the solution's largest size">
              Jumps <b data-figure="jumps">{percent(summary.jumps.rms, 2)}</b>
            </span>
          )}
          {results.solved?.scene.problem.type === "stokes" && <FlowFigures summary={summary} concealed={concealed} />}
          {summary.basis?.largest !== undefined && (
            <span title="The height of the tallest basis function. Far above 1, the basis is nearly singular">
              max |φ| <b data-figure="largest">{short(summary.basis.largest, 2)}</b>
            </span>
          )}
          {summary.basis?.layers !== undefined && "layers" in (results.solved?.scene.method ?? {}) && (
            <span className="times">{counted(summary.basis.layers, "layer")}</span>
          )}
          <span className="times">
            offline {duration(summary.seconds.offline)} · online {duration(summary.seconds.online)} · fine{" "}
            {duration(summary.seconds.fine)}
          </span>
        </span>
      )}
      <Activity />
    </footer>
  );
}
