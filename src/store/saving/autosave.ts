// A tab remembers what it shows, for a reload. Work that was changed also goes in the autosave store, which
// outlives the tab. Whatever is opened starts a new autosave at its first change, so it replaces nothing.

import { create } from "zustand";
import { loadWork, type Work } from "../../core/io/work";
import type { RefusalData } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import type { Scene } from "../../core/study/scene/load";
import { edit, useGesture, useScene } from "../editing/scene";
import { quietly } from "../helpers";
import { notify, openDialog, useSession } from "../session";
import { useLesson } from "../teaching/lesson";
import { useView } from "../view";
import { type Autosave, autosaves, fetched, newKey, pack, storeAutosave } from "./autosave-store";
import { type Aside, asideSchema, currentAside, withPins } from "./showing";
import { currentWork, showWork } from "./work";

const TAB_KEY = "mesoscope.tab";
/** The view changes many times a second, as when zooming. Everything else is saved at once. */
const VIEW_DELAY_MS = 300;

interface Tab {
  title: string;
  /** The address's fragment when this work was opened. */
  fragment: string;
  /** The id of this work's latest autosave. */
  autosave?: string;
  /** When it was last changed, if it has been. Looking around in an old tab must not make its work the newest. */
  saved?: number;
}

let tab: Tab = { title: "", fragment: "" };
/** The parts of the work that are worth saving, as they were when it was opened or saved. Unsaved work has none. */
let unchanged: unknown;
/** What the latest autosave holds, and the keys of its imported data. */
let latest: { contents?: object; data: string[] } = { data: [] };
let timer: ReturnType<typeof setTimeout> | undefined;

export interface Saved {
  /** "elsewhere" is a link, a file or an example that still holds all of this work. */
  where: "elsewhere" | "browser" | "nowhere";
  /** The latest change would not outlive the tab yet. */
  writing: boolean;
  /** The browser has promised not to clear its storage unasked. */
  persistent?: boolean;
}

export const useSaved = create<Saved>(() => ({ where: "elsewhere", writing: false }));

/** Looking around and turning a lesson's pages change nothing worth keeping. */
const substanceOf = ({ scene, view, step: _, recording: __, ...rest }: Work) =>
  rest.lesson ? rest : { scene, pins: view.pins, sweep: view.sweep, variants: view.compare.variants };

export const workTitle = (): string => useLesson.getState().lesson?.title ?? tab.title;

/** Firefox asks the person, which should not happen in front of a class or inside somebody's page. */
async function askForPersistence(): Promise<void> {
  if (useSaved.getState().persistent !== undefined || useSession.getState().presentation !== "desk") return;
  useSaved.setState({ persistent: false });
  useSaved.setState({ persistent: Boolean(await navigator.storage?.persist?.().catch(() => false)) });
}

function noteFailure(): void {
  if (useSaved.getState().where === "browser")
    notify(
      "The browser's storage is full or switched off, so your work is not being autosaved. Save it as a file, or delete older work.",
      { label: "Recent work", run: () => openDialog("recent") },
    );
  useSaved.setState(({ where }) => ({ where: where === "elsewhere" ? where : "nowhere", writing: false }));
}

function storeNow(contents: { work: Work; aside: Aside }): void {
  if (same(contents, latest.contents)) return;
  const data = pack(contents).data.map(({ key }) => key);
  // However an import leaves the scene, the last autosave that holds it stays in the autosave store.
  const replaces = latest.data.every((key) => data.includes(key)) ? tab.autosave : undefined;
  const id = newKey();
  const { safe, written } = storeAutosave(
    id,
    pack({ title: workTitle(), saved: tab.saved, replaces, ...contents }),
    replaces,
  );
  tab = { ...tab, autosave: id };
  latest = { contents, data };
  useSaved.setState({ writing: !safe });
  void written.then((kept) => {
    if (tab.autosave !== id) return;
    if (kept)
      return useSaved.setState(({ where }) => ({ where: where === "nowhere" ? "browser" : where, writing: false }));
    [tab, latest] = [{ ...tab, autosave: replaces }, { data }];
    noteFailure();
  });
  void askForPersistence();
}

function save(): void {
  clearTimeout(timer);
  timer = undefined;
  if (useSession.getState().presentation === "embed") return;
  const contents = { work: currentWork(), aside: currentAside() };
  const changed = !same(substanceOf(contents.work), unchanged);
  if (changed) {
    [tab, unchanged] = [{ ...tab, saved: Date.now() }, substanceOf(contents.work)];
    if (useSaved.getState().where === "elsewhere") useSaved.setState({ where: "browser" });
  }
  if (tab.saved) {
    storeNow(contents);
    // The link in the address no longer describes the screen.
    if (location.hash && location.hash === tab.fragment)
      window.history.replaceState(null, "", location.pathname + location.search);
  }
  try {
    sessionStorage.setItem(TAB_KEY, pack({ ...tab, ...contents }).readable());
  } catch {
    // Only the autosave store has room for this work, so a reload must find it there.
    tab = { ...tab, saved: tab.saved ?? Date.now() };
    storeNow(contents);
    quietly(() => sessionStorage.removeItem(TAB_KEY));
    quietly(() => sessionStorage.setItem(TAB_KEY, JSON.stringify(tab)));
  }
}

const saveIfDue = () => timer !== undefined && save();

interface Contents {
  work: Work;
  aside?: Aside;
}

