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

let inScope: Parameters = {};

/** Runs a validation in which expressions may use these parameters. */
export function withParameters<T>(parameters: Parameters, validate: () => T): T {
  inScope = parameters;
  try {
    return validate();
  } finally {
    inScope = {};
  }
}

function checkedValue(fault: (value: Value) => string | undefined) {
  return z.union([z.number(), z.string()], { error: "must be a finite number or an expression." }).check((context) => {
    let message: string | undefined;
    try {
      message = fault(context.value);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      message = error.message;
    }
    if (message) context.issues.push({ code: "custom", message, input: context.value });
  });
}

const size = (allowed: (number: number) => boolean, wanted: string) =>
  checkedValue((value) => {
    const number = evaluate(value, inScope);
    return Number.isFinite(number) && allowed(number) ? undefined : `must be ${wanted}, but is ${number}.`;
  });

/** A number or an expression in x, y and the parameters. */
export const formula = checkedValue((value) => {
  compile(value, inScope);
  return mentions(value, "t") ? "this cannot depend on t." : undefined;
});
/** A formula that may also use the time t. */
export const timedFormula = checkedValue((value) => void compile(value, inScope));
/** A formula that may also use t and the solution u. */
export const coefficient = checkedValue((value) => void compileCoefficient(value, inScope));
/** An expression in a stored value v and the parameters. */
export const transform = checkedValue((value) => void compileTransform(value, inScope));
/** A number or an expression in the parameters. */
export const coordinate = size((number) => Math.abs(number) <= 1e30, "a finite number");
export const length = size((number) => number > 0 && number <= 1e30, "positive");

export const pairOf = <T extends z.ZodType>(item: T) =>
  z.tuple([item, item], { error: "must be a list of two numbers." });
export const point = pairOf(coordinate);
export const seed = z
  .int()
  .min(0)
  .max(2 ** 31 - 1);
