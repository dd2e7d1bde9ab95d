// Autosaves in the browser's storage, one key each, so that tabs never write over each other.
import { parseJson } from "../core/io/json";
import { loadWork, type Work } from "../core/io/work";

const PREFIX = "mesoscope.work.";

export interface Shelved {
  id: string;
  title: string;
  /** Milliseconds since 1970. */
  saved: number;
  /** Not yet validated. */
  work: unknown;
}

/** Storage can be forbidden outright, as it is to some embedded pages. Reading then finds nothing. */
export function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function shelved(id: string): Shelved | undefined {
  const stored = quietly(() => parseJson(localStorage.getItem(PREFIX + id) ?? "") as Partial<Shelved>);
  return stored ? { id, title: String(stored.title), saved: Number(stored.saved) || 0, work: stored.work } : undefined;
}

/** Newest first. */
export function shelf(): Shelved[] {
  const ids = (quietly(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => key.slice(PREFIX.length));
  return ids.flatMap((id) => shelved(id) ?? []).sort((a, b) => b.saved - a.saved);
}

export const workOf = ({ work }: Pick<Shelved, "work">): Work => loadWork(work);

/** Throws if the storage is full or forbidden. */
export function shelve({ id, ...stored }: Shelved): void {
  localStorage.setItem(PREFIX + id, JSON.stringify(stored));
}

export const discard = (id: string) => localStorage.removeItem(PREFIX + id);
