// The autosaves of every tab. They live in IndexedDB, which has room for imported data but may not finish a write
// when a tab closes. So each is first put in localStorage, which writes at once, and stays there until the database
// has it. Release 0.1 kept its autosaves in localStorage under the same keys, and they are read like any others.
//
// An autosave never changes: each save is a new one, which names the one that it replaces. So two tabs that go on
// from the same autosave cannot write over each other.
import { createStore, delMany, getMany, keys, setMany, type UseStore } from "idb-keyval";
import { namesIn, type Packed, remember, unpack } from "./stored-data";

const [WORK, DATA] = ["mesoscope.work.", "mesoscope.data."];

export interface Shelved {
  id: string;
  title: string;
  /** Milliseconds since 1970. */
  saved: number;
  replaces?: string;
  /** The JSON of all this and of the work, not yet validated. */
  text: string;
}

/** Storage can be forbidden outright, as it is to some embedded pages. Reading then finds nothing. */
export function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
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

function shelvedOf([key, text]: Entry): Shelved[] {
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
export async function shelf(): Promise<Shelved[]> {
  // Read before the database, because an autosave that another tab is writing moves from here to there.
  const early = journal();
  const all = [...new Map([...early, ...(await inTurn(entriesIn).catch(() => []))])].flatMap(shelvedOf);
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
export function shelve(id: string, packed: Packed, replaces?: string): { safe: boolean; written: Promise<boolean> } {
  const key = WORK + id;
  const safe = quietly(() => localStorage.setItem(key, packed.readable()) ?? true) ?? false;
  const stored = inTurn(async (database) => {
    // Another tab may have deleted the last autosave that used these data, and the data with it.
    const present = packed.data.length ? await keys(database) : [];
    const missing = packed.data.filter((held) => !present.includes(DATA + held.key));
    await setMany(
      [...missing.map((held): [string, unknown] => [DATA + held.key, held.value]), [key, packed.named]],
      database,
    );
    for (const held of packed.data) held.stored = true;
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
