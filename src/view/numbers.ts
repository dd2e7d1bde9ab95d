import { pointAt } from "../core/mesh/grid";
import type { Point } from "../core/scene/figures";
import type { Picture } from "../store/pictures";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const raised = (exponent: number) =>
  String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => RAISED[Number(digit)]);

/** A number as it is printed in books: 0.25, 10⁴, −3.1×10⁻⁵. */
export function typeset(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const [mantissa, exponent] = rounded.toExponential().split("e").map(Number);
  const text =
    exponent > -4 && exponent < Math.max(4, digits)
      ? String(rounded)
      : `${Math.abs(mantissa) === 1 ? (mantissa < 0 ? "-" : "") : `${mantissa}×`}10${raised(exponent)}`;
  return text.replace("-", "−");
}

/** A share in per cent, written out down to a millionth: 0.00045%. */
export function percent(share: number, digits = 2): string {
  const value = Number((100 * share).toPrecision(digits));
  return `${Math.abs(value) >= 1e-6 && Math.abs(value) < 1e6 ? value : typeset(value, digits)}%`;
}

/** Labels for ticks, with as few digits as tell them apart. */
export function tickLabels(ticks: number[]): string[] {
  for (let digits = 3; ; digits++) {
    const labels = ticks.map((tick) => typeset(tick, digits));
    if (digits >= 8 || new Set(labels).size === labels.length) return labels;
  }
}

/** A label's width in ems of its type, in the widest of the usual fonts. */
export const widthOf = (label: string): number =>
  [...label].reduce(
    (width, sign) =>
      width + ("−×".includes(sign) ? 0.84 : `${RAISED}. `.includes(sign) ? 0.4 : sign === "⁻" ? 0.53 : 0.64),
    0,
  );

/** A place given in shares of the domain's sides, as coordinates. A distant origin gets the digits that it needs. */
export function placeLabel({ grid, unit }: Pick<Picture, "grid" | "unit">, place: Point): string {
  const digits = (d: number) => 3 + Math.ceil(Math.log10(1 + Math.abs(grid.origin[d]) / grid.size[d]));
  return `(${pointAt(grid, place)
    .map((x, d) => typeset(x, digits(d)))
    .join(", ")})${unit ? ` ${unit}` : ""}`;
}
