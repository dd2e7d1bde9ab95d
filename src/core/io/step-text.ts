// The text of a lesson's step, with its TeX and its live numbers.
import { valueAt } from "../scene/paths";
import { percent, percentAbove, short } from "../scene/wording";

export interface TextPart {
  kind: "text" | "tex" | "display" | "live";
  /** The text, the TeX, or the live number's name. */
  source: string;
}

const LIVE = String.raw`dofs\.(?:fine|coarse)|(?:errors|reference)\.(?:overTime\.)?(?:l2|energy)|errors\.(?:h1(?:Full|Inner)?|l1|curve)|(?:outlet|fineOutlet)\.(?:breakthrough|fraction|oilCut|rate|mean|min|max)|jumps\.(?:rms|largest)|bound\.energy|history\.(?:count|condition)|seconds\.(?:fine|offline|online|total)|conductivity|porosity|tortuosity|(?:basis|diagnosis|fluxes|inspect|scene)(?:\.\w+)+`;
/** As in Markdown, a formula neither starts nor ends with a space, and no digit follows it, so prices stay prose. */
const MARKED = new RegExp(String.raw`(\$\$[^$]+\$\$|\$(?!\s)[^$]+(?<!\s)\$(?!\d)|\{(?:${LIVE})\})`);

/** Splits a step's text at $TeX$, $$displayed TeX$$ and live numbers such as {errors.energy}. A misspelt name stays as typed. */
export function partsOfText(text: string): TextPart[] {
  return text.split(MARKED).map((source, k) => {
    if (k % 2 === 0) return { kind: "text", source };
    return source.startsWith("$$")
      ? { kind: "display", source: source.slice(2, -2) }
      : { kind: source[0] === "$" ? "tex" : "live", source: source.slice(1, -1) };
  });
}

/** These would give a homework's answer away. */
export const isTelling = (name: string): boolean => /^(errors|diagnosis|fineOutlet|bound)\./.test(name);

/** `numbers` holds what `solve --json` prints, with `inspect` for the selection and `scene` beside it. */
export function liveText(numbers: object, name: string): string | undefined {
  const value = valueAt(numbers, name.split("."));
  if (typeof value !== "number") return typeof value === "string" ? value : undefined;
  if (name === "bound.energy") return percentAbove(value);
  if (/^(errors|jumps)\.|^porosity|expectedError$|\.tail/.test(name)) return percent(value);
  if (name.startsWith("seconds.")) return `${short(1000 * value, 2)} ms`;
  return Number.isInteger(value) ? value.toLocaleString("en") : short(value, 2);
}
