// Numbers, counts and suggestions as they appear in messages.
/** A number with at most `digits` significant digits, for messages. */
export function short(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e6 || (size > 0 && size < 1e-3) ? rounded.toExponential().replace("+", "") : String(rounded);
}

/** Written out down to a millionth of a per cent, since an exponent beside the sign is easily misread. */
export function percent(fraction: number, digits = 2): string {
  const value = Number((100 * fraction).toPrecision(digits));
  return `${Math.abs(value) >= 1e-6 && Math.abs(value) < 1e-3 ? value : short(value, digits)}%`;
}

/** Three digits, rounded up, so that a bound is still one as it is read. */
export function percentAbove(fraction: number): string {
  const unit = 10 ** (Math.floor(Math.log10(fraction)) - 2);
  return percent(fraction > 0 ? Math.ceil(fraction / unit - 1e-9) * unit : 0, 3);
}

/** The ends of an interval, rounded outwards so that it still holds as it is read. */
export function bracketText([lower, upper]: number[], between = " to ", digits = 3, written = short): string {
  const rounded = (value: number, round: (units: number) => number) => {
    const unit = 10 ** (Math.floor(Math.log10(value)) + 1 - digits);
    return written(value > 0 ? round(value / unit) * unit : 0, digits);
  };
  // A millionth of the last digit is the margin for rounding, and no reason to show a wider interval.
  return `${rounded(lower, (units) => Math.floor(units + 1e-6))}${between}${rounded(upper, (units) => Math.ceil(units - 1e-6))}`;
}

export const placeText = (...point: number[]): string => `(${point.map((x) => short(x)).join(", ")})`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = row;
  }
  return previous[b.length];
}

/** A sentence that offers the nearest known word, or lists them all when none is near. */
export function suggestion(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 40).toLowerCase();
  // Swapped letters are the commonest slip, and count as one.
  const letters = (text: string) => [...text].sort().join("");
  const [nearest] = known
    .map((name) => ({
      name,
      distance: editDistance(typed, name.toLowerCase()) - Number(letters(typed) === letters(name)),
    }))
    .sort((a, b) => a.distance - b.distance);
  if (nearest && nearest.distance <= Math.max(1, Math.ceil(typed.length / 3))) return `Did you mean "${nearest.name}"?`;
  return `Known here: ${known.join(", ")}.`;
}

/** A suggestion for a name that a mesh lacks. The mesh may have very many names, or none. */
export const meshSuggestion = (word: string, known: string[]): string =>
  known.length ? suggestion(word, known.slice(0, 40)) : "It has none at all.";
