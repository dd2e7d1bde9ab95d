import { existsSync, readdirSync, readFileSync } from "node:fs";
import { readData } from "../../../../src/core/io/read/index";

/** A folder of fixtures, whose files may name each other. */
export function folderOf(name) {
  const url = (file = "") => new URL(`../../../fixtures/${name}/${file}`, import.meta.url);
  const bytes = (file) => new Uint8Array(readFileSync(url(file)));
  const folder = async (file) => (existsSync(url(encodeURIComponent(file))) ? bytes(file) : undefined);
  return {
    bytes,
    names: (pattern) => readdirSync(url()).filter((file) => pattern.test(file)),
    /** Takes a fixture's name, or bytes that stand in the folder. */
    open: (file) => readData(typeof file === "string" ? bytes(file) : file, { folder }),
    edited: (file, from, to) => Buffer.from(Buffer.from(bytes(file)).toString("latin1").replace(from, to), "latin1"),
  };
}
