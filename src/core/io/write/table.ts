// Writes columns of numbers as CSV.
import { csvLines } from "../csv";
import { checkLengths, encodePieces, exact, type Named } from "./data";

/** CSV with a header, from columns of one length. */
export function writeTable(columns: Named): Uint8Array<ArrayBuffer> {
  const arrays = Object.values(columns);
  const rows = arrays[0]?.length ?? 0;
  checkLengths(columns, rows);

  function* pieces(): Generator<string> {
    yield csvLines([Object.keys(columns)]);
    for (let row = 0; row < rows; row++) yield `${arrays.map((values) => exact(values[row])).join(",")}\n`;
  }
  return encodePieces(pieces());
}
