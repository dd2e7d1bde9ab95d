// Builders of options, each of which is a schema together with its control in the app.
import * as z from "zod";
import type { Value } from "./expression";
import type { Traits } from "./traits";
import { dimensionInScope, formula, pairOf, perAxis } from "./values";

interface Described {
  label: string;
  /** One line that says what the option does. */
  help: string;
  /** Whether the control is folded away at first. */
  advanced?: boolean;
  /** Whether a formula may be left empty. */
  optional?: boolean;
  /** The fold that it goes into, where there are too many for one. */
  group?: string;
  /** Whether an accuracy chooses it, as long as it has its default. */
  tuned?: boolean;
  /** What its word "auto" stands for where no accuracy is asked for, if that is one value. */
  usual?: string | number;
  /** Whether it has any effect with the other options of its method or problem, and on this problem. */
  applies?(options: Record<string, unknown>, equation: Traits): boolean;
}

export interface NumberControl extends Described {
  kind: "integer" | "logarithmic" | "linear" | "accuracy";
  /** The slider's range; the schema may allow more. */
  range: [number, number];
  /** The step of a linear slider, if not a quarter. */
  step?: number;
  /** Words accepted in place of a number, with their labels. */
  words?: Record<string, string>;
}

/** How the app shows an option. It builds its controls and sweep axes from these alone. */
export type Control =
  | NumberControl
  | (Described & { kind: "choice"; choices: Record<string, string> })
  | (Described & {
      kind:
        | "formula"
        | "formulas"
        | "switch"
        | "boundary"
        | "supports"
        | "walls"
        | "flows"
        | "point"
        | "overrides"
        | "numbers"
        | "parameter";
    });

const controls = new WeakMap<z.ZodType, Control>();

export function described<T extends z.ZodType>(schema: T, control: Control): T {
  controls.set(schema, control);
  return schema;
}

export function grouped<Shape extends Record<string, z.ZodType>>(group: string, shape: Shape): Shape {
  for (const schema of Object.values(shape)) Object.assign(controls.get(schema) ?? {}, { group });
  return shape;
}

export function controlsOf(options: z.ZodObject): [key: string, control: Control][] {
  return Object.entries(options.shape).flatMap(([key, schema]) => {
    const control = controls.get(schema);
    return control ? [[key, control]] : [];
  });
}

export const keysOf = <K extends string>(record: Record<K, string>) => Object.keys(record) as [K, ...K[]];

export function countOption<Word extends string = never>(
  initial: number | NoInfer<Word>,
  control: Described & { range: [number, number]; most?: number; words?: Record<Word, string> },
) {
  const [least] = control.range;
  const words = keysOf(control.words ?? ({} as Record<Word, string>));
  const bounds = `from ${least}${control.most ? ` to ${control.most}` : ""}`;
  const error = `must be a whole number ${bounds}${words.length ? `, or ${words.map((word) => `"${word}"`).join(" or ")}` : ""}.`;
  const count = z.int({ error }).min(least, { error });
  const bounded = control.most ? count.max(control.most, { error }) : count;
  const schema = (words.length ? z.union([bounded, z.enum(words)], { error }) : bounded) as z.ZodType<
    number | Word,
    number | Word
  >;
  return described(schema.default(initial as never), { kind: "integer", ...control });
}

const numberOption =
  (kind: "linear" | "logarithmic") =>
  (initial: number, [least, most]: [number, number], control: Described & { range: [number, number] }) =>
    described(z.number().min(least).max(most).default(initial), { kind, ...control });

export const scaleOption = numberOption("logarithmic");
/** A number in a range, on a slider with steps of a quarter. */
export const amountOption = numberOption("linear");

/** The first choice is the default. */
export function choiceOption<Choice extends string>(control: Described & { choices: Record<Choice, string> }) {
  const choices = keysOf(control.choices);
  return described(z.enum(choices).default(choices[0] as never), { kind: "choice", ...control });
}

export const formulaOption = (initial: Value, control: Described, schema = formula) =>
  described(schema.default(initial), { kind: "formula", ...control });

/** Two numbers or expressions, such as the sources of two continua. */
export const formulasOption = (initial: [Value, Value], control: Described, each = formula) =>
  described(pairOf(each).default(initial), { kind: "formulas", ...control });

/** A number or an expression for each axis. The default's last entry, along z, is 0. */
export const vectorOption = (initial: Value[], control: Described, each = formula) =>
  described(
    perAxis(each).default(() => [...initial, 0].slice(0, dimensionInScope())),
    { kind: "formulas", ...control },
  );

export const switchOption = ({ initial = false, ...control }: Described & { initial?: boolean }) =>
  described(z.boolean().default(initial), { kind: "switch", ...control });
