/** The buffers of each value that has been cached. A model is a part of many later values, and is searched only once. */
const searched = new WeakMap<object, ArrayBuffer[]>();

/** The array buffers reachable from a value. */
export function buffersOf(root: unknown): Set<ArrayBuffer> {
  const buffers = new Set<ArrayBuffer>();
  const seen = new Set<unknown>();
  const visit = (value: unknown) => {
    if (typeof value !== "object" || value === null) return;
    if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
    else if (!seen.has(value)) {
      seen.add(value);
      const known = searched.get(value);
      if (known) for (const buffer of known) buffers.add(buffer);
      else if (!Array.isArray(value)) for (const key in value) visit(value[key as keyof typeof value]);
      else if (typeof value[0] !== "number") for (const item of value) visit(item);
    }
  };
  visit(root);
  return buffers;
}

/** What the records around one buffer are taken to cost. */
const OVERHEAD = 256;

/** A cache that forgets what was used longest ago once its budget is passed. A shared buffer counts once. */
export class Cache {
  bytes = 0;
  private readonly entries = new Map<string, { value: unknown; buffers: ArrayBuffer[] }>();
  private readonly holders = new Map<ArrayBuffer, number>();

  constructor(public budget: number) {}

  get(key: string): unknown {
    const entry = this.entries.get(key);
    if (entry) {
      this.entries.delete(key);
      this.entries.set(key, entry);
    }
    return entry?.value;
  }

  set(key: string, value: unknown): void {
    this.remove(key);
    const buffers = [...buffersOf(value)];
    if (buffers.length > 100) searched.set(value as object, buffers);
    this.entries.set(key, { value, buffers });
    this.count(buffers, 1);
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.budget) break;
      this.remove(oldest);
    }
  }

  private remove(key: string): void {
    const entry = this.entries.get(key);
    if (entry) this.count(entry.buffers, -1);
    this.entries.delete(key);
  }

  private count(buffers: ArrayBuffer[], change: 1 | -1): void {
    this.bytes += change * OVERHEAD * (buffers.length + 1);
    for (const buffer of buffers) {
      const before = this.holders.get(buffer) ?? 0;
      if (before + change) this.holders.set(buffer, before + change);
      else this.holders.delete(buffer);
      if (before === 0 || before + change === 0) this.bytes += change * buffer.byteLength;
    }
  }
}
