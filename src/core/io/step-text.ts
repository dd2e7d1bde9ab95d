import { valueAt } from "../scene/paths";
import { percent, short } from "../scene/wording";

export interface TextPart {
  kind: "text" | "tex" | "live";
  /** The text, the TeX, or the live number's name. */
  source: string;
}

/** Splits a step's text at $TeX$ and at live numbers such as {errors.energy}. */
export function partsOfText(text: string): TextPart[] {
  return text
    .split(/(\$[^$]+\$|\{[a-z]\w*(?:\.\w+)+\})/)
    .map((source, k) =>
      k % 2 ? { kind: source[0] === "$" ? "tex" : "live", source: source.slice(1, -1) } : { kind: "text", source },
    );
}

/** These would give a homework's answer away. */
export const isTelling = (name: string): boolean => /^(errors|diagnosis)\./.test(name);

/** `numbers` holds what `solve --json` prints, with `inspect` for the selection and `scene` beside it. */
export function liveText(numbers: object, name: string): string | undefined {
  const value = valueAt(numbers, name.split("."));
  if (typeof value !== "number") return typeof value === "string" ? value : undefined;
  if (/^errors\.|expectedError$|\.tail/.test(name)) return percent(value);
  if (name.startsWith("seconds.")) return `${short(1000 * value, 2)} ms`;
  return Number.isInteger(value) ? value.toLocaleString("en") : short(value, 2);
}
