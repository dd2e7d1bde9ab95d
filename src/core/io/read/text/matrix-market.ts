// The Matrix Market exchange format (Boisvert, Pozo and Remington, NISTIR 5935).
import { Refusal } from "../../../scene/refusal";
import { cutShort } from "../bytes";
import { Budget, type DataArray, type DataFile, fileOfArrays, isCount } from "../data";
import { linesOf, quote, refuseLine, wordsOf } from "./lines";
import { numberOn } from "./numbers";

/** What an entry is multiplied by across the diagonal. */
const MIRRORS = new Map([
  ["general", 0],
  ["symmetric", 1],
  ["hermitian", 1],
  ["skew-symmetric", -1],
]);

function* numberRows(text: string) {
  for (const line of linesOf(text)) {
    const words = wordsOf(line.text);
    if (!words.length || words[0][0] === "%") continue;
    yield { line: line.number, numbers: words.map((word) => numberOn(line.number, word)) };
  }
}

export function readMatrixMarket(text: string): DataFile | undefined {
  const banner = /%MatrixMarket\b(.*)/i.exec(text.slice(0, 1000));
  if (!banner) return undefined;
  const [object, layout, field, symmetry = "general"] = wordsOf(banner[1].toLowerCase());
  if (field === "complex") throw new Refusal("This Matrix Market file holds complex numbers. Save real ones.");
  const mirror = MIRRORS.get(symmetry);
  const sparse = layout === "coordinate";
  const known = /^(real|double|(unsigned-)?integer)$/.test(field) || (sparse && field === "pattern");
  if (object !== "matrix" || !(sparse || layout === "array") || !known || mirror === undefined)
    throw new Refusal(`${quote(banner[1].trim())} is not a kind of Matrix Market file that can be read.`);

  const lines = numberRows(text);
  const sizes = lines.next().value;
  if (!sizes) throw cutShort();
  const [rows, columns, entries] = sizes.numbers;
  const whole = sizes.numbers.every((size, k) => Number.isInteger(size) && size >= (k < 2 ? 1 : 0));
  if (!whole || sizes.numbers.length !== (sparse ? 3 : 2))
    throw refuseLine(sizes.line, `this should count the rows${sparse ? ", columns and entries" : " and columns"}.`);
  if (mirror && rows !== columns) throw refuseLine(sizes.line, `a ${symmetry} matrix must be square.`);
  new Budget().hold([rows, columns]);
  const values = new Float64Array(rows * columns);
  const expected = sparse ? entries : mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
  let count = 0;
  const add = (i: number, j: number, value: number) => {
    values[i + rows * j] += value;
    if (mirror && i !== j) values[j + rows * i] += mirror * value;
    count++;
  };

  // An array is listed by columns, and with symmetry only from the diagonal down.
  const top = (column: number) => (mirror ? column + (mirror < 0 ? 1 : 0) : 0);
  let [row, column] = [top(0), 0];
  const inside = (index: number, size: number) => isCount(index) && index <= size;
  for (const { line, numbers } of lines) {
    if (sparse) {
      const [i, j, value = 1] = numbers;
      const width = field === "pattern" ? 2 : 3;
      if (numbers.length !== width) throw refuseLine(line, `an entry needs ${width} numbers, not ${numbers.length}.`);
      if (!inside(i, rows) || !inside(j, columns))
        throw refuseLine(line, `(${i}, ${j}) is outside the ${rows} × ${columns} matrix. Indices start at 1.`);
      add(i - 1, j - 1, value);
    } else {
      for (const value of numbers) {
        add(row, column, value);
        if (++row === rows) row = top(++column);
      }
    }
    if (count > expected) throw refuseLine(line, `there are more than the ${expected} entries declared.`);
  }
  if (count < expected) throw new Refusal(`This file is cut short: it has ${count} of its ${expected} entries.`);
  const array: DataArray = { name: "", shape: [rows, columns], fastest: "first", values, axes: "unknown" };
  return fileOfArrays("Matrix Market", [array], sparse ? ["The sparse matrix was made dense."] : []);
}
