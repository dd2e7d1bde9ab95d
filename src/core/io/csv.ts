import Papa from "papaparse";

export type CsvValue = string | number | undefined;

/** Lines of CSV, each ending in a newline. Text that a spreadsheet would run as a formula gets an apostrophe. */
export const csvLines = (rows: CsvValue[][]): string =>
  rows.length ? `${Papa.unparse(rows, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n` : "";

export const parseCsv = (text: string): string[][] =>
  Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;
