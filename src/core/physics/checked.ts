// Formulas that refuse a value outside its range, and name the place where it occurs.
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

export const valueAtPoint = (formula: Formula, point: ArrayLike<number>): number =>
  formula(point[0], point[1], point[2]);

export const isWithin = (value: number, range: keyof typeof RANGES): boolean =>
  value >= RANGES[range].least && value <= LARGEST;

/** The formula, refusing any value outside its range with the place where it occurs. */
export function guarded(formula: Formula, symbol: string, range: keyof typeof RANGES, path: Path): Formula {
  const { least, wanted } = RANGES[range];
  const checked: Formula = (x, y, z) => {
    const value = formula(x, y, z);
    if (isWithin(value, range)) return value;
    const found = Number.isNaN(value) ? "undefined" : Number.isFinite(value) ? short(value) : "infinite";
    throw new Refusal(
      `${symbol} is ${found} at ${z === undefined ? placeText(x, y) : placeText(x, y, z)}; it must be ${wanted}.`,
      path,
    );
  };
  checked.many = (...axes) => {
    const values = sample(formula, ...axes);
    const bad = firstOutside(values, least);
    if (bad < values.length)
      valueAtPoint(
        checked,
        axes.map((along) => along[bad]),
      );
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
