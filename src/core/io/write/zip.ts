import { zipSync } from "fflate";

/** A zip archive. With entries named NAME.npy it is NumPy's .npz. Equal files give equal bytes. */
export function writeZip(files: Record<string, Uint8Array>): Uint8Array<ArrayBuffer> {
  // Zip stores local time, so a local date is the same in every time zone.
  return zipSync(files, { level: 1, mtime: new Date(2000, 0, 1, 12) });
}
