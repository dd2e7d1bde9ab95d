// The builders of a paper's rows. An expected value is an independent program's unless its row says otherwise.
import type { SceneInput } from "../../core/study/scene/load";
import { eigenvalue, type Measure, type Site } from "./measures";
import type { Row } from "./paper";

/** A share of the expected value, or a function that gives the largest difference for that value. */
export type Tolerance = number | ((expected: number) => number);
export const absolute = (difference: number) => () => difference;

/** The columns of a table: the name of each, and what it measures. */
export type Columns = Record<string, Measure>;
export type Values = readonly (number | undefined)[];
type Scenes = SceneInput | SceneInput[];

export const row = (
  label: string,
  scenes: Scenes,
  expected: number,
  tolerance: Tolerance,
  measure: Measure,
  more: Partial<Row> = {},
): Row => ({
  label,
  expected,
  source: "independent",
  tolerance: typeof tolerance === "number" ? tolerance * expected : tolerance(expected),
  scenes: [scenes].flat(),
  measure: async (studies) => (await measure(...studies)) ?? Number.NaN,
  ...more,
});

/** One line of a table, as a row for each column that has a value. `published` runs along the columns too. */
export const rowsOf = (
  label: string,
  scenes: Scenes,
  columns: Columns,
  values: Values,
  tolerance: Tolerance,
  { published, ...more }: Omit<Partial<Row>, "published"> & { published?: Values } = {},
): Row[] =>
  Object.entries(columns).flatMap(([name, measure], k) =>
    values[k] === undefined
      ? []
      : row(`${label}, ${name}`, scenes, values[k], tolerance, measure, { ...more, published: published?.[k] }),
  );

/** A row for each eigenvalue of a coarse cell or a node. `values` has them by their numbers, counted from 1. */
export const spectrum = (label: (k: number) => string, scene: SceneInput, site: Site, values: Record<number, number>) =>
  Object.entries(values).map(([k, expected]) => row(label(+k), scene, expected, 1e-3, eigenvalue(site, +k)));

/** A row for a quantity that vanishes but for rounding. */
export const zero = (label: string, scene: SceneInput, measure: Measure) =>
  row(label, scene, 0, absolute(1e-9), measure);

/** The mark of a row whose expected value is printed in the paper. */
export const PRINTED = { source: "published" } as const;

/** The same rows, left to the full run. */
export const slow = (rows: Row[]): Row[] => rows.map((own) => ({ ...own, full: true }));

/** The same rows, solved without the fine solution. */
export const withoutReference = (rows: Row[]): Row[] => rows.map((own) => ({ ...own, reference: false }));
