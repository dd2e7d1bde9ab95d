// Imported data run to megabytes and never change, while the scene around them changes all the time. So an autosave
// only names them, and they are stored once, apart.
import { same } from "../../core/scene/same";

export interface Held {
  key: string;
  value: object;
  /** It is in the database, so its name is enough. */
  stored: boolean;
}

/** Data that the work in hand does not use are recognised for a while yet, as an undo or an old sweep may bring them back. */
const SPARE = 3;

let known: Held[] = [];

export const newKey = (): string => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;

/** An imported mesh is a scene's `data`. A grid's or an image's numbers are its `values`, or `valuesY`. */
const isData = (name: string, value: unknown): value is object =>
  /^(data$|values)/.test(name) && typeof value === "object" && value !== null;

export function remember(held: Held): Held {
  known = [held, ...known.filter(({ key }) => key !== held.key)];
  return held;
}

export interface Packed {
  /** JSON in which all data are named. */
  named: string;
  /** JSON that can be read now, since it spells out the data that are not stored yet. */
  readable(): string;
  data: Held[];
}

export function pack(record: object): Packed {
  const used = new Set<Held>();
  const textWith = (isNamed: (held: Held) => boolean) =>
    JSON.stringify(record, (name, value) => {
      if (!isData(name, value)) return value;
      const held = known.find((other) => same(other.value, value)) ?? remember({ key: newKey(), value, stored: false });
      used.add(held);
      return isNamed(held) ? { heldAs: held.key } : value;
    });
  const named = textWith(() => true);
  const data = [...used];
  known = [...data, ...known.filter((held) => !used.has(held)).slice(0, SPARE)];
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
