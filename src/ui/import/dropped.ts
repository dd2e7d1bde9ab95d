// Files and folders that are dropped on the page.
import { previewFiles } from "../../store/data-files";
import { openFile } from "../share/files";

/** One file may be saved work or data. Several are data that belong together. */
export function openDropped({ files }: DataTransfer): Promise<void> {
  return files.length === 1 ? openFile(files[0]) : previewFiles([...files]);
}
