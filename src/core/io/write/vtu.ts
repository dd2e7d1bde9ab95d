// Writes a mesh with its fields as VTK's .vtu.

import { bytesOf, latin1 } from "../read/bytes";
import { joined } from "../read/components";
import { checkLengths, encodePieces, type Named, type PlainMesh } from "./data";

/** VTK's numbers for the triangle, the quadrilateral and the hexahedron, by their corners. */
const CELL_TYPES: Record<number, number> = { 3: 5, 4: 9, 8: 12 };
/** A multiple of 3, so that only an array's last piece of base64 is padded. */
const PIECE = 3 * 2 ** 11;

/** XML 1.0 has no way to write most control characters. */
const escaped = (name: string): string =>
  name.replace(/[&<>"'\t\n\r]/g, (letter) => `&#${letter.charCodeAt(0)};`).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");

/** The data follow their length in bytes, in one run of base64. */
function* dataArray(name: string, values: Float64Array | Int32Array | Uint8Array, components = 1): Generator<string> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  yield `<DataArray type="${type}" Name="${escaped(name)}"${width} format="binary">\n`;
  const bytes = joined([bytesOf(Uint32Array.of(values.byteLength)), bytesOf(values)]);
  for (let at = 0; at < bytes.length; at += PIECE) yield btoa(latin1(bytes.subarray(at, at + PIECE)));
  yield "\n</DataArray>\n";
}

/** VTK's points and vectors have three components. */
function withZ(pairs: Named[string]): Float64Array {
  const xyz = new Float64Array(1.5 * pairs.length);
  for (let k = 0; k < pairs.length; k++) xyz[k + (k >> 1)] = pairs[k];
  return xyz;
}

/** At the start, viewers colour by the first array and warp by the first vector. */
function* fields(element: string, arrays: Named, vectors: Named = {}): Generator<string> {
  const active = Object.entries({ Scalars: arrays, Vectors: vectors }).flatMap(([kind, named]) =>
    Object.keys(named)
      .slice(0, 1)
      .map((name) => `${kind}="${escaped(name)}"`),
  );
  if (!active.length) return;
  yield `<${element} ${active.join(" ")}>\n`;
  for (const [name, values] of Object.entries(vectors)) yield* dataArray(name, values, 3);
  for (const [name, values] of Object.entries(arrays)) yield* dataArray(name, values);
  yield `</${element}>\n`;
}

/** VTK's XML unstructured grid, with one value per node or per cell in each array, and a component for each axis per node in each vector. */
export function writeVtu(
  mesh: PlainMesh,
  pointData: Named,
  cellData: Named,
  vectors: Named = {},
): Uint8Array<ArrayBuffer> {
  const { dimension, points, starts, corners } = mesh;
  const inSpace = (values: Named[string]) => (dimension === 3 ? values : withZ(values));
  const [nodes, cells] = [points.length / dimension, starts.length - 1];
  checkLengths(pointData, nodes);
  checkLengths(cellData, cells);
  checkLengths(vectors, dimension * nodes);
  const arrows = Object.fromEntries(Object.entries(vectors).map(([name, values]) => [name, inSpace(values)]));
  const types = new Uint8Array(cells).map((_, c) => CELL_TYPES[starts[c + 1] - starts[c]]);

  function* pieces(): Generator<string> {
    yield '<?xml version="1.0" encoding="UTF-8"?>\n';
    yield '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">\n';
    yield `<UnstructuredGrid>\n<Piece NumberOfPoints="${nodes}" NumberOfCells="${cells}">\n<Points>\n`;
    yield* dataArray("Points", inSpace(points), 3);
    yield "</Points>\n<Cells>\n";
    yield* dataArray("connectivity", corners);
    yield* dataArray("offsets", starts.subarray(1));
    yield* dataArray("types", types);
    yield "</Cells>\n";
    yield* fields("PointData", pointData, arrows);
    yield* fields("CellData", cellData);
    yield "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  }
  return encodePieces(pieces());
}
