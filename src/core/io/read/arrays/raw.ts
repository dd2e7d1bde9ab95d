// Values with no header.
import type { DataFile } from "../data";
import { MissingLayout, type Source } from "../source";

export function readRaw(_source: Source): DataFile {
  throw new MissingLayout(
    "This is a binary file of no known format. Raw values do not give their type or size. Save the array as .npy, .mat or text.",
  );
}
