// VTK's unstructured, polygonal and curvilinear grids as meshes.
import { Refusal } from "../../../scene/refusal";
import { damaged } from "../bytes";
import { joined, rowsAt } from "../components";
import { type DataFile, type Field, isFloat } from "../data";
import { namesKappa } from "../kappa-names";
import { Draft, SOLID } from "../mesh/draft";
import { finishMesh } from "../mesh/finish";
import { type CellList, checkFields, DUPLICATE, GHOSTS, HIDDEN, type MeshPiece, pointCounts } from "./dataset";

const [POLY_LINE, STRIP, POLYGON, PIXEL, QUAD] = [4, 6, 7, 8, 9];
/** The number of corners for each type of cell, of any order. They come first among its points. */
const CORNERS = new Map(
  [
    [1, 2],
    [3, 21, 35, 68, 75],
    [5, 22, 34, 69, 76],
    [8, 9, 23, 28, 30, 70, 77],
  ].flatMap((types, k) => types.map((type) => [type, k + 1] as const)),
);
const SOLID_TYPES = [
  [10, 16],
  [24, 27],
  [29, 29],
  [31, 33],
  [37, 37],
  [41, 42],
  [71, 74],
  [78, 81],
];

/** What Gmsh, meshio, OpenGeoSys, FEniCS, MFEM and others call the array that sorts cells into groups. */
const GROUPING =
  /physical|entityids|mat(erial)?_?(ids?)?$|material|region|domain|marker|attribute|label|zone|facies|phase|group|tags?$|:ref$/i;
const NO_GROUPING = /^vtk|geometrical|partition|^coarse_cell$|rank|^proc|ids?$/i;
const MOST_GROUPS = 200;

/** The cells of a curvilinear grid, which must be flat in one of its three directions. */
export function structuredCells(extent: number[], points: MeshPiece["points"]): CellList {
  const [nx, ny, nz] = pointCounts(extent).filter((count) => count > 1);
  if (nz) throw new Refusal(`In this VTK file, ${SOLID}`);
  if (!ny || points.length !== 3 * nx * ny) throw damaged("its points do not fit the grid");
  const ends = new Int32Array((nx - 1) * (ny - 1)).map((_, c) => 4 * (c + 1));
  const around = [0, 1, nx + 1, nx];
  const connectivity = new Int32Array(4 * ends.length).map(
    (_, k) => (k >> 2) + Math.floor((k >> 2) / (nx - 1)) + around[k % 4],
  );
  return { connectivity, ends, types: QUAD };
}

export const cellsIn = (lists: CellList[]): number => lists.reduce((count, { ends }) => count + ends.length, 0);

/** The fields that every piece has, end to end. */
function sharedFields(lists: Field[][]): Field[] {
  return lists[0].flatMap((field) => {
    const parts = lists.flatMap(
      (own) => own.find(({ name, components }) => name === field.name && components === field.components)?.values ?? [],
    );
    if (parts.length < lists.length) throw damaged(`not all its pieces have "${field.name}"`);
    return [{ ...field, values: joined(parts) }];
  });
}

/** A field with a telling name, or else any of a few whole numbers. */
function groupingOf(fields: Field[]): Field | undefined {
  const whole = fields.filter(
    ({ name, components, values }) => components === 1 && !namesKappa(name) && values.every(Number.isInteger),
  );
  const few = ({ values }: Field) => new Set(values).size <= MOST_GROUPS;

  return (
    whole.find(({ name }) => GROUPING.test(name)) ??
    whole.find((field) => !NO_GROUPING.test(field.name) && !isFloat(field.values) && few(field))
  );
}

/** `first` is the number of the piece's first point, and `number` that of the cell among all cells. */
function addCell(
  draft: Draft,
  { connectivity, ends, types }: CellList,
  c: number,
  first: number,
  number: number,
  group?: number,
): void {
  const type = typeof types === "number" ? types : types[c];
  const start = c ? ends[c - 1] : 0;
  const nodes = ends[c] - start;
  if (!(start >= 0 && nodes >= 0 && ends[c] <= connectivity.length))
    throw damaged(`the points of cell ${number} are not in its list`);
  const add = (corners: number, size: number, place: (k: number) => number) => {
    // Writers give 0 or −1 to the lines that are in no group.
    const groups = group === undefined || group < (corners === 2 ? 1 : 0) ? [] : [group];
    draft.addElement(number, { corners, nodes: size }, groups, (k) => first + connectivity[start + place(k)]);
  };
  if (type === POLY_LINE || type === STRIP) {
    const corners = type === STRIP ? 3 : 2;
    for (let at = 0; at + corners <= nodes; at++) add(corners, corners, (k) => at + k);
    return;
  }
  const corners = type === POLYGON && nodes <= 4 ? nodes : CORNERS.get(type);
  if (corners && corners <= nodes) add(corners, nodes, (k) => (type === PIXEL ? k ^ (k >> 1) : k));
  else if (corners) throw damaged(`cell ${number} has too few points for its type`);
  else if (SOLID_TYPES.some(([low, high]) => type >= low && type <= high))
    throw new Refusal(`In this VTK file, ${SOLID}`);
  else if (type === POLYGON)
    throw new Refusal(`Cell ${number} is a polygon with ${nodes} corners. Cut the polygons into triangles first.`);
  else if (type)
    throw new Refusal(
      `Cell ${number} has VTK's type ${type}, which is not a point, a line, a triangle or a quadrilateral.`,
    );
}

export function meshFile(format: string, pieces: MeshPiece[], notes: Set<string>): DataFile {
  if (!pieces.length) throw new Refusal("This VTK file has no points.");
  for (const { points, lists, cellFields, pointFields } of pieces) {
    checkFields(pointFields, [points.length / 3]);
    checkFields(cellFields, [cellsIn(lists)]);
  }
  const cellFields = sharedFields(pieces.map((piece) => piece.cellFields));
  const grouping = groupingOf(cellFields);
  const ghosts = cellFields.find(({ name }) => name === GHOSTS)?.values;
  const draft = new Draft();
  for (const note of notes) draft.notes.add(note);
  if (grouping) draft.notes.add(`The groups are the values of "${grouping.name}".`);
  let number = 0;
  for (const { points, lists } of pieces) {
    const first = draft.nodeTags.length;
    for (let k = 0; k < points.length; k += 3) draft.addNode(first + k / 3, points[k], points[k + 1], points[k + 2]);
    for (const list of lists) {
      if (list.connectivity.some((point) => !(Number.isInteger(point) && point >= 0 && 3 * point < points.length)))
        throw damaged("a cell uses a point that the file does not list");
      for (let c = 0; c < list.ends.length; c++, number++)
        if (!ghosts || !(ghosts[number] & (DUPLICATE | HIDDEN)))
          addCell(draft, list, c, first, number, grouping?.values[number]);
    }
  }
  for (const field of cellFields)
    if (field !== grouping && field.name !== GHOSTS)
      draft.cellFields.push({ ...field, values: rowsAt(field.values, draft.cells.numbers, field.components) });
  for (const field of sharedFields(pieces.map((piece) => piece.pointFields)))
    if (field.name !== GHOSTS) draft.nodeFields.push(field);
  return finishMesh(draft, format);
}
