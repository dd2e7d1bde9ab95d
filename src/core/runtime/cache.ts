import type { Bill } from "./stopwatch";

/** An array buffer, or a large cached value that stands for all of its own. */
type Part = ArrayBuffer | Part[];

/** The parts of each large value that has been cached. A model lies within many later values, and is searched only once. */
const searched = new WeakMap<object, Part[]>();

function partsOf(root: unknown): Set<Part> {
  const parts = new Set<Part>();
  const seen = new Set<unknown>();
  const visit = (value: unknown) => {
    if (typeof value !== "object" || value === null) return;
    if (ArrayBuffer.isView(value)) parts.add(value.buffer as ArrayBuffer);
    else if (!(Array.isArray(value) && typeof value[0] === "number") && !seen.has(value)) {
      seen.add(value);
      const known = searched.get(value);
      if (known) parts.add(known);
      else if (Array.isArray(value)) for (let k = 0; k < value.length; k++) visit(value[k]);
      else for (const key in value) visit(value[key as keyof typeof value]);
    }
  };
  visit(root);
  return parts;
}

/** The array buffers reachable from a value. */
export function buffersOf(root: unknown): Set<ArrayBuffer> {
  const parts = partsOf(root);
  // A set's loop also meets what is added on the way.
  for (const part of parts) if (Array.isArray(part)) for (const own of part) parts.add(own);
  return new Set([...parts].filter((part) => !Array.isArray(part)) as ArrayBuffer[]);
}

/** What the records around one buffer are taken to cost. */
const OVERHEAD = 256;

/** A cache that forgets what was used longest ago once its budget is passed. A shared buffer counts once. */
export class Cache {
  bytes = 0;
  private readonly entries = new Map<string, { value: unknown; parts: Part[]; bill?: Bill }>();
  private readonly holders = new Map<Part, number>();

  constructor(public budget: number) {}

  /** `pay` is given the bill for making the value, if the value is there. */
  get(key: string, pay?: (bill: Bill) => void): unknown {
    const entry = this.entries.get(key);
    if (entry) {
      this.entries.delete(key);
      this.entries.set(key, entry);
      if (entry.bill && entry.value !== undefined) pay?.(entry.bill);
    }
    return entry?.value;
  }

  set(key: string, value: unknown, bill?: Bill): void {
    this.remove(key);
    const parts = [...partsOf(value)];
    if (parts.length > 100) searched.set(value as object, parts);
    this.entries.set(key, { value, parts, bill });
    this.count(parts, 1);
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.budget) break;
      this.remove(oldest);
    }
  }

  private remove(key: string): void {
    const entry = this.entries.get(key);
    if (entry) this.count(entry.parts, -1);
    this.entries.delete(key);
  }

  private count(part: Part, change: 1 | -1): void {
    const before = this.holders.get(part) ?? 0;
    if (before + change) this.holders.set(part, before + change);
    else this.holders.delete(part);
    if (before > 0 && before + change > 0) return;
    if (!Array.isArray(part)) this.bytes += change * part.byteLength;
    else {
      this.bytes += change * OVERHEAD * (part.length + 1);
      for (const own of part) this.count(own, change);
    }
  }
}
