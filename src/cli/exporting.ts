import { extname } from "node:path";
import { EXPORT_FORMATS, type Exported, type ExportFormat } from "../core/io/export/formats";
import { checkOutput, extensionOf, replaceFiles } from "./output";
import { tell } from "./report";

export function formatOf(path: string): ExportFormat | undefined {
  const extension = extensionOf(path);
  return Object.hasOwn(EXPORT_FORMATS, extension) ? (extension as ExportFormat) : undefined;
}

/** The first file goes to `path`, and the others beside it: u.mtx, u.load.mtx, and so on. */
export function writeExport(path: string, { files, notes }: Exported, inputs: string[]): void {
  const [names, extension] = [Object.keys(files), extname(path)];
  const paths = names.map((name, k) => (k ? `${path.slice(0, -extension.length)}.${name}${extension}` : path));
  for (const own of paths) checkOutput(own, inputs);
  replaceFiles(paths.map((own, k) => [own, files[names[k]]]));
  const first = names.length > 1 ? `${path} (${names[0]})` : path;
  tell([`Wrote ${[first, ...paths.slice(1)].join(", ")}.`, ...notes]);
}
