import { BYTES_TO_READ, looksLikeWork, readDocument } from "../../core/io/open";
import { COMPANION_EXTENSION, fitsDocument } from "../../core/io/text";
import type { Work } from "../../core/io/work";
import { currentScene } from "../../store/editing/scene";
import { noteSavedAsFile, workTitle } from "../../store/saving/autosave";
import { currentWork, lessonWork } from "../../store/saving/work";
import { notify, openDialog, useSession } from "../../store/session";
import { previewFiles } from "../../store/solving/data-files";
import { addToClass } from "../../store/teaching/class";
import { lessonState, useLesson } from "../../store/teaching/lesson";
import { download, fileName } from "./downloads";

/** Runs something that a person asked for, and tells them if it fails. */
export async function attempt(work: () => unknown, subject = ""): Promise<void> {
  try {
    await work();
  } catch (error) {
    notify(subject + (error instanceof Error ? error.message : String(error)));
  }
}

/** The byte order mark makes Excel read the text as UTF-8. */
export const downloadCsv = (title: string, text: string) => download(fileName(title, "csv"), `\ufeff${text}`);

const companions = () => import("./companions");

/** `saved` is told only if one file holds everything. Of two downloads, a browser may have held one back. */
function saveDocument(name: string, whole: object, indent?: number, saved?: () => void): void {
  const text = JSON.stringify(whole, null, indent);
  if (fitsDocument(text)) {
    download(name, `${text}\n`);
    saved?.();
  } else void attempt(async () => (await companions()).downloadApart(name, whole, indent));
}

export const saveScene = () =>
  saveDocument(
    fileName(workTitle(), "json"),
    currentScene(),
    2,
    useLesson.getState().lesson ? undefined : noteSavedAsFile,
  );

export const downloadWork = (work: Work, title: string, saved?: () => void) =>
  saveDocument(fileName(title, "mesoscope.json"), work, undefined, saved);

/** The name comes first, so that a class's files sort by it and a long title does not cut it off. */
export const answersTitle = (): string => `${useLesson.getState().student ?? ""} ${workTitle()} answers`;

/** The scene with its view, and the lesson and answers if there are any. A lesson being recorded is saved for students. */
export function saveWork(): void {
  const { lesson, recording, drafts } = lessonState();
  const work = recording ? { ...lessonWork(), drafts } : { ...currentWork(), recording: undefined };
  downloadWork(work, lesson && !recording ? answersTitle() : workTitle(), noteSavedAsFile);
}

/** What Ctrl+S does. A bare scene would leave out a lesson's steps and answers. */
export const save = () => (useLesson.getState().lesson ? saveWork() : saveScene());

/** Opens the JSON of a file or a link. If it lacks its companion, the person is asked for that, and this returns false. */
export const openDocument = async (
  document: unknown,
  title: string,
  companion?: (name: string) => Blob | undefined | Promise<Blob>,
) => (await companions()).followDocument(document, title, { companion, choose: chooseFile });

const isCompanion = ({ name }: File) => name.endsWith(COMPANION_EXTENSION);

/** Opens saved work, and previews anything else as data. A companion is known by its content, so it may have been renamed. */
function openFile(file: File, beside: File[] = []): Promise<void> {
  return attempt(async () => {
    if (isCompanion(file)) return (await companions()).supplyCompanion(file);
    const bytes = new Uint8Array(await file.slice(0, BYTES_TO_READ).arrayBuffer());
    if (!(looksLikeWork(bytes) || /\.json$/i.test(file.name))) return previewFiles([file]);
    const companion = (wanted: string) => beside.find(({ name }) => name === wanted) ?? beside[0];
    await openDocument(await readDocument(bytes), file.name.replace(/(\.mesoscope)?\.\w+$/, ""), companion);
  }, `${file.name} was not opened. `);
}

/** One file is saved work or data. Several are work with its companion, a class's answers, or data that belong together. */
function openFiles(files: File[]): Promise<void> {
  const reading = useSession.getState().dialog === "answers";
  const others = files.filter((file) => !isCompanion(file));
  if (others.length === 1 && files.length > 1 && !reading) return openFile(others[0], files.filter(isCompanion));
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
