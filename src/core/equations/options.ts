// The options that several equations share, and how they are posed.

import type * as z from "zod";
import type { Boundary, Given, Time } from "../physics/posed";
import type { Condition } from "../scene/boundary";
import { boundariesOf, boundarySchema } from "../scene/boundary";
import type { Value } from "../scene/expression";
import { choiceOption, countOption, described, formulaOption, scaleOption } from "../scene/options";
import type { Path } from "../scene/refusal";
import { formula } from "../scene/values";

export const source = formulaOption(1, { label: "Source f", help: "A number, or an expression in x and y." });
export const boundary = described(boundarySchema, {
  kind: "boundary",
  label: "Boundary",
  help: "Fix the value, the flux, or a mix of both.",
});
export const holes = choiceOption({
  label: "Holes",
  help: "Penalised holes stay in the mesh, with κ/h and a reaction κ/h³ that hold u near 0.",
  choices: { exact: "Cut out exactly", penalised: "Penalised" },
  advanced: true,
});
export const exact = described(formula.optional(), {
  kind: "formula",
  label: "Exact solution",
  help: "If you know it, errors are measured against it too. A feature may have its own.",
  optional: true,
  advanced: true,
});

export const MOST_STEPS = 10_000;

export const timeOptions = (applies?: (options: Record<string, unknown>) => boolean) => ({
  endTime: scaleOption(0.05, [1e-30, 1e30], {
    label: "End time",
    help: "Time runs from 0 to this.",
    range: [1e-3, 1],
    applies,
  }),
  steps: countOption(40, {
    label: "Time steps",
    help: "Equal steps: of backward Euler, unless the method works on time slabs.",
    range: [1, 200],
    most: MOST_STEPS,
    applies,
  }),
  initial: formulaOption(0, { label: "Initial value", help: "At time 0, in x and y.", advanced: true, applies }),
});

export const isTransient = ({ transient }: Record<string, unknown>): boolean => Boolean(transient);

export const timeIn = ({ endTime, steps, initial }: Time): Time => ({ endTime, steps, initial });

/** One formula, or one for each component, with their places in the scene. */
export const listed = (given: Value | Value[], path: Path): Given[] =>
  Array.isArray(given) ? given.map((value, c) => ({ value, path: [...path, c] })) : [{ value: given, path }];

/** A boundary condition as a scene writes it, with one kind of data, in the terms that solvers use. */
export function boundaryOf({
  name,
  path,
  robin,
  ...others
}: Pick<Boundary, "name" | "path"> & Pick<Condition, "robin">): Boundary {
  const [kind, given] = Object.entries<Value | Value[]>(others).find(([, data]) => data !== undefined) ?? [];
  return {
    name,
    path,
    isDirichlet: kind === "dirichlet" || kind === "roller",
    normal: kind === "roller" || kind === "normalTraction",
    values: robin ? listed(robin.value, [...path, "robin", "value"]) : listed(given ?? 0, [...path, String(kind)]),
    alpha: robin?.alpha,
  };
}

/** The boundaries and the source of a scalar problem with the shared options `boundary` and `source`. */
export const scalarData = (options: { source: Value; boundary: z.output<typeof boundarySchema> }, key?: string) => ({
  boundaries: boundariesOf(options.boundary, key).map(boundaryOf),
  sources: listed(options.source, ["problem", "source"]),
});
