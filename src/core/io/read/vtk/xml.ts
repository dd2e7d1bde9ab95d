// VTK's XML files: .vti, .vtr, .vtu, .vtp and .vts, and the parallel ones that list their pieces in other files.
import { damaged, withoutMark } from "../bytes";
import { Budget, checkArrays, type DataFile, product } from "../data";
import type { Source } from "../source";
import { numbersIn } from "../volume/stored";
import { elementsAt, type XmlElement } from "../xml";
import {
  type CellList,
  cellCounts,
  type Fields,
  type GridPiece,
  type MeshPiece,
  POLY_LISTS,
  pointCounts,
  stepsOf,
  unreadKind,
} from "./dataset";
import { gridFile } from "./grid";
import { cellsIn, meshFile, structuredCells } from "./mesh";
import { typeOf, XmlFile } from "./xml-arrays";

const KINDS = ["ImageData", "RectilinearGrid", "UnstructuredGrid", "PolyData", "StructuredGrid"];

class Piece {
  constructor(
    private readonly file: XmlFile,
    private readonly element: XmlElement,
    private readonly notes: Set<string>,
  ) {}

  get extent(): number[] {
    return numbersIn(this.element.attributes.Extent ?? "");
  }

  grid(): GridPiece {
    const { extent } = this;
    return { extent, ...this.fields(product(cellCounts(extent)), product(pointCounts(extent))) };
  }

  coordinates(): number[][] {
    const arrays = this.arrays("Coordinates");
    return pointCounts(this.extent).map((count, d) => Array.from(this.file.numbers(arrays[d], count)));
  }

  /** Undefined for a piece with no points, which a process with no share of the mesh writes. */
  mesh(kind: string): MeshPiece | undefined {
    const pointCount = kind === "StructuredGrid" ? product(pointCounts(this.extent)) : this.count("Points");
    if (!pointCount) return undefined;
    const points = this.file.numbers(this.arrays("Points")[0], 3 * pointCount);
    const lists =
      kind === "StructuredGrid"
        ? [structuredCells(this.extent, points)]
        : kind === "PolyData"
          ? POLY_LISTS.flatMap(({ xml, type }) => this.cells(xml, type))
          : this.cells("Cells");
    return { points, lists, ...this.fields(cellsIn(lists), pointCount) };
  }

  private arrays(section: string): XmlElement[] {
    return elementsAt(this.element, section, "DataArray");
  }

  private count(what: string): number {
    return Number(this.element.attributes[`NumberOf${what}`] ?? 0);
  }

  private cells(section: string, type?: number): CellList[] {
    const count = this.count(section);
    if (!count) return [];
    const read = (name: string, length: number) =>
      this.file.numbers(
        this.arrays(section).find(({ attributes }) => attributes.Name === name),
        length,
      );
    const ends = read("offsets", count);
    return [{ ends, connectivity: read("connectivity", ends[count - 1]), types: type ?? read("types", count) }];
  }

  private fields(cells: number, points: number): Fields {
    const read = (section: string, count: number) => {
      checkArrays(this.arrays(section).length);
      return this.arrays(section).flatMap((array) => {
        const { Name: name = "", NumberOfComponents } = array.attributes;
        const components = Number(NumberOfComponents) || 1;
        if (!Number.isInteger(components)) throw damaged(`the components of "${name}" cannot be counted`);
        if (typeOf(array)) return [{ name, components, values: this.file.numbers(array, components * count) }];
        this.notes.add(`Passed over "${name}", which is not of a type of numbers.`);
        return [];
      });
    };
    return { cellFields: read("CellData", cells), pointFields: read("PointData", points) };
  }
}

export async function readXmlVtk({ bytes, companion }: Source): Promise<DataFile> {
  const [budget, notes] = [new Budget(), new Set<string>()];
  const file = new XmlFile(withoutMark(bytes), budget);
  const { type = "" } = file.root.attributes;
  const kind = KINDS.find((each) => type === each || type === `P${each}`);
  if (!kind) throw unreadKind(type);
  const parts = kind === type ? [file] : [];
  if (kind !== type)
    for (const { attributes } of elementsAt(file.root, type, "Piece"))
      parts.push(new XmlFile(withoutMark(await companion(attributes.Source ?? "")), budget));
  const pieces = parts.flatMap((part) =>
    elementsAt(part.root, kind, "Piece").map((each) => new Piece(part, each, notes)),
  );
  const [whole] = elementsAt(file.root, type);
  if (!whole || !pieces.length) throw damaged("it has no Piece");
  const format = `VTK ${kind}`;
  const meshes = () => pieces.flatMap((piece) => piece.mesh(kind) ?? []);
  if (kind !== "ImageData" && kind !== "RectilinearGrid") return meshFile(format, meshes(), notes);

  const list = (name: string) => (whole.attributes[name] ? numbersIn(whole.attributes[name]) : undefined);
  const extent = list("WholeExtent") ?? pieces[0].extent;
  const grids = pieces.map((piece) => piece.grid());
  if (kind === "ImageData") {
    const steps = stepsOf(list("Spacing"), list("Direction"));
    return gridFile(format, extent, grids, { origin: list("Origin") ?? [0, 0, 0], steps }, notes);
  }
  const places = [0, 1, 2].map(() => new Map<number, number>());
  for (const piece of pieces)
    for (const [d, own] of piece.coordinates().entries())
      for (const [k, at] of own.entries()) places[d].set(piece.extent[2 * d] + k, at);
  const coordinates = places.map((own) => [...own].sort(([a], [b]) => a - b).map(([, at]) => at));
  return gridFile(format, extent, grids, { coordinates }, notes);
}
