import { type Workspace, withWorkspace } from "./workspace";

type Hashable = string | number | Float64Array | Int32Array | Uint8Array;

/** A 64-bit hash, which is not cryptographic. Sweep files store these, so the function must never change. */
export function hashOf(...parts: Hashable[]): string {
  return withWorkspace((space) => {
    const state = space.zeros(1);
    for (const part of parts) {
      const [address, length] =
        typeof part === "object" ? [putArray(space, part), part.byteLength] : space.putText(String(part));
      space.kernels.absorb(length, address, state);
      space.top = address;
    }
    const halves = space.takeInts(state, 2);
    return `${(halves[1] >>> 0).toString(36)}.${(halves[0] >>> 0).toString(36)}`;
  });
}

function putArray(space: Workspace, values: Float64Array | Int32Array | Uint8Array): number {
  const address =
    values instanceof Float64Array
      ? space.put(values)
      : values instanceof Int32Array
        ? space.putInts(values)
        : space.putBytes(values);
  // The kernel writes eight bytes past the data.
  space.allocate(1);
  return address;
}
