import { compile, type Formula, type Parameters, type Value } from "../scene/expression";
import { type Path, Refusal } from "../scene/refusal";
import { sample } from "../scene/terms";
import { placeText, short } from "../scene/wording";

/** Beyond this, squares of the data leave the range of doubles. */
const LARGEST = 1e50;

const RANGES = {
  finite: { least: -LARGEST, wanted: `finite and within ±${short(LARGEST)}` },
  "not negative": { least: 0, wanted: `zero or positive, up to ${short(LARGEST)}` },
  positive: { least: 1 / LARGEST, wanted: `positive and finite (${short(1 / LARGEST)} to ${short(LARGEST)})` },
};

export const isWithin = (value: number, range: keyof typeof RANGES): boolean =>
  value >= RANGES[range].least && value <= LARGEST;

/** The formula, refusing any value outside its range with the place where it occurs. */
export function guarded(formula: Formula, symbol: string, range: keyof typeof RANGES, path: Path): Formula {
  const { least, wanted } = RANGES[range];
  const checked: Formula = (x, y) => {
    const value = formula(x, y);
    if (isWithin(value, range)) return value;
    const found = Number.isNaN(value) ? "undefined" : Number.isFinite(value) ? short(value) : "infinite";
    throw new Refusal(`${symbol} is ${found} at ${placeText(x, y)}; it must be ${wanted}.`, path);
  };
  checked.many = (xs, ys) => {
    const values = sample(formula, xs, ys);
    const bad = firstOutside(values, least);
    if (bad < values.length) checked(xs[bad], ys[bad]);
    return values;
  };
  return checked;
}

function firstOutside(values: Float64Array, least: number): number {
  let k = 0;
  while (k < values.length && values[k] >= least && values[k] <= LARGEST) k++;
  return k;
}

export const finiteFormula = (value: Value, parameters: Parameters, symbol: string, path: Path): Formula =>
  guarded(compile(value, parameters), symbol, "finite", path);
