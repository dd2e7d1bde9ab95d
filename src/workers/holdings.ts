// A helper keeps what it has been sent and what it has made, so each such value crosses to it only once. After that
// its digest stands for it. The coordinator keeps a ledger of each helper's holdings, and says when to drop them.
import { buffersOf } from "../core/runtime/cache";
import { identify, identifyParts, knownDigest, rootOf } from "../core/runtime/digest";

/** A value by its digest. The value itself comes along the first time. */
interface Held {
  heldAs: string;
  value?: unknown;
}

/** The inputs of a batch, and the keys under which to keep its outputs. */
export interface Parcel {
  /** Whether to drop all earlier holdings first. */
  afresh: boolean;
  inputs: unknown[];
  keys: string[];
}

/** A copy of a list or a record with each member changed. Anything else, and a list of numbers, stays as it is. */
function withMembers(value: object, change: (member: unknown) => unknown): unknown {
  if (Array.isArray(value)) return typeof value[0] === "number" ? value : value.map(change);
  if (ArrayBuffer.isView(value) || value instanceof Map || value instanceof Set) return value;
  const copy: Record<string, unknown> = {};
  for (const name in value) copy[name] = change(value[name as keyof object]);
  return copy;
}

/** What the records around one value are taken to cost. */
const OVERHEAD = 200;

/** What the coordinator knows of one helper's holdings. */
export class Ledger {
  /** The digests of the values that it was sent, and the keys of the outputs that it made, whose parts it has too. */
  private held = { sent: new Set<string>(), made: new Set<string>() };
  private bytes = 0;

  constructor(private readonly budget: number) {}

  /** `arrived` is to be called with the batch's outputs. */
  pack(inputs: unknown[], keys: string[]): { parcel: Parcel; arrived(outputs: unknown[]): void } {
    const afresh = this.bytes > this.budget;
    if (afresh) [this.held, this.bytes] = [{ sent: new Set(), made: new Set() }, 0];
    const { sent, made } = this.held;
    const packed = (value: unknown): unknown => {
      if (typeof value !== "object" || value === null) return value;
      const heldAs = knownDigest(value);
      if (heldAs === undefined) return withMembers(value, packed);
      if (sent.has(heldAs) || made.has(rootOf(heldAs))) return { heldAs };
      sent.add(heldAs);
      this.bytes += OVERHEAD;
      return { heldAs, value: withMembers(value, packed) };
    };
    const parcel = { afresh, keys, inputs: inputs.map((input) => withMembers(input as object, packed)) };
    this.count(parcel);
    const arrived = (outputs: unknown[]) => {
      // If the holdings were dropped meanwhile, these keys go into the old ledger and are forgotten with it.
      for (const key of keys) made.add(key);
      this.count(outputs);
    };
    return { parcel, arrived };
  }

  /** After a batch has failed, its parcel may not have been opened. The next one then starts afresh. */
  doubt(): void {
    this.bytes = Infinity;
  }

  private count(value: unknown): void {
    for (const buffer of buffersOf(value)) this.bytes += OVERHEAD + buffer.byteLength;
  }
}

/** A helper's holdings. */
export class Holdings {
  private readonly values = new Map<string, unknown>();

  /** Parcels must be opened in the order in which they were packed. */
  open({ afresh, inputs }: Parcel): unknown[] {
    if (afresh) this.values.clear();
    return inputs.map(this.unpacked);
  }

  keep(keys: string[], outputs: unknown[]): void {
    for (const [k, key] of keys.entries()) {
      identifyParts(outputs[k], key);
      this.values.set(key, outputs[k]);
    }
  }

  private readonly unpacked = (packed: unknown): unknown => {
    if (typeof packed !== "object" || packed === null) return packed;
    const { heldAs, value } = packed as Partial<Held>;
    if (heldAs === undefined) return withMembers(packed, this.unpacked);
    if (value === undefined) return this.values.get(heldAs) ?? this.partOfOutput(heldAs);
    const whole = withMembers(value as object, this.unpacked);
    // The task may digest it too, for a memo of its own.
    identify(whole, heldAs);
    this.values.set(heldAs, whole);
    return whole;
  };

  private partOfOutput(digest: string): unknown {
    const [root, ...path] = digest.split("/");
    return path.reduce((part, name) => (part as Record<string, unknown>)[name], this.values.get(root));
  }
}
