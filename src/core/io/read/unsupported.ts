// Files that are recognised but not read, each with a way forward.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { latin1 } from "./bytes";

const ARRAY = "Save the array as .npy, .mat or text.";
const PICTURE = "Save it as PNG or TIFF.";
const UNPACK = "Unpack it first.";

/** The first bytes in hexadecimal, what they mark, and what to do. */
const SIGNATURES: [RegExp, string, string][] = [
  [/^89484446/, "an HDF5 or NetCDF-4 file", ARRAY],
  [/^4344460[125]/, "a NetCDF file", ARRAY],
  [/^1f8b/, "a gzip archive", UNPACK],
  [/^425a683.3141/, "a bzip2 archive", UNPACK],
  [/^fd377a585a/, "an xz archive", UNPACK],
  [/^28b52ffd/, "a Zstandard archive", UNPACK],
  [/^377abcaf/, "a 7-Zip archive", UNPACK],
  [/^526172211a/, "a RAR archive", UNPACK],
  [/^255044462d/, "a PDF document", `Take out the picture. ${PICTURE}`],
  [/^474946383[79]61/, "a GIF image", PICTURE],
  [/^424d.{8}00000000/, "a BMP image", PICTURE],
  [/^52494646.{8}57454250/, "a WebP image", PICTURE],
  [/^000000..66747970/, "a HEIC or AVIF image, or a video", PICTURE],
  [/^0000000c6a502020/, "a JPEG 2000 image", PICTURE],
  [/^d0cf11e0/, "an Excel workbook or another Office file", "Save the sheet as CSV."],
  [/^800[2-5]/, "a Python pickle", "Save the array with numpy.save."],
  [/^50415231(15|00)/, "a Parquet file", "Save the table as CSV."],
  // Level 4 has no signature: a small type code, rows, columns, a flag for complex values and the name's length.
  [
    /^((00|0a|14|1e|28|32|01|02)000000.{16}0[01]000000[0-3].000000|000003e[89a].{16}0000000[01]000000[0-3].)[4-7]/,
    "a MATLAB version 4 file",
    "Save it again with save(file, '-v7').",
  ],
  [/^00000010.{24}(494e5445|5245414c|444f5542|43484152)/, "a binary Eclipse file", "Export keyword text (GRDECL)."],
];

const OPENINGS: [RegExp, string, string][] = [
  [/^# vtk DataFile|<VTKFile/i, "a VTK file", `${ARRAY} Save a mesh in Gmsh's format.`],
  [/<svg[\s>]/, "an SVG drawing", PICTURE],
  [/^<[?!a-z]/i, "an XML file or a web page", ARRAY],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the file that it stands for with git lfs pull."],
  [/^\{\\rtf/, "a rich text document", "Save it as plain text."],
  [/^(\{\s*["}]|\[\s*[-\d[{"\]])/, "JSON or a printed array", ARRAY],
  [/^P[1-6]\s+(#|\d+ \d+\s+(1|255|65535)\s)/, "a Netpbm image", PICTURE],
  [/^NRRD000/, "an NRRD image", PICTURE],
];

function refuseKnown(kinds: [RegExp, string, string][], start: string): void {
  const kind = kinds.find(([pattern]) => pattern.test(start));
  if (kind) throw new Refusal(`This is ${kind[1]}, which cannot be read as data. ${kind[2]}`);
}

export function refuseForeignBytes(bytes: Uint8Array): void {
  refuseKnown(SIGNATURES, Array.from(bytes.subarray(0, 32), (byte) => byte.toString(16).padStart(2, "0")).join(""));
  if (latin1(bytes.subarray(257, 263)) === "ustar\0") throw new Refusal(`This is a tar archive. ${UNPACK}`);
}

export function refuseForeignText(text: string): void {
  refuseKnown(OPENINGS, text.slice(0, 4096).trimStart());
}

/** Whether the file starts with control characters that no text has. */
export const isBinary = (bytes: Uint8Array): boolean =>
  [...decodeText(bytes.subarray(0, 4096))].some((each) => each < "\t" || (each > "\r" && each < "\x1a"));
