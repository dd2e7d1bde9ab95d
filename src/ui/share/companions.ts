// Saving and opening work whose imported data are kept in a companion file. This loads when a document is first needed.
import { type Companion, companionNamedIn, keptApart, storable, withData } from "../../core/io/companion";
import { packWork } from "../../core/io/link";
import { checkFileSize } from "../../core/io/read/data";
import { COMPANION_EXTENSION } from "../../core/io/text";
import { loadWork, type Work } from "../../core/io/work";
import { workTitle } from "../../store/saving/autosave";
import { dismiss, notify, useSession } from "../../store/session";
import { followWork } from "../lessons/follow";
import { download, fileName } from "./downloads";

const stem = () => fileName(workTitle(), "").slice(0, -1);

export const downloadCompanion = ({ name, bytes }: Companion) => download(name, bytes);

/** A browser may hold back the second of two downloads, so the person can ask for the data again. */
function saveBeside(companion: Companion, what: string): void {
  downloadCompanion(companion);
  notify(
    `The imported data are too large for ${what}, and are saved beside it as ${companion.name}. Keep the two files together, share both, and open them together.`,
    { label: "Save the data again", run: () => downloadCompanion(companion) },
  );
}

/** Saves a scene or work that is too large for one file. */
export function downloadApart(name: string, whole: object, indent?: number): void {
  const { document, companion } = storable(whole, stem(), indent);
  download(name, `${JSON.stringify(document, null, indent)}\n`);
  if (companion) saveBeside(companion, name);
}

/** The packed work that an exported figure carries. */
export function figureTag(work: Work): Promise<string> {
  const { document, companion } = storable(work, stem());
  if (companion) saveBeside(companion, "the figure");
  return packWork(document);
}

/** The fragment of a link without the data, and the file that must go with it. */
export async function packApart(work: Work): Promise<{ fragment: string; companion: Companion }> {
  const { document, companion } = keptApart(work, stem());
  return { fragment: await packWork(document), companion };
}

// Only a person ever hands the companion over. Its name is shown to them, and is never fetched.

let waiting: { document: unknown; title: string; request: string } | undefined;

async function followWith(document: unknown, title: string, companion: Blob): Promise<void> {
  checkFileSize(companion.size, "The file of data");
  await followWork(loadWork(withData(document, new Uint8Array(await companion.arrayBuffer()))), title);
  for (const notice of useSession.getState().notices) if (notice.text === waiting?.request) dismiss(notice);
  waiting = undefined;
}

interface Sources {
  /** The file that came with the document, if one did. */
  companion?(name: string): Blob | undefined | Promise<Blob>;
  /** Lets the person choose it. */
  choose(): void;
}

/** Opens a document, or asks for its companion. Returns whether it opened. */
export async function followDocument(document: unknown, title: string, sources: Sources): Promise<boolean> {
  const name = companionNamedIn(document);
  const companion = name && (await sources.companion?.(name));
  if (!name) await followWork(loadWork(document), title);
  else if (companion) await followWith(document, title, companion);
  else {
    const request = `${title} is not open yet, because it keeps its data in ${name}. Choose that file, or drop it on the page. Whoever shared the scene has it.`;
    waiting = { document, title, request };
    // The request stays on show, since the choice may be cancelled or wrong.
    const ask = (): void =>
      notify(request, {
        label: "Choose the file…",
        run() {
          ask();
          sources.choose();
        },
      });
    ask();
    return false;
  }
  return true;
}

/** Opens the document that was waiting for this file. */
export async function supplyCompanion(file: File): Promise<void> {
  if (!waiting)
    throw new Error(
      `A ${COMPANION_EXTENSION} file holds only the data of a scene. Open it together with that scene, or after its link.`,
    );
  await followWith(waiting.document, waiting.title, file);
}
