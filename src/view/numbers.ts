import { scaleLinear } from "d3-scale";
import { pointAt } from "../core/mesh/grid";
import type { Point } from "../core/scene/figures";
import { percentAbove as plainPercentAbove } from "../core/scene/wording";
import type { Picture } from "../store/pictures/pictures";
import { RAISED, withPower } from "../store/wording/powers";

const needsPower = (rounded: number, digits: number) =>
  rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 10 ** Math.max(4, digits));

/** A number as it is printed in books: 0.25, 10⁴, −3.1×10⁻⁵. The app writes every number that it shows this way. */
export function typeset(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  return needsPower(rounded, digits) ? withPower(rounded.toExponential()) : String(rounded).replace("-", "−");
}

/** An eigenvalue this far below the largest of its spectrum is a zero that rounding has disturbed. */
export const ROUNDING = 1e-11;

export const eigenvalueText = (value: number, spectrum: readonly number[], digits = 3): string =>
  Math.abs(value) <= ROUNDING * Math.max(...spectrum) ? "0" : typeset(value, digits);

/** A share in per cent, with all of its digits (4.00%), and written out down to a millionth (0.000450%). */
export function percent(share: number, digits = 2): string {
  const value = Number((100 * share).toPrecision(digits));
  const size = Math.abs(value);
  if (!size || size === Infinity) return `${typeset(value)}%`;
  if (size < 1e-6 || size >= 1e6) return `${withPower(value.toExponential(digits - 1))}%`;
  return `${size < 10 ** digits ? value.toPrecision(digits) : value}%`.replace("-", "−");
}

/** Three digits, rounded up, so that a bound is still one as it is read. */
export const percentAbove = (share: number): string => percent(Number.parseFloat(plainPercentAbove(share)) / 100, 3);

/** A round share on an axis, without the zeros that a measured one keeps: 10%, 0.5%, 10⁻⁴%. */
export const percentTick = (share: number): string => `${typeset(100 * share, 6)}%`;

/** Labels for ticks, with as few digits as tell them apart. If one needs a power of ten, they all get one. */
export function tickLabels(ticks: number[]): string[] {
  for (let digits = 3; ; digits++) {
    const rounded = ticks.map((tick) => Number(tick.toPrecision(digits)));
    if (digits < 8 && new Set(rounded).size < ticks.length) continue;
    const powers = rounded.some((tick) => needsPower(tick, digits));
    const isPlain = (tick: number) =>
      !powers || !Number.isFinite(tick) || tick === 0 || (Math.abs(tick) >= 1 && Math.abs(tick) <= 10);
    return rounded.map((tick) => (isPlain(tick) ? typeset(tick, digits) : withPower(tick.toExponential())));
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
  return `(${pointAt(
    grid,
    grid.size.map((_, d) => place[d] ?? 0.5),
  )
    .map((x, d) => typeset(x, digits(d)))
    .join(", ")})${unit ? ` ${unit}` : ""}`;
}

/** About `count` round values in a range. On a log scale they are decades, or 1, 2 and 5 where there are too few of those. */
export function ticksOf([low, high]: number[], logarithmic: boolean, count: number): number[] {
  if (!logarithmic) return scaleLinear([low, high], [0, 1]).ticks(count);
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const within = (values: number[]) =>
    values.filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
  const exponents = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const every = (step: number) =>
    within(exponents.filter((exponent) => exponent % step === 0).map((exponent) => Number(`1e${exponent}`)));
  let step = Math.max(1, Math.ceil(Math.log10(high / low) / count));
  // A single tick would not tell the scale.
  while (step > 1 && every(step).length < 2) step--;
  const decades = every(step);
  if (decades.length >= 3 || step > 1) return decades;
  const finer = within(exponents.flatMap((exponent) => [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`))));
  return finer.length >= 2 ? finer : ticksOf([low, high], false, 4);
}

export function duration(seconds?: number): string {
  if (seconds === undefined) return "–";
  if (seconds < 0.995) return `${typeset(1000 * seconds, 2)} ms`;
  return seconds < 100 ? `${typeset(seconds, 2)} s` : `${typeset(seconds / 60, 2)} min`;
}
