/** Remembers the last few results that depend on a shape alone, such as numberings and symbolic factorisations. */
export class Recent<T> {
  private readonly known = new Map<string, { value: T; size: number }>();
  private size = 0;

  /** `capacity` and each entry's `size` count unknowns. */
  constructor(private readonly capacity: number) {}

  get(key: string, size: number, build: () => T): T {
    const entry = this.known.get(key) ?? { value: build(), size: size + 100 };
    if (!this.known.delete(key)) this.size += entry.size;
    this.known.set(key, entry);
    if (this.size <= this.capacity) return entry.value;
    for (const [oldest, { size: freed }] of this.known) {
      if (this.size <= this.capacity) break;
      this.known.delete(oldest);
      this.size -= freed;
    }
    return entry.value;
  }
}

/** A function that computes its result once for each object, and keeps it as long as the object lives. */
export function perObject<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

/** Remembers one result for each owner, until it is asked for with another key or the owner is gone. */
export function latestPerObject<Value>(): (owner: object, key: string, compute: () => Value) => Value {
  const known = new WeakMap<object, { key: string; value: Value }>();
  return (owner, key, compute) => {
    const last = known.get(owner);
    if (last?.key === key) return last.value;
    const value = compute();
    known.set(owner, { key, value });
    return value;
  };
}
