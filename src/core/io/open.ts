// Opens a saved file or an exported figure.
import { Refusal } from "../scene/refusal";
import { isPng, pngTag, svgTag } from "./figure-tag";
import { parseJson } from "./json";
import { unpackDocument } from "./link";
import { checkDocumentSize, decodeText, LARGEST_DOCUMENT } from "./text";
import { loadWork, type Work } from "./work";

/** How much of a file is worth reading. A figure's tag comes before its pixels, however many those are. */
export const BYTES_TO_READ = LARGEST_DOCUMENT + 1;

/** Whether a file is for `readWork`, and is not somebody's data. */
export const looksLikeWork = (bytes: Uint8Array): boolean =>
  isPng(bytes)
    ? pngTag(bytes) !== undefined
    : /^\s*(\{|\/[/*][\s\S]*?\{|<(\?xml[\s\S]*<svg|svg|!--))/.test(decodeText(bytes.subarray(0, 4096)));

/** The JSON in a file or in an exported figure, before it is validated. */
export async function readDocument(bytes: Uint8Array): Promise<unknown> {
  const text = isPng(bytes) ? undefined : decodeText(bytes);
  if (text === undefined || /^\s*<(\?xml|svg|!--)/.test(text)) {
    const tag = text === undefined ? pngTag(bytes) : svgTag(text);
    if (!tag)
      throw new Refusal(
        "This picture carries no scene. Only figures exported from Mesoscope do, and editing one may remove it.",
      );
    return unpackDocument(tag);
  }
  checkDocumentSize(bytes.length);
  return parseJson(text);
}

/** Opens a scene, a lesson, a student's answers, or a figure that Mesoscope exported. */
export const readWork = async (bytes: Uint8Array): Promise<Work> => loadWork(await readDocument(bytes));
