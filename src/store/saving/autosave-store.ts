// The autosaves of every tab. They live in IndexedDB, which has room for imported data but may not finish a write
// when a tab closes. So each is first put in localStorage, which writes at once, and stays there until the database
// has it. Release 0.1 kept its autosaves in localStorage under the same keys, and they are read like any others.
//
// An autosave never changes: each save is a new one, which names the one that it replaces. So two tabs that go on
// from the same autosave cannot write over each other.

import { createStore, delMany, getMany, keys, setMany, type UseStore } from "idb-keyval";
import { same } from "../../core/scene/same";
import { quietly } from "../helpers";

// Imported data run to megabytes and never change, while the scene around them changes all the time. So an autosave
// only names them, and they are stored once, apart.

export interface Datum {
  key: string;
  value: object;
  /** It is in the database, so its name is enough. */
  stored: boolean;
}

/** Data that the work in hand does not use are recognised for a while yet, as an undo or an old sweep may bring them back. */
const SPARE = 3;

let known: Datum[] = [];

export const newKey = (): string => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;

/** An imported mesh is a scene's `data`. A grid's or an image's numbers are its `values`, or `valuesY`. */
const isData = (name: string, value: unknown): value is object =>
  /^(data$|values)/.test(name) && typeof value === "object" && value !== null;

function remember(datum: Datum): Datum {
  known = [datum, ...known.filter(({ key }) => key !== datum.key)];
  return datum;
}

export interface Packed {
  /** JSON in which all data are named. */
  named: string;
  /** JSON that can be read now, since it spells out the data that are not stored yet. */
  readable(): string;
  data: Datum[];
}

export function pack(record: object): Packed {
  const used = new Set<Datum>();
  const textWith = (isNamed: (datum: Datum) => boolean) =>
    JSON.stringify(record, (name, value) => {
      if (!isData(name, value)) return value;
      const datum =
        known.find((other) => same(other.value, value)) ?? remember({ key: newKey(), value, stored: false });
      used.add(datum);
      return isNamed(datum) ? { heldAs: datum.key } : value;
    });
  const named = textWith(() => true);
  const data = [...used];
  known = [...data, ...known.filter((datum) => !used.has(datum)).slice(0, SPARE)];
  return {
    named,
    data,
    readable: () => (data.every(({ stored }) => stored) ? named : textWith(({ stored }) => stored)),
  };
}

/** Quotes inside JSON strings are escaped, so nobody's text can pass for a name. */
export const namesIn = (text: string): string[] => [
  ...new Set(Array.from(text.matchAll(/\{"heldAs":"([\w-]+)"\}/g), ([, key]) => key)),
];

export const unpack = <T>(text: string, data: Map<string, object>): T =>
  JSON.parse(text, data.size ? (_, value) => data.get(value?.heldAs) ?? value : undefined);

const [WORK, DATA] = ["mesoscope.work.", "mesoscope.data."];

export interface Autosave {
  id: string;
  title: string;
  /** Milliseconds since 1970. */
  saved: number;
  replaces?: string;
  /** The JSON of all this and of the work, not yet validated. */
  text: string;
}

let store: UseStore | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** This tab's uses of the database take turns, so that a list or a deletion sees the writes before it. */
function inTurn<T>(use: (database: UseStore) => Promise<T>): Promise<T> {
  const done = queue.then(() => {
    store ??= createStore("mesoscope", "autosaves");
    return use(store);
  });
  queue = done.catch(() => undefined);
  return done;
}

type Entry = [key: string, text: string];

const journal = (): Entry[] =>
  quietly(() => Object.entries<string>(localStorage).filter(([key]) => key.startsWith(WORK))) ?? [];

const dropFromJournal = (key: string) => quietly(() => localStorage.removeItem(key));

async function entriesIn(database: UseStore): Promise<Entry[]> {
  const names = (await keys<string>(database)).filter((key) => key.startsWith(WORK));
  const texts = await getMany<string | undefined>(names, database);
  return names.flatMap((key, k): Entry[] => (texts[k] ? [[key, texts[k]]] : []));
}

function autosaveOf([key, text]: Entry): Autosave[] {
  const { title, saved, replaces } = quietly(() => JSON.parse(text)) ?? {};
  return title === undefined
    ? []
    : [{ id: key.slice(WORK.length), title: String(title), saved: Number(saved) || 0, replaces, text }];
}

async function remove(ids: string[]): Promise<void> {
  const doomed = ids.map((id) => WORK + id);
  for (const key of doomed) dropFromJournal(key);
  if (doomed.length) await inTurn((database) => delMany(doomed, database)).catch(() => undefined);
}

/** Newest first. */
export async function autosaves(): Promise<Autosave[]> {
  // Read before the database, because an autosave that another tab is writing moves from here to there.
  const early = journal();
  const all = [...new Map([...early, ...(await inTurn(entriesIn).catch(() => []))])].flatMap(autosaveOf);
  // A tab that closed in the middle of a save has left its previous autosave behind.
  const replaced = new Set(all.map(({ replaces }) => replaces));
  await remove(all.map(({ id }) => id).filter((id) => replaced.has(id)));
  return all.filter(({ id }) => !replaced.has(id)).sort((a, b) => b.saved - a.saved);
}

/** Parses packed JSON, with the data that it names. */
export async function fetched<T>(text: string): Promise<T> {
  const names = namesIn(text);
  const values = names.length
    ? await inTurn((database) =>
        getMany(
          names.map((key) => DATA + key),
          database,
        ),
      )
    : [];
  if (values.includes(undefined)) throw new Error("Its imported data are no longer in this browser.");
  return unpack(text, new Map(names.map((key, k) => [key, remember({ key, value: values[k], stored: true }).value])));
}

/** Makes room in localStorage. */
async function emptyJournal(database: UseStore): Promise<void> {
  const entries = journal();
  await setMany(entries, database);
  for (const [key, text] of entries) if (quietly(() => localStorage.getItem(key)) === text) dropFromJournal(key);
}

/** `safe` says whether the autosave would outlive the tab right now, and `written` whether it does in the end. */
export function storeAutosave(
  id: string,
  packed: Packed,
  replaces?: string,
): { safe: boolean; written: Promise<boolean> } {
  const key = WORK + id;
  const safe = quietly(() => localStorage.setItem(key, packed.readable()) ?? true) ?? false;
  const stored = inTurn(async (database) => {
    // Another tab may have deleted the last autosave that used these data, and the data with it.
    const present = packed.data.length ? await keys(database) : [];
    const missing = packed.data.filter((datum) => !present.includes(DATA + datum.key));
    await setMany(
      [...missing.map((datum): [string, unknown] => [DATA + datum.key, datum.value]), [key, packed.named]],
      database,
    );
    for (const datum of packed.data) datum.stored = true;
    dropFromJournal(key);
    if (!safe) await emptyJournal(database).catch(() => undefined);
    return true;
  });
  const written = stored
    .catch(() => safe)
    .then((kept) => {
      if (kept && replaces) void remove([replaces]);
      return kept;
    });
  return { safe, written };
}

/** Deletes an autosave, and the imported data that no other one uses. */
export async function discard(id: string): Promise<void> {
  await remove([id]);
  await inTurn(async (database) => {
    const data = (await keys<string>(database)).filter((key) => key.startsWith(DATA));
    const used = [...journal(), ...(await entriesIn(database))].flatMap(([, text]) => namesIn(text));
    await delMany(
      data.filter((key) => !used.includes(key.slice(DATA.length))),
      database,
    );
  }).catch(() => undefined);
}
