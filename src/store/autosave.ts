// A tab remembers what it shows, for a reload. Work that was changed also goes on the shelf, which
// outlives the tab. Whatever is opened starts a new autosave at its first change, so it replaces nothing.
import { parseJson } from "../core/io/json";
import type { Work } from "../core/io/work";
import { useLesson } from "./lesson";
import { useScene } from "./scene";
import { notify, useSession } from "./session";
import { quietly, shelf, shelve, shelved, workOf } from "./shelf";
import { useView } from "./view";
import { currentWork, showWork } from "./work";

const TAB_KEY = "mesoscope.tab";
const DELAY_MS = 300;

interface Tab {
  title: string;
  /** The address's fragment when this work was opened. */
  fragment: string;
  /** This tab's autosave, and the time that it last wrote there. */
  slot?: { id: string; saved: number };
  /** What counts as unchanged. */
  opened: string;
}

let tab: Tab = { title: "", fragment: "", opened: "" };
let timer: ReturnType<typeof setTimeout> | undefined;
let failing = false;

/** Looking around and turning a lesson's pages change nothing worth keeping. */
const substanceOf = ({ scene, lesson, answers }: Work) => JSON.stringify(lesson ? [lesson, answers] : scene);

export const workTitle = (): string => useLesson.getState().lesson?.title ?? tab.title;

function save(): void {
  clearTimeout(timer);
  timer = undefined;
  if (useSession.getState().presentation === "embed") return;
  const work = currentWork();
  try {
    if (tab.slot || substanceOf(work) !== tab.opened) {
      // A duplicated tab inherits this slot. Whichever writes second finds a strange time there, and moves on.
      const own = tab.slot && shelved(tab.slot.id)?.saved === tab.slot.saved ? tab.slot : undefined;
      const slot = { id: own?.id ?? Math.random().toString(36).slice(2), saved: Date.now() };
      shelve({ ...slot, title: workTitle(), work });
      tab = { ...tab, slot };
      // The link in the address no longer describes the screen.
      if (location.hash) window.history.replaceState(null, "", location.pathname + location.search);
    }
    sessionStorage.setItem(TAB_KEY, JSON.stringify({ ...tab, work }));
    failing = false;
  } catch {
    quietly(() => sessionStorage.setItem(TAB_KEY, JSON.stringify({ ...tab, work })));
    const free = { label: "Recent work", run: () => useSession.setState({ dialog: "recent" }) };
    if (!failing)
      notify(
        "The browser's storage is full or switched off, so your work is not being autosaved. Save it as a file, or delete older work.",
        free,
      );
    failing = true;
  }
}

const saveIfDue = () => timer !== undefined && save();

/** Shows other work, after putting this work away. `unsaved` work exists nowhere else, so it is autosaved at once. */
export function openWork(work: Work, title: string, unsaved = false): void {
  saveIfDue();
  if (failing && substanceOf(currentWork()) !== tab.opened) {
    const [before, name] = [currentWork(), workTitle()];
    notify(`"${name}" could not be autosaved.`, { label: "Go back to it", run: () => openWork(before, name) });
  }
  showWork(work);
  useSession.setState({ caption: undefined });
  tab = { title, fragment: location.hash, opened: unsaved ? "" : substanceOf(currentWork()) };
}

/** Brings back what this tab showed before a reload, unless a link is being followed. */
export function restoreTab(): boolean {
  const stored = quietly(() => parseJson(sessionStorage.getItem(TAB_KEY) ?? "") as Tab & { work: unknown });
  const work = stored && quietly(() => workOf(stored));
  const [{ type } = { type: "" }] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const followsLink = location.hash !== "" && (type === "navigate" || location.hash !== stored?.fragment);
  if (!stored || !work || followsLink) return false;
  showWork(work);
  tab = { title: stored.title, fragment: stored.fragment, slot: stored.slot, opened: stored.opened };
  return true;
}

/** Opens the newest autosave. One that cannot be read stays on the shelf. */
export function restoreNewest(): boolean {
  const [newest] = shelf();
  if (!newest) return false;
  try {
    openWork(workOf(newest), newest.title);
    return true;
  } catch (error) {
    notify(`Your last work could not be opened, and is kept under Recent work. ${(error as Error).message}`);
    return false;
  }
}

export function startAutosaving(): void {
  const schedule = () => {
    timer ??= setTimeout(save, DELAY_MS);
  };
  for (const store of [useScene, useView, useLesson]) store.subscribe(schedule);
  addEventListener("pagehide", saveIfDue);
  document.addEventListener("visibilitychange", saveIfDue);
  schedule();
}
