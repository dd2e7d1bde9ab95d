import type * as z from "zod";
import { type Path, Refusal } from "./refusal";
import { suggestion } from "./wording";

type Issue = z.core.$ZodRawIssue;

const KINDS: Record<string, string> = {
  int: "a whole number",
  number: "a finite number",
  object: "an object",
  record: "an object",
  array: "a list",
  string: "text",
  boolean: "true or false",
};

function unknownWord(given: unknown, known: readonly unknown[]): string {
  const words = known.map(String);
  if (typeof known[0] === "number") return `must be the number ${words.join(" or ")}.`;
  if (given === undefined) return `is missing. Choose from ${words.join(", ")}.`;
  return `${JSON.stringify(given).slice(0, 60)} is not known. ${suggestion(String(given), words)}`;
}

function bound(issue: Issue, side: string, limit: unknown): string {
  return issue.origin === "array" ? `must have at ${side} ${limit} entries.` : `must be at ${side} ${limit}.`;
}

function explain(issue: Issue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      return `unknown key "${issue.keys[0].slice(0, 60)}". ${suggestion(issue.keys[0], known)}`;
    }
    case "invalid_type":
      return issue.input === undefined ? "is missing." : `must be ${KINDS[issue.expected] ?? issue.expected}.`;
    case "invalid_value":
      return unknownWord(issue.input, issue.values);
    case "invalid_union": {
      const types = (issue.inst as z.ZodType | undefined)?._zod.propValues?.type;
      return types && unknownWord((issue.input as { type?: unknown }).type, [...types]);
    }
    case "too_small":
      return bound(issue, "least", issue.minimum);
    case "too_big":
      return bound(issue, "most", issue.maximum);
    default:
      return undefined;
  }
}

/** Parses `input`, or refuses it with the field at fault. */
export function validate<T extends z.ZodType>(schema: T, input: unknown, prefix: Path = []): z.output<T> {
  const result = schema.safeParse(input, { error: explain });
  if (result.success) return result.data;
  // A misspelt key also shows up as a missing one, and the misspelling is the more useful to report.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  throw new Refusal(issue.message, [...prefix, ...(issue.path as Path)]);
}
