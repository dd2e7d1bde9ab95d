// Files that are recognised but not read, each with a way forward.
import { Refusal } from "../../scene/refusal";
import { decodeText } from "../text";
import { latin1 } from "./bytes";
import { MissingLayout } from "./source";

const ARRAY = "Save the array as .npy, .mat or text.";
const PICTURE = "Save it as PNG or TIFF.";
const VOLUME = "Save it as TIFF, NRRD or MetaImage.";
const MESH = "Save the mesh in Gmsh's format or as VTK.";
const DECK = "Export the grid as Eclipse keyword text (GRDECL).";
const UNPACK = "Unpack it first.";

/** The first bytes in hexadecimal, what they mark, and what to do. */
const SIGNATURES: [RegExp, string, string][] = [
  [/^0e031301/, "an HDF4 file", ARRAY],
  [/^44534242|^44535242/, "a binary Surfer grid", "Save it as a Surfer 6 text grid."],
  [/^4f63746176652d312d/, "a binary Octave file", "Save it again with save -v7 or save -text."],
  [/^010000000[1-4]00000003000000(?!0{8})(.{8}|.{16})0[23]000000/, "a binary Medit mesh", MESH],
  [/^(5c010000|0000015c).{680}6e(69|2b)3100|^(1c020000|0000021c)6e(69|2b)3200/, "a NIfTI image", VOLUME],
  [/^.{256}4449434d/, "a DICOM image", VOLUME],
  [/^.{416}4d415020/, "an MRC volume", VOLUME],
  [/^5a4953524157/, "a Zeiss CZI image", VOLUME],
  [/^dacebe0a/, "a Nikon ND2 image", VOLUME],
  [/^53494d504c4520203d/, "a FITS image", ARRAY],
  [/^(c3|43)(40f1|20?31|f0f1|3031)(40|20).{152}(c3|43)(40f2|2032|f0f2|3032)/, "a SEG-Y file", ARRAY],
  [/^0000270a0{40}/, "a shapefile", "Make a raster of it, and save that as GeoTIFF."],
  [/^53514c69746520666f726d6174/, "an SQLite database or a GeoPackage", "Save the table as CSV."],
  [/^4152524f5731/, "an Arrow or Feather file", "Save the table as CSV."],
  [/^52445[8a][23]0a|^580a0000000[23]/, "an R data file", "Save the table with write.csv."],
  [/^38425053/, "a Photoshop image", PICTURE],
  [/^762f3101/, "an OpenEXR image", PICTURE],
  [/^726f66662d(62696e|617363)/, "a ROFF file of RMS", DECK],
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
  [/^d0cf11e0/, "an old Excel workbook (xls) or another Office file", "Save the sheet as xlsx or CSV."],
  [/^800[2-5]/, "a Python pickle", "Save the array with numpy.save."],
  [/^50415231(15|00)/, "a Parquet file", "Save the table as CSV."],
  // Level 4 has no signature: a small type code, rows, columns, a flag for complex values and the name's length.
  [
    /^((00|0a|14|1e|28|32|01|02)000000.{16}0[01]000000[0-3].000000|000003e[89a].{16}0000000[01]000000[0-3].)[4-7]/,
    "a MATLAB version 4 file",
    "Save it again with save(file, '-v7').",
  ],
  [/^00000010.{24}(494e5445|5245414c|444f5542|43484152)/, "a binary Eclipse file", DECK],
];

