import { BYTES_TO_READ, looksLikeWork, readWork } from "../../core/io/open";
import type { Work } from "../../core/io/work";
import { currentScene } from "../../store/editing/scene";
import { noteSavedAsFile, workTitle } from "../../store/saving/autosave";
import { currentWork, lessonWork } from "../../store/saving/work";
import { notify, openDialog, useSession } from "../../store/session";
import { previewFiles } from "../../store/solving/data-files";
import { addToClass } from "../../store/teaching/class";
import { lessonState, useLesson } from "../../store/teaching/lesson";
import { followWork } from "../lessons/follow";

/** Runs something that a person asked for, and tells them if it fails. */
export async function attempt(work: () => unknown, subject = ""): Promise<void> {
  try {
    await work();
  } catch (error) {
    notify(subject + (error instanceof Error ? error.message : String(error)));
  }
}

export function download(name: string, contents: BlobPart): void {
  const type = name.endsWith(".svg")
    ? "image/svg+xml"
    : name.endsWith(".png")
      ? "image/png"
      : "application/octet-stream";
  const href = URL.createObjectURL(new Blob([contents], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function fileName(title: string, extension: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["mesoscope"];
  return `${words.join("-").slice(0, 60)}.${extension}`;
}

/** The byte order mark makes Excel read the text as UTF-8. */
export const downloadCsv = (title: string, text: string) => download(fileName(title, "csv"), `\ufeff${text}`);

export function saveScene(): void {
  download(fileName(workTitle(), "json"), `${JSON.stringify(currentScene(), null, 2)}\n`);
  if (!useLesson.getState().lesson) noteSavedAsFile();
}

export const downloadWork = (work: Work, title: string) =>
  download(fileName(title, "mesoscope.json"), `${JSON.stringify(work)}\n`);

/** The name comes first, so that a class's files sort by it and a long title does not cut it off. */
export const answersTitle = (): string => `${useLesson.getState().student ?? ""} ${workTitle()} answers`;

/** The scene with its view, and the lesson and answers if there are any. A lesson being recorded is saved for students. */
export function saveWork(): void {
  const { lesson, recording, drafts } = lessonState();
  if (recording) downloadWork({ ...lessonWork(), drafts }, workTitle());
  else downloadWork({ ...currentWork(), recording: undefined }, lesson ? answersTitle() : workTitle());
  noteSavedAsFile();
}

/** What Ctrl+S does. A bare scene would leave out a lesson's steps and answers. */
export const save = () => (useLesson.getState().lesson ? saveWork() : saveScene());

/** Opens saved work, and previews anything else as data. */
function openFile(file: File): Promise<void> {
  return attempt(async () => {
    const bytes = new Uint8Array(await file.slice(0, BYTES_TO_READ).arrayBuffer());
    if (!(looksLikeWork(bytes) || /\.json$/i.test(file.name))) await previewFiles([file]);
    else await followWork(await readWork(bytes), file.name.replace(/(\.mesoscope)?\.\w+$/, ""));
  }, `${file.name} was not opened. `);
}

/** One file is saved work or data. Several are a class's answers, or data that belong together. */
function openFiles(files: File[]): Promise<void> {
  const reading = useSession.getState().dialog === "answers";
  if (files.length === 1 && !reading && !/\.zip$/i.test(files[0].name)) return openFile(files[0]);
  return attempt(async () => {
    if (!reading && !files.some(({ name }) => /\.(json|zip|txt)$/i.test(name))) return previewFiles(files);
    const { readAnswerFiles } = await import("../../core/io/answer-files");
    const found = await readAnswerFiles(files);
    if (!found.sheets.length && !reading && !files.every(({ name }) => /\.json$/i.test(name)))
      return previewFiles(files);
    addToClass(found);
    openDialog("answers");
  });
}

/** Data files go by any name, so none is filtered out. */
export function chooseFile(asData = false): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    if (files.length) void (asData ? attempt(() => previewFiles(files)) : openFiles(files));
  };
  input.click();
}

// Files and folders that are dropped on the page.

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
