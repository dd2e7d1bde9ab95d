import { scaleLinear } from "d3-scale";

/** About `count` round values in a range. On a log scale they are decades, or 1, 2 and 5 where there are too few of those. */
export function ticksOf([low, high]: [number, number], logarithmic: boolean, count: number): number[] {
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
