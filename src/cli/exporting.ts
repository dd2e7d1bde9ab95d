import { statSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { EXPORT_FORMATS, type Exported, type ExportFormat } from "../core/io/export/formats";
import { onFile, refuseOverwriting } from "./files";
import { tell } from "./report";

export function formatOf(path: string): ExportFormat | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return Object.hasOwn(EXPORT_FORMATS, extension) ? (extension as ExportFormat) : undefined;
}

/** Finds a wrong path before the solve, and not after it. */
export function checkExportPath(path: string, inputs: string[]): void {
  refuseOverwriting(path, inputs);
  onFile(path, "write", () => statSync(dirname(path)));
}

/** The first file goes to `path`, and the others beside it: u.mtx, u.load.mtx, and so on. */
export function writeExport(path: string, { files, notes }: Exported): void {
  const extension = extname(path);
  const written = Object.entries(files).map(([name, bytes], k) => {
    const own = k ? `${path.slice(0, -extension.length)}.${name}${extension}` : path;
    onFile(own, "write", () => writeFileSync(own, bytes));
    return k || Object.keys(files).length === 1 ? own : `${own} (${name})`;
  });
  tell([`Wrote ${written.join(", ")}.`, ...notes]);
}
