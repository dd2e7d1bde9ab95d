// The elements of an adapted mesh. Each is a square of the model's coarse cells, which are the smallest that splitting
// can reach and are here called tiles. The method is flat.
import { zeros } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import { type CoarseElement, type CoarseMesh, partitionMesh } from "../../mesh/partition";
import { QUAD } from "../../mesh/reference";
import { windowOf } from "../../multiscale/oversampling/window";
import type { Loads } from "../../physics/loads";
import { type Model, repartitioned } from "../../physics/model";
import type { Point } from "../../scene/figures";
import type { HalvedMesh } from "./options";

export interface Element {
  /** Its lower left tile, and its size H as a number of tiles. */
  at: Point;
  span: number;
  /** The size h of its local mesh's cells, as a number of fine cells. */
  step: number;
  /** The width d of its oversampling, as a number of periods ε. */
  layers: number;
}

/** Where an element lies. */
export type Square = Pick<Element, "at" | "span">;

/** The fine cells along x and y from the domain's corner to a tile's. */
export const fineAt = ({ grid: { fine, coarse } }: Model, tile: number[]): Point =>
  tile.map((i, d) => Math.round((i * fine[d]) / coarse[d])) as Point;

/** An element's sides, in fine cells. */
export function sidesOf(tiles: Model, { at, span }: Square): Point {
  const from = fineAt(tiles, at);
  return fineAt(tiles, [at[0] + span, at[1] + span]).map((to, d) => to - from[d]) as Point;
}

export const widthOf = (tiles: Model, element: Square): number => Math.max(...sidesOf(tiles, element));

export const tilesOf = ({ grid }: Model, { at, span }: Square): number[] => [
  ...windowOf(grid.coarse, at, [span, span]),
];

/** All squares of one size, with x running fastest. */
export const squaresOf = ({ cells }: Model, span: number): Square[] =>
  cells.filter(({ place }) => place.every((i) => i % span === 0)).map(({ place: at }) => ({ at, span }));

/** The scene's coarse cells with plain hats (Chamoin and Legoll 2018, remark 5.7). */
export function firstElements(tiles: Model): Element[] {
  const span = 2 ** ((tiles.geometry.mesh as HalvedMesh).halvings ?? 0);
  return squaresOf(tiles, span).map((square) => ({ ...square, step: widthOf(tiles, square), layers: 0 }));
}

export function split(tiles: Model, { at, span, step, layers }: Element): Element[] {
  return QUAD.corners.map((corner) => {
    const child = { at: at.map((i, d) => i + (corner[d] * span) / 2) as Point, span: span / 2 };
    return { ...child, step: Math.min(step, widthOf(tiles, child)), layers };
  });
}

/** The elements as a model of their own. Its vertices are all the tiles', and those at no element's corner go unused. */
export interface Adapted {
  model: Model;
  elements: Element[];
  /** For each place in a field of the tiles, the place in a field of the elements. */
  places: Int32Array;
}

export function adaptedModel(tiles: Model, elements: Square[]): Omit<Adapted, "elements"> {
  const { mesh, grid, partition } = tiles;
  const spacing = fineSpacing(grid);
  const labels = new Int32Array(tiles.kept.length);
  const inside = elements.map((element) => tilesOf(tiles, element).map((tile) => tiles.cells[tile]));
  const cells = elements.map((element, id): CoarseElement => {
    const { at, span } = element;
    const sides = sidesOf(tiles, element);
    for (const tile of inside[id]) for (const cell of tile.cells) labels[cell] = id;
    return {
      square: at,
      origin: inside[id][0].origin,
      vertices: QUAD.corners.map(([s, t]) => (at[1] + t * span) * (grid.coarse[0] + 1) + at[0] + s * span),
      outline: { key: `${sides} ${spacing}`, area: sides[0] * sides[1] * spacing[0] * spacing[1] },
    };
  });
  const hatsOn: CoarseMesh["hatsOn"] = (id, { points }) => {
    const sides = sidesOf(tiles, elements[id]);
    const hats = zeros(points.length / 2, 4);
    const rim = new Uint8Array(hats.rows);
    for (let i = 0; i < hats.rows; i++) {
      const values = QUAD.shapes(sides.map((side, d) => Math.round(points[2 * i + d] / spacing[d]) / side));
      hats.data.set(values, 4 * i);
      rim[i] = Number(values.includes(0));
    }
    return { hats, rim };
  };
  const cellPlaces = elements.map(({ at }) => at);
  const model = repartitioned(tiles, partitionMesh(mesh, labels, { ...partition.coarse, cells, cellPlaces, hatsOn }));
  const [places, own] = [new Int32Array(partition.fieldSize), new Int32Array(mesh.cells.size)];
  for (const [id, { nodes, offset }] of model.cells.entries()) {
    for (let i = 0; i < nodes.length; i++) own[nodes[i]] = offset + i;
    for (const tile of inside[id])
      for (let i = 0; i < tile.nodes.length; i++) places[tile.offset + i] = own[tile.nodes[i]];
  }
  return { model, places };
}

/** The part of the loads that the coarse solve and the bound read. The formulas are left out, since no key can name them. */
export type LoadVectors = Pick<Loads, "source" | "flux" | "dirichlet" | "atVertices">;

/** The tiles' loads, gathered onto the elements. */
export function adaptedLoads({ model, places }: Omit<Adapted, "elements">, loads: LoadVectors): Loads {
  const [source, flux, dirichlet] = [0, 1, 2].map(() => new Float64Array(model.partition.fieldSize));
  for (let i = 0; i < places.length; i++) {
    source[places[i]] += loads.source[i];
    flux[places[i]] += loads.flux[i];
    dirichlet[places[i]] = loads.dirichlet[i];
  }
  return { ...loads, source, flux, dirichlet } as Loads;
}

/** A vertex that hangs on a longer edge takes its value from that edge. This gives any vertex as a weighted sum of regular ones. */
export function mastersOf({ model, elements }: Adapted): (vertex: number) => number[][] {
  const hanging = new Map<number, { from: number; to: number; part: number }>();
  for (const [id, { span }] of elements.entries()) {
    const { vertices } = model.cells[id];
    for (const [k, from] of vertices.entries()) {
      const to = vertices[(k + 1) % 4];
      for (let n = 1; n < span; n++) hanging.set(from + (n * (to - from)) / span, { from, to, part: n / span });
    }
  }
  const resolve = (vertex: number, share = 1): number[][] => {
    const on = hanging.get(vertex);
    return on ? [...resolve(on.from, share * (1 - on.part)), ...resolve(on.to, share * on.part)] : [[vertex, share]];
  };
  return (vertex) => resolve(vertex);
}
