import { BYTES_TO_READ, looksLikeWork, readWork } from "../../core/io/open";
import { openWork, workTitle } from "../../store/autosave";
import { previewFile } from "../../store/data-files";
import { useLesson } from "../../store/lesson";
import { currentScene } from "../../store/scene";
import { notify } from "../../store/session";
import { currentWork } from "../../store/work";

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

export const saveScene = () => download(fileName(workTitle(), "json"), `${JSON.stringify(currentScene(), null, 2)}\n`);

/** The scene with its view, and the lesson and answers if there are any. */
export function saveWork(): void {
  const { lesson, recording } = useLesson.getState();
  download(
    fileName(`${workTitle()}${lesson && !recording ? " answers" : ""}`, "mesoscope.json"),
    `${JSON.stringify(currentWork())}\n`,
  );
}

/** What Ctrl+S does. A bare scene would leave out a lesson's steps and answers. */
export const save = () => (useLesson.getState().lesson ? saveWork() : saveScene());

export const openFiles = (files: File[]): Promise<void> => openFile(files[0]);

/** Opens saved work, and previews anything else as data. */
export function openFile(file: File, asData = false): Promise<void> {
  return attempt(async () => {
    const bytes = new Uint8Array(await file.slice(0, BYTES_TO_READ).arrayBuffer());
    if (asData || !(looksLikeWork(bytes) || /\.json$/i.test(file.name))) await previewFile(file);
    else openWork(await readWork(bytes), file.name.replace(/(\.mesoscope)?\.\w+$/, ""));
  }, `${file.name} was not opened. `);
}

/** Data files go by any name, so none is filtered out. */
export function chooseFile(asData = false): void {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => input.files?.[0] && openFile(input.files[0], asData);
  input.click();
}
