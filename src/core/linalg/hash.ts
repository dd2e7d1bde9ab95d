import { withWorkspace } from "./workspace";

type Hashable = string | number | Float64Array | Int32Array | Uint8Array;

const encoder = new TextEncoder();

/** A 64-bit content key. Not for secrets. Sweep files store these, so the function must never change. */
export function hashOf(...parts: Hashable[]): string {
  return withWorkspace((space) => {
    const state = space.zeros(1);
    for (const part of parts) {
      const bytes =
        typeof part === "object"
          ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
          : encoder.encode(String(part));
      const address = space.allocate(bytes.length / 8 + 1);
      new Uint8Array(space.doubles.buffer, address).set(bytes);
      space.kernels.absorb(bytes.length, address, state);
      space.top = address;
    }
    const [low, high] = new Uint32Array(space.doubles.buffer, state, 2);
    return `${high.toString(36)}.${low.toString(36)}`;
  });
}
