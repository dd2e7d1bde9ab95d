// What the page shows first, and what the menus and the address open later.

import type { Example } from "../content/examples/example";
import { FIRST_EXAMPLE } from "../content/examples/first";
import { isPacked, unpackDocument } from "../core/io/link";
import { readDocument } from "../core/io/open";
import { COMPANION_EXTENSION } from "../core/io/text";
import { loadWork, WORK_FORMAT } from "../core/io/work";
import { quietly } from "../store/helpers";
import { followsLink, openWork, restoreNewest, restoreTab } from "../store/saving/autosave";
import { notifyInPassing, useSession } from "../store/session";
import { runSweep } from "../store/studies/sweeping";
import { followWork } from "./lessons/follow";
import { followPapersAddress } from "./papers/address";
import { attempt, openDocument } from "./share/files";

const WELCOME = "New to multiscale methods? A short lesson shows why they are needed.";

const loadExample = ({ title, scene, view }: Example) =>
  openWork(loadWork({ mesoscope: WORK_FORMAT, scene, view }), title);

export function openExample(example: Example): void {
  loadExample(example);
  if (example.view?.mode === "sweep") runSweep();
  useSession.setState({ caption: example });
}

async function loadLesson(id: string): Promise<void> {
  const { LESSONS } = await import("../content/lessons");
  if (!Object.hasOwn(LESSONS, id)) throw new Error(`There is no lesson called "${id.slice(0, 40)}".`);
  const lesson = LESSONS[id as keyof typeof LESSONS];
  await followWork(loadWork({ mesoscope: WORK_FORMAT, lesson }), lesson.title);
}

export const openLesson = (id: string) => attempt(() => loadLesson(id));

async function served(name: string): Promise<Response> {
  const response = await fetch(name, { cache: "no-store" });
  if (!response.ok) throw new Error("The server has no scene to show.");
  return response;
}

async function openServed(): Promise<boolean> {
  const document = await readDocument(new Uint8Array(await (await served("scene.json")).arrayBuffer()));
  // The server has the data under a fixed name, so the name in the scene is never asked for.
  return openDocument(document, "Served scene", async () => (await served(`scene${COMPANION_EXTENSION}`)).blob());
}

async function openFragment(fragment: string): Promise<boolean> {
  const [kind, id = ""] = fragment.split("=");
  if (isPacked(fragment)) return openDocument(await unpackDocument(fragment), "Shared link");
  if (kind === "served") return openServed();
  if (kind === "lesson") await loadLesson(id);
  else {
    const example =
      kind === "example" && (await import("../content/examples")).EXAMPLES.find((candidate) => candidate.id === id);
    if (!example) throw new Error("The link is cut short, or is not one of Mesoscope's.");
    openExample(example);
  }
  return true;
}

/** Whether the address held something that opened. */
export async function openAddress(): Promise<boolean> {
  let opened = false;
  if (location.hash.length > 1) {
    await attempt(async () => {
      opened = await openFragment(location.hash.slice(1));
    });
  }
  return opened;
}

const VISITED_KEY = "mesoscope.visited";

async function openFirstWork(): Promise<void> {
  const embedded = useSession.getState().presentation === "embed";
  // A served file may have changed on disk since this tab last showed it.
  const linkFirst = embedded || location.hash === "#served" || followsLink();
  if (linkFirst && (await openAddress())) return;
  if (!embedded && (await restoreTab())) return;
  if ((!linkFirst && (await openAddress())) || (!embedded && (await restoreNewest()))) return;
  loadExample(FIRST_EXAMPLE);
  if (embedded || quietly(() => localStorage.getItem(VISITED_KEY))) return;
  quietly(() => localStorage.setItem(VISITED_KEY, "yes"));
  // The welcome ends once anything is changed or opened.
  notifyInPassing(WELCOME, {
    label: "Start the lesson",
    run: () => void openLesson("coarse-elements"),
  });
}

export async function openFirst(): Promise<void> {
  await openFirstWork();
  followPapersAddress();
}
