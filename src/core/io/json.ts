// Reads JSON as people write it.
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { Refusal } from "../scene/refusal";

/** Words such as "comma expected" from a code such as CommaExpected. */
const spelledOut = (code: string) => code.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();

/** Reads JSON, allowing comments and trailing commas, and naming the line and column of a fault. */
export function parseJson(text: string): unknown {
  if (!text.trim()) throw new Refusal("The file is empty.");
  try {
    return JSON.parse(text);
  } catch {
    // Engines word their errors differently, and some give no position, so a second parser takes over.
  }
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch {
    throw new Refusal("This is not valid JSON: it is nested too deeply.");
  }
  if (!errors.length) return value;
  const [{ error, offset, length }] = errors;
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  const fault = offset >= text.trimEnd().length ? "it ends too early" : spelledOut(printParseErrorCode(error));
  const found = length ? `, near ${text.slice(offset, offset + Math.min(length, 30)).trim()}` : "";
  throw new Refusal(
    `This is not valid JSON: ${fault} at line ${lines.length}, column ${lines[lines.length - 1].length + 1}${found}.`,
  );
}
