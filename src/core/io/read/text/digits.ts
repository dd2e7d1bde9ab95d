// A picture typed as rows of digits with nothing between them, such as 0110.
import { checkValues, type DataFile, fileOfArrays, gridArray } from "../data";
import { contentLines } from "./cells";
import { quote, refuseLine, take } from "./lines";

export function readDigits(text: string): DataFile | undefined {
  const lines = take(contentLines(text), 100);
  const start = lines.findIndex((line) => /^\s*\d+\s*$/.test(line.text) && line.text.trim().length > 2);
  const sample = start < 0 ? [] : lines.slice(start).map((line) => line.text.trim());
  const width = sample[0]?.length;
  if (sample.length < 2 || !sample.every((row) => row.length === width && /^\d+$/.test(row))) return undefined;
  // Otherwise they are whole numbers of one length, such as 1000 and 2000.
  const few = sample.every((row) => /^[012]+$/.test(row));
  const unlikeNumbers = sample.some((row) => row[0] === "0" || (width >= 8 && !/^[1-9]\d?0*$/.test(row)));
  if (width < 16 && !(few && unlikeNumbers)) return undefined;
  checkValues(text.length);
  const values = new Uint8Array(text.length);
  let count = 0;
  for (const { number, text: line } of contentLines(text)) {
    const row = line.trim();
    if (number < lines[start].number) continue;
    if (row.length !== width || !/^\d+$/.test(row))
      throw refuseLine(number, `${quote(row)} is not a row of ${width} digits, as those above it are.`);
    for (let k = 0; k < width; k++) values[count++] = row.charCodeAt(k) - 48;
  }
  const titles = start ? [`Passed over what is above line ${lines[start].number}.`] : [];
  const array = gridArray("rows", [count / width, width], values.slice(0, count));
  return fileOfArrays("Rows of digits", [array], [...titles, "Each digit was read as one cell."]);
}
