// How a row's numbers read, on the command line and on the page.
import { short } from "../../core/scene/wording";
import type { Row } from "./paper";

/** A given value as it was written, without the rounding error of a change of unit. */
export const givenText = (value: number): string => short(value, 10);

export const toleranceText = ({ tolerance }: Row): string => `± ${short(tolerance, 2)}`;

const decade = (value: number) => Math.floor(Math.log10(Math.abs(value)));

/** A computed value with the expected one's digits, and at least one beyond the tolerance's first. */
export function computedText(computed: number, { expected, tolerance }: Row): string {
  const given = short(Math.abs(expected), 10)
    .replace(/e.*|\./g, "")
    .replace(/^0+/, "").length;
  const telling = computed && tolerance ? decade(computed) - decade(tolerance) + 2 : 0;
  const digits = Math.min(10, Math.max(3, given, telling));
  // Trailing zeros stay, as they say how far the agreement goes.
  const plain = short(computed, digits);
  if (plain.includes("e")) return computed.toExponential(digits - 1).replace("+", "");
  return Number.isInteger(computed) || decade(Number(plain)) >= digits ? plain : computed.toPrecision(digits);
}
