// Sweeps: the combinations of settings, the solve for each, and the columns of the results.
import { sitesOf } from "../display/sites";
import { BOUND } from "../physics/quantities";
import type { Engine } from "../runtime/engine";
import { valueAt } from "../scene/paths";
import { Refusal } from "../scene/refusal";
import { counted } from "../scene/wording";
import { inspectable } from "./catalogue/choices";
import { quantitiesOf } from "./catalogue/quantities";
import { inspectSite, targetNear } from "./inspect";
import { type InspectionNumbers, inspectionNumbers } from "./inspection-numbers";
import type { Scene } from "./scene/load";
import type { Setting } from "./scene/settings";
import { type SolveOptions, solveScene } from "./solve";
import { fromCold, type Summary } from "./summary";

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

export type SweepResult = Summary & { inspect?: InspectionNumbers };

/** One point of a sweep, with its times from cold. With `place`, the basis there is inspected too. */
export async function sweepPoint(
  scene: Scene,
  engine: Engine,
  options: SolveOptions,
  place?: number[],
): Promise<SweepResult> {
  const study = await solveScene(scene, engine, options);
  const summary = fromCold(study.summary());
  const target = place && targetNear(scene, sitesOf(study.model, inspectable(scene)[0] === "edge"), place);
  return target ? { ...summary, inspect: inspectionNumbers(await inspectSite(study, target)) } : summary;
}

const SOLVE_COLUMNS = [
  ...["dofs.fine", "dofs.coarse", "reference.l2", "reference.energy", "errors.l2", "errors.energy"],
  ...["seconds.fine", "seconds.offline", "seconds.online", "seconds.total"],
  ...["basis.layers", "basis.firstLeftOut", "diagnosis.verdict", "diagnosis.expectedError"],
];
const INSPECT_COLUMNS = [
  ...[0, 1, 2, 3, 4, 5].map((k) => `inspect.eigenvalues.${k}`),
  "inspect.rate.energy",
  "inspect.rate.amplitude",
];

/** The columns that every sweep has come first, and then the quantities that some of the scenes have. */
export function resultColumns(scenes: Scene[], inspected: boolean, bounded = false, fluxes = false): string[] {
  const all = scenes.flatMap(quantitiesOf);
  const own = all.flatMap(({ path, column }) => (column === false ? [] : path));
  const within = (group: string) => all.map(({ path }) => path).filter((path) => path.startsWith(`${group}.`));
  return [
    ...new Set([
      ...SOLVE_COLUMNS,
      ...own,
      ...(fluxes ? within("fluxes") : []),
      ...(bounded ? [BOUND.path, ...within("bound")] : []),
      ...(inspected ? INSPECT_COLUMNS : []),
      "warnings",
    ]),
  ];
}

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
