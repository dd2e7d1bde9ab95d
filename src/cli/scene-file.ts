// Writes a scene, with a companion file if its data are too large for it.
import { dirname, join, parse } from "node:path";
import { type Companion, storable } from "../core/io/companion";
import { LARGEST_DOCUMENT } from "../core/io/text";
import { Refusal } from "../core/scene/refusal";
import type { Scene } from "../core/study/scene/load";
import { isStream, print, replaceFiles } from "./output";
import { tell } from "./report";

export function writeScene(scene: Scene, out?: string): void {
  const { document, companion } = storable(scene, parse(out ?? "").name, 2);
  const text = `${JSON.stringify(document, null, 2)}\n`;
  if (companion) writeBoth(text, companion, out);
  else if (out) replaceFiles([[out, text]]);
  else print(text);
}

function writeBoth(text: string, companion: Companion, out?: string): void {
  const tooLarge = `The data are too large for a scene of ${LARGEST_DOCUMENT / 1e6} MB`;
  if (!out || isStream(out))
    throw new Refusal(`${tooLarge}, and need a file beside it. Name the scene's file with --out.`);
  const beside = join(dirname(out), companion.name);
  // The data come first, so that no scene is ever without them.
  replaceFiles([
    [beside, companion.bytes],
    [out, text],
  ]);
  tell([`${tooLarge}, and are kept in ${beside}. Keep the two files in one folder, and share them together.`]);
}
