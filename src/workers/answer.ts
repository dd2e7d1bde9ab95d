import { Refusal, type RefusalData } from "../core/scene/refusal";

/** How a piece of work ended, as plain data: an Error would lose its fields between threads. */
export type Answer<T> =
  | { status: "done"; value: T }
  | { status: "refused"; refusal: RefusalData }
  | { status: "cancelled" }
  /** A worker died or ran out of memory. It has been replaced, so the work may be tried again. */
  | { status: "lost"; message: string }
  | { status: "failed"; message: string };

export class WorkerLost extends Error {
  override name = "WorkerLost";
}

/** Both a WebAssembly heap that cannot grow and a typed array that cannot be allocated throw this. */
export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof Error && error.name === "RangeError" && /memory|alloc/i.test(error.message);

export function answerFor(error: unknown): Answer<never> {
  if (error instanceof Refusal)
    return { status: "refused", refusal: { message: error.message, path: error.path, place: error.place } };
  if (error instanceof WorkerLost) return { status: "lost", message: error.message };
  if (isOutOfMemory(error)) return { status: "lost", message: "A worker ran out of memory." };
  if (error instanceof Error && error.name === "AbortError") return { status: "cancelled" };
  return { status: "failed", message: error instanceof Error ? error.message : String(error) };
}
