// Writes and reads the CSV of results.
import Papa from "papaparse";

export type CsvValue = string | number | undefined;

/** Lines of CSV, each ending in a newline. Text that a spreadsheet would run as a formula gets an apostrophe. */
export const csvLines = (rows: CsvValue[][], delimiter = ","): string =>
  rows.length ? `${Papa.unparse(rows, { delimiter, newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n` : "";

/** The rows that are not blank, and the delimiter that the first line uses. */
export function parseCsv(text: string): { rows: string[][]; delimiter: string } {
  const [delimiter] = /[,;\t]/.exec(text) ?? [","];
  return { rows: Papa.parse<string[]>(text, { delimiter, skipEmptyLines: "greedy" }).data, delimiter };
}