function show({ work, aside }: Contents, next: Tab): void {
  showWork(work, aside);
  useSession.setState({ caption: undefined });
  const contents = { work: currentWork(), aside: currentAside() };
  tab = next;
  unchanged = substanceOf(contents.work);
  latest = next.autosave ? { contents, data: pack(contents).data.map(({ key }) => key) } : { data: [] };
  useSaved.setState({ where: next.saved ? "browser" : "elsewhere", writing: false });
}

/** Returns what brings the present work back, in its own autosave and with its history. */
export function setAside(): () => void {
  saveIfDue();
  const [work, own, { where }] = [currentWork(), tab, useSaved.getState()];
  return () => {
    putAway();
    show({ work }, { ...own, fragment: location.hash });
    useSaved.setState({ where });
  };
}

function putAway(): void {
  saveIfDue();
  if (useSaved.getState().where === "nowhere")
    notify(`"${workTitle()}" could not be autosaved.`, { label: "Go back to it", run: setAside() });
}

/** Shows other work, after putting this work away. `unsaved` work exists nowhere else, so it is autosaved at once. */
export function openWork(work: Work, title: string, unsaved = false): void {
  putAway();
  show({ work: { ...work, view: withPins(work.view) } }, { title, fragment: location.hash });
  if (!unsaved) return;
  unchanged = undefined;
  save();
}

/** An edit to a scene that has nothing to do with this one. It can be undone, and this one keeps its autosave. */
export function replaceScene(scene: Scene, title = tab.title): RefusalData | undefined {
  saveIfDue();
  const refusal = edit(() => scene);
  if (!refusal) [tab, latest] = [{ title, fragment: tab.fragment }, { data: [] }];
  return refusal;
}

async function contentsOf(text: string): Promise<Contents> {
  const { work, aside } = await fetched<{ work: unknown; aside: unknown }>(text);
  return { work: loadWork(work), aside: asideSchema.parse(aside) };
}

/** Opens an autosave, which stays as it is. The first change starts another. */
export async function openAutosave({ title, text }: Autosave): Promise<void> {
  const contents = await contentsOf(text);
  putAway();
  show(contents, { title, fragment: location.hash });
  useSaved.setState({ where: "browser" });
}

/** Goes on with the newest autosave whose lesson passes a test, and says whether there is one. */
export async function resumeWhere(test: (work: Work) => boolean): Promise<boolean> {
  saveIfDue();
  // Validating every autosave, and fetching its data, would hold up each link to a lesson.
  for (const { id, title, saved, text } of (await autosaves()).filter(({ text }) => text.includes('"lesson":{'))) {
    const contents = await contentsOf(text).catch(() => undefined);
    if (!contents || !test(contents.work)) continue;
    putAway();
    show(contents, { title, fragment: location.hash, autosave: id, saved });
    return true;
  }
  return false;
}

function storedTab(): (Tab & { text: string; work?: unknown }) | undefined {
  const text = quietly(() => sessionStorage.getItem(TAB_KEY));
  return text ? quietly(() => ({ ...JSON.parse(text), text })) : undefined;
}

const arrival = () => (performance.getEntriesByType("navigation") as PerformanceNavigationTiming[])[0]?.type;

/** Whether the address holds a link that is being followed, rather than one that was there before a reload. */
export function followsLink(): boolean {
  return location.hash !== "" && (arrival() === "navigate" || location.hash !== storedTab()?.fragment);
}

/** Brings back what this tab showed before a reload. */
export async function restoreTab(): Promise<boolean> {
  const stored = storedTab();
  if (!stored) return false;
  const { title, fragment, autosave, saved } = stored;
  const text = stored.work ? stored.text : (await autosaves()).find(({ id }) => id === autosave)?.text;
  const contents = text && (await contentsOf(text).catch(() => undefined));
  if (!contents) return false;
  // A duplicated tab inherits all this too, and must leave the original's autosave alone.
  const goesOn = arrival() === "reload" || !autosave;
  show(contents, goesOn ? { title, fragment, saved, autosave } : { title, fragment });
  if (autosave) useSaved.setState({ where: "browser" });
  // The write that the tab began as it went may not have ended.
  latest.contents = undefined;
  return true;
}

/** Opens the newest autosave. One that cannot be read stays in the autosave store. */
export async function restoreNewest(): Promise<boolean> {
  const [newest] = await autosaves();
  if (!newest) return false;
  try {
    await openAutosave(newest);
    return true;
  } catch (error) {
    notify(`Your last work could not be opened, and is kept under Recent work. ${(error as Error).message}`);
    return false;
  }
}

/** To be called when all of the work has been saved as a file. */
export function noteSavedAsFile(): void {
  saveIfDue();
  useSaved.setState({ where: "elsewhere" });
}

function saveAfter(delay: number): void {
  if (timer !== undefined && delay > 0) return;
  clearTimeout(timer);
  // A drag may yet be cancelled, so it is saved when it ends.
  timer = setTimeout(() => useGesture.getState().dragging || save(), delay);
}

export function startAutosaving(): void {
  for (const store of [useScene, useLesson, useGesture]) store.subscribe(() => saveAfter(0));
  useView.subscribe(() => saveAfter(VIEW_DELAY_MS));
  addEventListener("pagehide", saveIfDue);
  document.addEventListener("visibilitychange", saveIfDue);
  addEventListener("beforeunload", (event) => {
    saveIfDue();
    const { where, writing } = useSaved.getState();
    if (writing || where === "nowhere") event.preventDefault();
  });
  saveAfter(VIEW_DELAY_MS);
}
