import * as z from "zod";
import {
  compile,
  compileCoefficient,
  compileTransform,
  ExpressionError,
  evaluate,
  mentions,
  type Parameters,
  type Value,
} from "./expression";

// Otherwise zod probes `Function`, which a content security policy reports.
z.config({ jitless: true });

/** What a value's meaning depends on in the rest of its scene. */
interface Scope {
  parameters: Parameters;
  dimension: number;
}

let scope: Scope = { parameters: {}, dimension: 2 };

/** Runs a validation in which expressions may use these parameters, and points have this many coordinates. */
export function withScope<T>(inner: Scope, validate: () => T): T {
  const outer = scope;
  scope = inner;
  try {
    return validate();
  } finally {
    scope = outer;
  }
}

/** The dimension of the scene that is being validated. */
export const dimensionInScope = (): number => scope.dimension;

/** A default that has this value along every axis. */
export const alongAxes =
  <T>(value: T) =>
  (): T[] =>
    Array(scope.dimension).fill(value);

function checkedValue(fault: (value: Value) => string | undefined) {
  return z.union([z.number(), z.string()], { error: "must be a finite number or an expression." }).check((context) => {
    let message: string | undefined;
    try {
      message = fault(context.value);
      if (scope.dimension < 3 && mentions(context.value, "z"))
        message = 'a flat scene has no z. Three entries in "mesh.coarse" make it three-dimensional.';
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      message = error.message;
    }
    if (message) context.issues.push({ code: "custom", message, input: context.value });
  });
}

const size = (allowed: (number: number) => boolean, wanted: string) =>
  checkedValue((value) => {
    const number = evaluate(value, scope.parameters);
    return Number.isFinite(number) && allowed(number) ? undefined : `must be ${wanted}, but is ${number}.`;
  });

/** A number or an expression in the coordinates and the parameters. */
export const formula = checkedValue((value) => {
  compile(value, scope.parameters);
  return mentions(value, "t") ? "this cannot depend on t." : undefined;
});
/** A formula that may also use the time t. */
export const timedFormula = checkedValue((value) => void compile(value, scope.parameters));
/** A formula that may also use t and the solution u. */
export const coefficient = checkedValue((value) => void compileCoefficient(value, scope.parameters));
/** An expression in a stored value v and the parameters. */
export const transform = checkedValue((value) => void compileTransform(value, scope.parameters));
/** A number or an expression in the parameters. */
export const coordinate = size((number) => Math.abs(number) <= 1e30, "a finite number");
export const length = size((number) => number > 0 && number <= 1e30, "positive");

const PAIR = "must be a list of two numbers.";

export const pairOf = <T extends z.ZodType>(item: T) => z.array(item, { error: PAIR }).length(2, { error: PAIR });

const NUMBERS = ["", "", "two numbers", "three numbers"];

/** Why a list does not have one entry for each axis, if it does not. */
export const axesFault = ({ length }: unknown[], dimension: number): string | undefined =>
  length === dimension
    ? undefined
    : `must be a list of ${NUMBERS[dimension]}${NUMBERS[length] ? `, as this scene has ${dimension} dimensions` : ""}.`;

/** Two or three items. Whatever holds the list checks its length. */
export const twoOrThree = <T extends z.ZodType>(item: T) => {
  const error = () => axesFault([], scope.dimension);
  return z.array(item, { error }).min(2, { error }).max(3, { error });
};

/** An item for each axis of the scene. A list of zeros means the same in every dimension, and is made to fit. */
export const perAxis = <T extends z.ZodType>(item: T) =>
  twoOrThree(item)
    .overwrite((list) => (list.every((own) => own === 0) ? (alongAxes(0)() as typeof list) : list))
    .check(({ value, issues }) => {
      const message = axesFault(value, scope.dimension);
      if (message) issues.push({ code: "custom", message, input: value });
    });

/** A value that only a three-dimensional scene has, with its default there. */
export const inSpace = <T extends z.ZodType>(schema: T, initial?: () => z.output<T>) =>
  schema
    .refine(() => scope.dimension === 3, { error: "a flat scene has no such thing." })
    .optional()
    .transform((given) => given ?? (scope.dimension === 3 ? initial?.() : undefined)) as unknown as z.ZodOptional<T>;

export const point = pairOf(coordinate);
export const seed = z
  .int()
  .min(0)
  .max(2 ** 31 - 1);
