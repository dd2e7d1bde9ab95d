// Packs work into the fragment of a link, and unpacks it.
import { Refusal } from "../scene/refusal";
import { parseJson } from "./json";
import { checkDocumentSize } from "./text";
import { newerFormat, WORK_FORMAT } from "./work";

/** `v1=` and then the work's JSON, deflated with a checksum, in URL-safe base64. */
export async function packWork(work: object): Promise<string> {
  const json = new Blob([JSON.stringify(work)]);
  checkDocumentSize(json.size);
  const bytes = new Uint8Array(
    await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer(),
  );
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `v${WORK_FORMAT}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export const isPacked = (fragment: string): boolean => /^v\d+(=|%3D|$)/i.test(fragment);

/** Deflate expands at most about a thousandfold, so small bites keep a hostile link from unpacking far past the limit. */
const BITE = 1024;

async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  let start = 0;
  const bites = new ReadableStream<BufferSource>({
    pull(controller) {
      if (start < bytes.length) controller.enqueue(bytes.slice(start, start + BITE));
      else controller.close();
      start += BITE;
    },
  });
  const reader = bites.pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  try {
    for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
      size += next.value.length;
      checkDocumentSize(size);
      parts.push(next.value);
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
  return new Blob(parts).text();
}

/** The JSON in a link, before it is validated. */
export async function unpackDocument(fragment: string): Promise<unknown> {
  checkDocumentSize(fragment.length);
  // Mail programs wrap long links and let a sentence's punctuation cling to them.
  const [, format, body = ""] = /^v(\d+)(?:=|%3D)([\w-]*)/i.exec(fragment.replace(/\s|%0A|%0D|%20/gi, "")) ?? [];
  if (Number(format) > WORK_FORMAT) throw newerFormat(Number(format));
  try {
    return parseJson(
      await inflate(Uint8Array.from(atob(body.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0))),
    );
  } catch (error) {
    if (error instanceof Refusal && body) throw error;
    throw new Refusal("The link is cut short or damaged. Ask for it again, or for the file.");
  }
}
