import { BYTES_TO_READ, looksLikeWork, readWork } from "../../core/io/open";
import type { Work } from "../../core/io/work";
import { currentScene } from "../../store/editing/scene";
import { noteSavedAsFile, workTitle } from "../../store/saving/autosave";
import { currentWork, lessonWork } from "../../store/saving/work";
import { notify, useSession } from "../../store/session";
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
export function openFile(file: File): Promise<void> {
  return attempt(async () => {
    const bytes = new Uint8Array(await file.slice(0, BYTES_TO_READ).arrayBuffer());
    if (!(looksLikeWork(bytes) || /\.json$/i.test(file.name))) await previewFiles([file]);
    else await followWork(await readWork(bytes), file.name.replace(/(\.mesoscope)?\.\w+$/, ""));
  }, `${file.name} was not opened. `);
}

/** One file is saved work or data. Several are a class's answers, or data that belong together. */
export function openFiles(files: File[]): Promise<void> {
  const reading = useSession.getState().dialog === "answers";
  if (files.length === 1 && !reading && !/\.zip$/i.test(files[0].name)) return openFile(files[0]);
  return attempt(async () => {
    if (!reading && !files.some(({ name }) => /\.(json|zip|txt)$/i.test(name))) return previewFiles(files);
    const { readAnswerFiles } = await import("../../core/io/answer-files");
    const found = await readAnswerFiles(files);
    if (!found.sheets.length && !reading && !files.every(({ name }) => /\.json$/i.test(name)))
      return previewFiles(files);
    addToClass(found);
    useSession.setState({ dialog: "answers" });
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
