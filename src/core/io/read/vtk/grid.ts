// VTK's images and rectilinear grids as arrays.
import { Refusal } from "../../../scene/refusal";
import { damaged } from "../bytes";
import { arraysOfComponents, componentsOf, emptyLike } from "../components";
import { Budget, checkArrays, type DataArray, type DataFile, type Field, fileOfArrays, product } from "../data";
import { betweenLines, contentOf, linesAround, onLattice } from "../volume/geometry";
import { cellCounts, checkFields, type Fields, GHOSTS, type GridPiece, HIDDEN, pointCounts } from "./dataset";

/** Where the points are: point 0 and the steps from it, or their places along each axis. */
export type Places = { origin: number[]; steps: number[][] } | { coordinates: number[][] };

type Kind = keyof Fields;
const COUNTS = { cellFields: cellCounts, pointFields: pointCounts };

/** Each field over the whole extent, put together from the pieces. */
function wholeFields(kind: Kind, extent: number[], pieces: GridPiece[], budget: Budget): Field[] {
  const counts = COUNTS[kind](extent);
  for (const piece of pieces) checkFields(piece[kind], COUNTS[kind](piece.extent));
  if (pieces.length === 1 && String(pieces[0].extent) === String(extent)) return pieces[0][kind];
  return pieces[0][kind].map(({ name, components, values: first }) => {
    budget.hold([components, ...counts]);
    const values = emptyLike(first, components * product(counts));
    const filled = new Uint8Array(product(counts));
    for (const piece of pieces) {
      const own = piece[kind].find((field) => field.name === name && field.components === components);
      const sizes = COUNTS[kind](piece.extent);
      const start = [0, 1, 2].map((d) => piece.extent[2 * d] - extent[2 * d]);
      if (!own || start.some((at, d) => at < 0 || at + sizes[d] > counts[d]))
        throw damaged("its pieces do not fit together");
      for (let row = 0, run = components * sizes[0]; row < sizes[1] * sizes[2]; row++) {
        const at =
          start[0] + counts[0] * (start[1] + (row % sizes[1]) + counts[1] * (start[2] + Math.floor(row / sizes[1])));
        values.set(own.values.subarray(row * run, (row + 1) * run), components * at);
        filled.fill(1, at, at + sizes[0]);
      }
    }
    if (filled.includes(0))
      throw new Refusal("This file holds only a part of its grid. Open the .pvti file that lists all the parts.");
    return { name, components, values };
  });
}

/** A value at a point stands for a cell around that point, as a voxel does. */
function placed(array: DataArray, kind: Kind, extent: number[], places: Places, notes: Set<string>): DataArray {
  const rank = array.shape.length;
  if ("coordinates" in places) {
    const lines = places.coordinates.slice(0, rank).map((at) => (kind === "pointFields" ? linesAround(at) : at));
    return betweenLines(array, lines, ["x coordinates", "y coordinates", "z coordinates"], notes);
  }
  const points = pointCounts(extent);
  // Writers give any spacing, even 0, across a flat grid.
  const steps = places.steps.map((step, k) =>
    points[k] > 1 || step.some(Boolean) ? step : step.map((_, d) => Number(d === k)),
  );
  const first = points.map((count, k) => extent[2 * k] + (kind === "cellFields" && count > 1 ? 0.5 : 0));
  const centre = [0, 1, 2].map((d) => steps.reduce((at, step, k) => at + first[k] * step[d], places.origin[d]));
  return onLattice(array, steps.slice(0, rank), centre, notes);
}

export function gridFile(
  format: string,
  extent: number[],
  pieces: GridPiece[],
  places: Places,
  notes: Set<string>,
): DataFile {
  const points = pointCounts(extent);
  if ("coordinates" in places && points.some((count, d) => places.coordinates[d]?.length !== count))
    throw damaged("its coordinates do not fit the grid");
  const budget = new Budget();
  const arrays = (["cellFields", "pointFields"] as const).flatMap((kind) => {
    const fields = wholeFields(kind, extent, pieces, budget);
    checkArrays(fields.reduce((all, { components }) => all + components, 0));
    const shape = COUNTS[kind](extent).slice(0, points[2] > 1 ? 3 : 2);
    const ghosts = kind === "cellFields" ? fields.find(({ name }) => name === GHOSTS)?.values : undefined;
    const hidden = ghosts?.some((flags) => flags & HIDDEN) ? ghosts : undefined;
    if (hidden) notes.add("The cells that the file hides have no data.");
    if (kind === "pointFields" && fields.length) notes.add("Each value at a point became a cell around that point.");
    return fields
      .filter(({ name }) => name !== GHOSTS)
      .flatMap(({ name, components, values }) => {
        const parts = componentsOf(values, components).map((part) =>
          hidden ? new Float64Array(part).map((value, k) => (hidden[k] & HIDDEN ? Number.NaN : value)) : part,
        );
        return arraysOfComponents({ name, shape, fastest: "first", axes: "xyz", ...contentOf(values, name) }, parts);
      })
      .map((array) => placed(array, kind, extent, places, notes));
  });
  if (!arrays.length) throw new Refusal("This VTK file has a grid, but no array of numbers on it.");
  return fileOfArrays(format, arrays, notes);
}
