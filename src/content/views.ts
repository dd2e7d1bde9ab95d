// The views in which the examples and the lessons open.
import type { ViewInput } from "../core/io/view";
import type { LessonInput } from "../core/io/work";
import { type Method, variant } from "./scenes/methods";

export type Steps = LessonInput["steps"];

/** A panel, or just its field. A field that ends in " 3D" is drawn as a surface. */
type Shown = string | NonNullable<ViewInput["panels"]>[number];

export const panels = (...shown: Shown[]): ViewInput => ({
  layout: shown.length as 1 | 2 | 4,
  panels: shown.map((panel) =>
    typeof panel === "string" ? { field: panel.replace(" 3D", ""), surface: panel.endsWith(" 3D") } : panel,
  ),
});

/** A view of these panels, with these controls beside it. */
export function showing(shown: Shown[], controls: string[], rest: ViewInput = {}): ViewInput {
  return { ...panels(...shown), controls, ...rest };
}

/** A view of several methods side by side. A string is a method's name in the picker. */
export const comparing = (methods: (string | Method)[], options: ViewInput["compare"] = {}): ViewInput => ({
  mode: "compare",
  compare: { variants: methods.map((own) => ({ method: typeof own === "string" ? variant(own) : own })), ...options },
});

/** A sweep over one or two fields, each with the list of its values. */
export const sweeping = (axes: Record<string, string>, options: ViewInput["sweep"] = {}): ViewInput => ({
  mode: "sweep",
  sweep: { axes: Object.entries(axes).map(([field, values]) => ({ field, values })), ...options },
});

/** A horizontal cut across the domain, at this share of its height. */
export const cutAt = (y: number): ViewInput["cut"] => [
  [0, y],
  [1, y],
];

/** The panels that follow online enrichment step by step. */
export const ENRICHMENT_PANELS = panels("step:indicator", "step:marked", "step:added", "error");

/** The panels of a field in the first continuum and in the second. */
export const bothContinua = (field: string): Shown[] => [field, { field, part: "second" }];