const OPENINGS: [RegExp, string, string][] = [
  [/<Xdmf[\s>]/i, "an XDMF file", `${MESH} An array can be opened from the HDF5 file beside it.`],
  [/<(\w+:)?OME[\s>]/, "the description of an OME-TIFF", "Open a TIFF that lies beside it."],
  [/<dolfin[\s>]/, "a DOLFIN XML file", MESH],
  [/^\*(Heading|Node|Part|Preprint)\s*(,|$)/im, "an Abaqus input file", MESH],
  [/^\([01] "|^\(2 [23]\)/m, "an ANSYS Fluent mesh", MESH],
  [/^(\/PREP7|NBLOCK,|\/COM,ANSYS)/im, "an ANSYS input file", MESH],
  [/^(BEGIN BULK|GRID\*? {3,}\d+ .*\d\.|GRID,\d)/m, "a Nastran file", MESH],
  [/^MFEM (NC |NURBS |INLINE )?mesh/, "an MFEM mesh", MESH],
  [/^NDIME ?=/m, "an SU2 mesh", MESH],
  [/^mesh3d\s+dimension/m, "a Netgen mesh", MESH],
  [/^# Created by COMSOL/, "a COMSOL mesh", MESH],
  [/^-1\s*\n {2,3}(151|164|2411)\s/, "an I-DEAS universal file", MESH],
  [/^solid\b[\s\S]*facet normal/, "an STL surface", MESH],
  [/^ply\s+format /, "a PLY surface", MESH],
  [/^C?OFF\s+(#|\d+ \d+ \d+)/, "an OFF surface", MESH],
  [/^(v( +[-+.\de]+){3} *\r?\n){3}/m, "a Wavefront OBJ surface", MESH],
  [/^(Point\(\d+\) ?= ?\{|SetFactory\()/m, "a Gmsh geometry script", "Mesh it in Gmsh, and open the .msh file."],
  [/^FoamFile\s*\{/m, "an OpenFOAM file", "Convert the case with foamToVTK."],
  [/^ *VARIABLES *=[\s\S]*^ *ZONE\b/im, "a Tecplot file", "Save the table as CSV."],
  [
    /^ *(\*?GRID +\*?(CART|VARI|CORNER|RADIAL) +\d+|\*?PERMI +\*?(ALL|CON|[IJK]VAR)|RESULTS SIMULATOR)\b/im,
    "a CMG data file",
    DECK,
  ],
  [/^'[A-Z]\w* *' +\d+ +'(INTE|REAL|DOUB|CHAR)'/, "a formatted Eclipse output file", DECK],
  [/^GOCAD \w+/, "a GOCAD file", DECK],
  [/^@.*, *GRID *,/im, "a ZMAP grid", "Save it as an ESRI or Surfer text grid."],
  [/^-996 +\d+ +[\d.]+ +[\d.]+\s/, "an IRAP surface", "Save it as an ESRI or Surfer text grid."],
  [/^~V[\s\S]*^ *VERS *\./im, "a LAS well log", "Save the table as CSV."],
  [/^# (AmiraMesh|Avizo) /, "an Amira or Avizo file", VOLUME],
  [/^ENVI\s+\w[\w ]*=/, "an ENVI header", "Open the raw file beside it, and give its shape and type."],
  [/^netcdf \S+ \{/, "a NetCDF listing (CDL)", ARRAY],
  [/<svg[\s>]/, "an SVG drawing", PICTURE],
  [/^<[?!a-z]/i, "an XML file or a web page", ARRAY],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the file that it stands for with git lfs pull."],
  [/^\{\\rtf/, "a rich text document", "Save it as plain text."],
  [/^(\{\s*["}]|\[\s*[-\d[{"\]])/, "JSON or a printed array", ARRAY],
  [/^P[1-6]\s+(#|\d+ \d+\s+(1|255|65535)\s)/, "a Netpbm image", PICTURE],
];

function refuseKnown(kinds: [RegExp, string, string][], start: string): void {
  const kind = kinds.find(([pattern]) => pattern.test(start));
  if (kind) throw new Refusal(`This is ${kind[1]}, which cannot be read as data. ${kind[2]}`);
}

export function refuseForeignBytes(bytes: Uint8Array): void {
  refuseKnown(SIGNATURES, Array.from(bytes.subarray(0, 352), (byte) => byte.toString(16).padStart(2, "0")).join(""));
  // Some meshes have a text header before their binary part.
  if (isBinary(bytes))
    refuseKnown(
      OPENINGS.filter(([, , fix]) => fix === MESH || fix === VOLUME),
      latin1(bytes.subarray(0, 4096)),
    );
  if (/^(([\t\n\r -~]\0){4,}|(\0[\t\n\r -~]){4,})$/.test(latin1(bytes.subarray(0, 256))))
    throw new MissingLayout(
      "This looks like UTF-16 text without a byte-order mark. Save it as UTF-8. If it is raw values, give their shape and type.",
    );
  if (latin1(bytes.subarray(257, 263)) === "ustar\0") throw new Refusal(`This is a tar archive. ${UNPACK}`);
}

export function refuseForeignText(text: string): void {
  refuseKnown(OPENINGS, text.slice(0, 4096).trimStart());
}

/** Whether the file starts as no text does: with more than a stray control character, or with no lines and no valid encoding. */
export function isBinary(bytes: Uint8Array): boolean {
  const start = decodeText(bytes.subarray(0, 4096));
  const controls = [...start].filter((each) => each < "\t" || (each > "\r" && each < "\x1a")).length;
  return controls > Math.min(2, start.length / 12) || (start.includes("\ufffd") && !/[\r\n]/.test(start));
}
