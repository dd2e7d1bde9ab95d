import { sitesOf } from "../display/sites";
import { isTransport } from "../equations/entries";
import type { Engine } from "../runtime/engine";
import { isNonlinear } from "../scene/geometry";
import { valueAt } from "../scene/paths";
import { Refusal } from "../scene/refusal";
import { counted } from "../scene/wording";
import { inspectable } from "./catalogue/choices";
import { isJudgedOverTime, methodEntry } from "./catalogue/registry";
import { inspectSite, targetNear } from "./inspect";
import { inspectionNumbers } from "./inspection-numbers";
import type { Scene } from "./scene/load";
import type { Setting } from "./scene/settings";
import { type SolveOptions, solveScene } from "./solve";
import type { Summary } from "./summary";

export interface Axis {
  field: string;
  values: unknown[];
}

const MOST_COMBINATIONS = 100_000;

/**
 * Every combination, the last axis changing fastest. `paired` walks the axes in step instead, as papers
 * pair H with the layers; methods are crossed with the pairs even so.
 */
export function combinations(axes: Axis[], paired: boolean): Setting[][] {
  const twice = axes.find(({ field }, k) => axes.findIndex((axis) => axis.field === field) < k);
  if (twice) throw new Refusal(`${twice.field} is varied twice.`);
  const inStep = paired ? axes.filter(({ field }) => field !== "method.type") : [];
  if (inStep.some(({ values }) => values.length !== inStep[0].values.length)) {
    throw new Refusal(
      `Paired lists need equal lengths, but ${inStep.map(({ field, values }) => `${field} has ${values.length}`).join(" and ")}.`,
    );
  }
  const groups = [
    ...axes.filter((axis) => !inStep.includes(axis)).map((axis) => [axis]),
    ...(inStep.length ? [inStep] : []),
  ];
  const count = groups.reduce((product, [{ values }]) => product * values.length, 1);
  if (count > MOST_COMBINATIONS)
    throw new Refusal(
      `This sweep has ${counted(count, "combination")}; the limit is ${MOST_COMBINATIONS.toLocaleString("en")}.`,
    );
  const rows = groups.reduce<Setting[][]>(
    (before, group) =>
      before.flatMap((row) =>
        group[0].values.map((_, k) => [...row, ...group.map(({ field, values }): Setting => [field, values[k]])]),
      ),
    [[]],
  );
  return rows.map((row) => axes.map(({ field }) => row.find((setting) => setting[0] === field) as Setting));
}

export type SweepResult = Summary & { inspect?: ReturnType<typeof inspectionNumbers> };

/** One point of a sweep. With `place`, the basis there is inspected too. */
export async function sweepPoint(
  scene: Scene,
  engine: Engine,
  options: SolveOptions,
  place?: [number, number],
): Promise<SweepResult> {
  const study = await solveScene(scene, engine, options);
  const summary = study.summary();
  const target = place && targetNear(scene, sitesOf(study.model, inspectable(scene)[0] === "edge"), place);
  return target ? { ...summary, inspect: inspectionNumbers(await inspectSite(study, target)) } : summary;
}

const SOLVE_COLUMNS = [
  ...["dofs.fine", "dofs.coarse", "reference.l2", "reference.energy", "errors.l2", "errors.energy"],
  ...["seconds.fine", "seconds.offline", "seconds.online", "seconds.total"],
  ...["basis.layers", "basis.firstLeftOut", "diagnosis.verdict", "diagnosis.expectedError"],
];
const FLOW_COLUMNS = [
  ...["errors.pressure", "errors.coarsePressure", "errors.meanPressure"],
  ...["flow.rate", "flow.permeability", "reference.flow.rate", "reference.flow.permeability"],
];
const CARRIED_COLUMNS = [
  ...["errors.l1", "errors.overTime.l2", "errors.curve"],
  ...["breakthrough", "fraction", "oilCut", "rate", "mean"].flatMap((name) => [`outlet.${name}`, `fineOutlet.${name}`]),
];
const EXACT_COLUMNS = ["exact.errors.l2", "exact.errors.h1", "exact.errors.energy"];
const INSPECT_COLUMNS = [
  ...[0, 1, 2, 3, 4, 5].map((k) => `inspect.eigenvalues.${k}`),
  "inspect.rate.energy",
  "inspect.rate.amplitude",
];

/** The further errors and the jumps get columns only where some scene is of a kind that is judged by them. */
function furtherColumns(scenes: Scene[], bounded: boolean): string[] {
  const advected = scenes.some(({ problem }) => problem.type === "advection-diffusion");
  const broken = scenes.some(
    ({ method }) => method.type === "msfem" && ["oversampled", "crouzeix-raviart", "immersed"].includes(method.edges),
  );
  const penalised = scenes.some(({ problem }) => "holes" in problem && problem.holes === "penalised");
  const coupled = scenes.some(({ problem }) => problem.type === "thermoelasticity");
  const flowing = scenes.some(({ problem }) => problem.type === "stokes");
  const adapted = scenes.some(({ method }) => methodEntry(method.type).findsBound);
  const iterated = scenes.some(
    (scene) =>
      isNonlinear(scene) ||
      (scene.method.type === "stokes-gmsfem" && scene.method.enrich !== "none") ||
      (scene.method.type === "gmsfem" && (scene.method.solver !== "direct" || scene.method.enrich !== "none")),
  );
  return [
    ...(advected || broken || penalised ? ["errors.h1"] : []),
    ...(advected ? ["errors.h1Full", "errors.h1Inner"] : []),
    ...(broken ? ["jumps.rms", "jumps.largest"] : []),
    ...(coupled ? ["errors.temperature.l2", "errors.temperature.energy"] : []),
    ...(flowing ? FLOW_COLUMNS : []),
    ...(scenes.some(isJudgedOverTime) ? ["errors.overTime.l2", "errors.overTime.energy"] : []),
    ...(scenes.some(({ problem }) => isTransport(problem)) ? CARRIED_COLUMNS : []),
    ...(scenes.some(({ method }) => method.type === "mixed-transport") ? ["errors.flux", "errors.means"] : []),
    ...(scenes.some(({ method }) => method.type === "msfvem") ? ["basis.largest"] : []),
    ...(scenes.some(({ problem }) => valueAt(problem, ["exact"]) !== undefined) ? EXACT_COLUMNS : []),
    ...(adapted || bounded ? ["bound.energy"] : []),
    ...(iterated || adapted ? ["history.count", "history.condition"] : []),
  ];
}

export const resultColumns = (scenes: Scene[], inspected: boolean, bounded = false): string[] => [
  ...SOLVE_COLUMNS,
  ...new Set(furtherColumns(scenes, bounded)),
  ...(inspected ? INSPECT_COLUMNS : []),
  "warnings",
];

export function resultValue(result: SweepResult | undefined, column: string): string | number | undefined {
  if (column === "warnings") return result?.warnings.map(({ code }) => code).join(" ");
  return valueAt(result, column.split(".")) as string | number | undefined;
}

export const settingValue = ([, value]: Setting): string | number =>
  typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);

/** The slope of the line that fits the points best. Pass logarithms for a rate. */
export function fittedSlope(points: [x: number, y: number][]): number | undefined {
  const mean = points.reduce((total, [x]) => total + x, 0) / points.length;
  const spread = points.reduce((total, [x]) => total + (x - mean) ** 2, 0);
  return spread > 0 ? points.reduce((total, [x, y]) => total + (x - mean) * y, 0) / spread : undefined;
}
