// Files and folders that are dropped on the page.
import { attempt, openFiles } from "../share/files";

const MOST_FILES = 5000;

/** Adds the files in and below an entry. Each keeps its folders, as one that is chosen with its folder does. */
async function gather(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail));
    files.push(Object.defineProperty(file, "webkitRelativePath", { value: entry.fullPath.slice(1) }));
    if (files.length > MOST_FILES) throw new Error(`The folder has more than the limit of ${MOST_FILES} files.`);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const more = () => new Promise<FileSystemEntry[]>((done, fail) => reader.readEntries(done, fail));
  for (let entries = await more(); entries.length; entries = await more())
    for (const each of entries) if (!each.name.startsWith(".")) await gather(each, files);
}

/** This must be called within the event, after which the browser empties the transfer. */
export function openDropped(transfer: DataTransfer): Promise<void> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return openFiles([...transfer.files]);
  return attempt(async () => {
    const files: File[] = [];
    for (const entry of entries) await gather(entry, files);
    if (!files.length) throw new Error("The folder is empty.");
    await openFiles(files);
  });
}
