// Fields in the form that the page draws: values in single precision, on tiles or on a drawn mesh.

import type { DerivedPart, Solution } from "../equations/description";
import { equationFor } from "../equations/equation";
import { componentsIn } from "../fem/components";
import { extremes, minus, sum } from "../linalg/matrix";
import { fineSpacing, type Grid, sharesAt } from "../mesh/grid";
import { isUniform, sideOf } from "../mesh/mesh";
import { cellsAcross } from "../mesh/neighbours";
import type { ConstructionStep, LocalField } from "../multiscale/inspection";
import type { BasisNumbers } from "../multiscale/method";
import type { Model } from "../physics/model";
import { continuaOf } from "../physics/operator";
import { productOf, stridesOf } from "../scene/axes";
import type { Box, Point } from "../scene/figures";
import { boxAround, endsOf } from "../scene/figures";
import type { Traits } from "../scene/traits";
import type { CoarseMap } from "../solvers/coarse-map";
import { boxOf, type DrawnMesh, drawnMesh, locate, textureOf } from "./drawn-mesh";
import { type Sites, sitesOf } from "./sites";
import { isVolume, voxelsOf } from "./volume";

/**
 * A field ready to draw. On a plain grid it is tiles over a box, row by row, each with side × side nodal
 * values of its own. A tile is a coarse cell, so jumps are drawn as they are; with side 1 it is flat.
 * On any other mesh it is a value per node of the drawn mesh, or with side 1 per fine cell. In three dimensions it is a volume, as volume.ts describes.
 */
export interface Raster {
  /** The box that it covers, in shares of the domain's sides. */
  box: Box;
  /** The part of `box` outside which it is zero. */
  focus?: Box;
  tiles: number[];
  side: number;
  /** On a drawn mesh, the first node or cell that has a value, and the end of those. */
  span: number[];
  /** The values, divided by `scale` to fit single precision, and padded to whole texture rows. */
  values: Float32Array;
  scale: number;
  min: number;
  max: number;
  /**
   * The parts of a field with two components, and the fields that its equation derives from it. The raster's own values
   * are then the first of a pair of pressures, and otherwise the magnitude. A wave's x and y are its real and imaginary parts.
   */
  parts?: { kind: Exclude<Traits["unknown"], "scalar">; x: Raster; y: Raster } & {
    [Part in DerivedPart | "difference" | "z"]?: Raster;
  };
}

/** The picture of κ, with the mesh and the sites on which its scene's other fields are drawn. */
export interface Medium extends Raster {
  sites: Sites;
  mesh?: DrawnMesh;
  /** κ₂, where there are two continua. */
  second?: Raster;
  /** For each continuum, the fine edges that its fractures run along: x and y of both ends, in shares of the domain's sides. */
  fractures?: Float32Array[];
  /**
   * The flow of a transport problem, the fine edges of its inlet and outlet (listed like fractures), and any coarse
   * blocks.
   */
  velocity?: Raster;
  openings?: Float32Array[];
  blocks?: BasisNumbers["blocks"];
}

/** The value of a flat tile that has none. NaN would do, but graphics drivers disagree about it. */
export const ABSENT = -1e30;

const WHOLE: Box = [0, 0, 1, 1];

/** The domain with a margin along each axis. */
const boxBeyond = (margins: number[]): Box => [
  ...margins.map((margin) => 0 - margin),
  ...margins.map((margin) => 1 + margin),
];

const isTiled = ({ mesh, lattice, partition, grid: { fine, coarse } }: Model): boolean =>
  mesh.dimension === 3 ||
  (isUniform(mesh) &&
    !partition.coarseCells[0].shape.mesh.across &&
    lattice.followed &&
    fine[0] % coarse[0] === 0 &&
    fine[0] / coarse[0] === fine[1] / coarse[1]);

function allocate(box: Box, tiles: Point, side: number, source: Float64Array, span?: Point): Raster {
  let [min, max] = extremes(source);
  if (min > max) [min, max] = [0, 0];
  const values = textureOf(span ? span[1] - span[0] : productOf(tiles) * (isVolume({ tiles }) ? 1 : side * side));
  return { box, tiles, side, span: span ?? [0, 0], values, scale: Math.max(-min, max) || 1, min, max };
}

function filled(raster: Raster, values: Float64Array): Raster {
  for (let k = 0; k < values.length; k++)
    raster.values[k] = Number.isFinite(values[k]) ? values[k] / raster.scale : ABSENT;
  return raster;
}

const cellRaster = (values: Float64Array) => filled(allocate(WHOLE, [1, 1], 1, values, [0, values.length]), values);

/** A value on each fine cell, absent in holes. */
export function flatRaster(model: Model, values: Float64Array): Raster {
  const { grid, kept } = model;
  if (!isTiled(model)) return cellRaster(values);
  const raster = allocate(boxBeyond(grid.fine.map(() => 0)), grid.fine, 1, values);
  raster.values.fill(ABSENT);
  for (let c = 0; c < kept.length; c++) raster.values[kept[c]] = values[c] / raster.scale;
  return raster;
}

function fractureEdges({ whole, mesh, grid }: Model): Float32Array[] | undefined {
  const continua = continuaOf(whole);
  if (!continua.some(({ lines }) => lines)) return undefined;
  const across = cellsAcross(mesh);
  return continua.map(({ lines }) => {
    const ends: number[] = [];
    for (const [side, values] of (lines?.conductance ?? []).entries()) {
      for (const [cell, value] of values.entries()) {
        if (!value || across[mesh.cells.starts[cell] + side] < cell) continue;
        const { a, b } = sideOf(mesh, cell, side);
        for (const node of [a, b]) ends.push(...sharesAt(grid, [mesh.points[2 * node], mesh.points[2 * node + 1]]));
      }
    }
    return Float32Array.from(ends);
  });
}

export const mediumRaster = (model: Model, withEdges = false): Medium => ({
  ...flatRaster(model, model.whole.kappa),
  sites: sitesOf(model, withEdges),
  second: continuaOf(model.whole)
    .slice(1)
    .map(({ kappa }) => flatRaster(model, kappa))[0],
  fractures: fractureEdges(model),
  ...(isTiled(model) ? {} : { mesh: drawnMesh(model) }),
});

function nodeRaster(model: Model, field: LocalField): Raster {
  const cells = field.cells.map((id) => model.partition.coarseCells[id]);
  const span: Point = [Infinity, 0];
  for (const { nodes, offset } of cells)
    [span[0], span[1]] = [Math.min(span[0], offset), Math.max(span[1], offset + nodes.length)];
  const raster = allocate(boxOf(model, field.cells), [1, 1], 2, field.values, span);
  let next = 0;
  for (const { nodes, offset } of cells)
    for (let i = 0; i < nodes.length; i++) raster.values[offset - span[0] + i] = field.values[next++] / raster.scale;
  return raster;
}

function volumeRaster(model: Model, field: LocalField): Raster {
  const { grid, cells, lattice } = model;
  const spacing = fineSpacing(grid);
  /** The first fine cell of a coarse cell along an axis, and the place of its first node. */
  const lineAt = (i: number, d: number) => Math.round((lattice.lines[d][i] - grid.origin[d]) / spacing[d]);
  const firstAt = (i: number, d: number) => lineAt(i, d) + i;
  const [first, last] = endsOf(
    boxAround(
      field.cells.map((id) => cells[id].place),
      0,
    ),
  );
  const box = [first, last.map((i) => i + 1)].flatMap((end) => end.map((i, d) => lineAt(i, d) / grid.fine[d]));
  const counts = first.map((i, d) => firstAt(last[d] + 1, d) - firstAt(i, d));
  const raster = allocate(box, counts, 2, field.values);
  const strides = stridesOf(counts);
  let next = 0;
  for (const id of field.cells) {
    const { place, shape } = cells[id];
    const { points } = shape.mesh;
    const start = sum(place.map((i, d) => strides[d] * (firstAt(i, d) - firstAt(first[d], d))));
    for (let k = 0; k < points.length; k += 3) {
      let at = start;
      for (let d = 0; d < 3; d++) at += strides[d] * Math.round(points[k + d] / spacing[d]);
      raster.values[at] = field.values[next++] / raster.scale;
    }
  }
  return raster;
}

function scalarRaster(model: Model, field: LocalField): Raster {
  if (model.mesh.dimension === 3) return volumeRaster(model, field);
  if (!isTiled(model)) return nodeRaster(model, field);
  const { grid, cells } = model;
  const [first, last] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((d) => field.cells.map((id) => cells[id].place[d]).reduce((a, b) => pick(a, b))),
  );
  const box = [...first, last[0] + 1, last[1] + 1].map((index, k) => index / grid.coarse[k % 2]) as Box;
  const counts: Point = [last[0] - first[0] + 1, last[1] - first[1] + 1];
  const raster = allocate(box, counts, grid.fine[0] / grid.coarse[0] + 1, field.values);
  const { values, side, tiles, scale } = raster;
  const [hx, hy] = fineSpacing(grid);
  let next = 0;
  for (const id of field.cells) {
    const { place, shape } = cells[id];
    const { points } = shape.mesh;
    const start = ((place[1] - first[1]) * tiles[0] + place[0] - first[0]) * side * side;
    for (let k = 0; k < points.length; k += 2) {
      values[start + Math.round(points[k + 1] / hy) * side + Math.round(points[k] / hx)] = field.values[next++] / scale;
    }
  }
  return raster;
}

/** Values on the fine cells of some coarse ones, and 0 on the others. */
function onAllCells(model: Model, { cells, values }: LocalField): Float64Array {
  const all = new Float64Array(model.kept.length);
  for (const [k, cell] of cells.flatMap((id) => [...model.cells[id].cells]).entries()) all[cell] = values[k];
  return all;
}

export function localRaster(model: Model, { cells, values, flat, pressure }: LocalField): Raster {
  if (flat) return { ...flatRaster(model, onAllCells(model, { cells, values })), focus: boxOf(model, cells) };
  const of = (part: Float64Array) => scalarRaster(model, { cells, values: part });
  const { unknown: kind } = equationFor(model.geometry.problem);
  // Some fields of a system, such as the size of its jumps, have one value per node.
  const nodes = sum(cells.map((id) => model.partition.coarseCells[id].nodes.length));
  if (kind === "scalar" || values.length === nodes) return of(values);
  const [x, y, z] = componentsIn(values, values.length / nodes);
  const parts = { kind, x: of(x), y: of(y), ...(z && { z: of(z) }), pressure: pressure && of(pressure) };
  if (kind === "pair") return { ...of(x), parts: { ...parts, difference: of(minus(x, y)) } };
  return { ...of(x.map((along, k) => Math.sqrt(along ** 2 + y[k] ** 2 + (z?.[k] ?? 0) ** 2))), parts };
}

/** A field on the whole domain, with the parts that its equation derives from it. */
export function stateRaster(model: Model, state: Solution & { flat?: boolean }): Raster {
  if (state.flat) return flatRaster(model, state.field);
  const cells = [...model.cells.keys()];
  const isSystem = state.field.length > model.partition.fieldSize;
  const { field = state.field, ...derived } =
    (isSystem && equationFor(model.geometry.problem).drawn?.(model, state)) || {};
  const raster = localRaster(model, { cells, values: field });
  const parts = Object.entries(derived).map(([name, own]) => [
    name,
    own && (own.flat ? flatRaster(model, own.values) : scalarRaster(model, { cells, values: own.values })),
  ]);
  return raster.parts ? { ...raster, parts: { ...raster.parts, ...Object.fromEntries(parts) } } : raster;
}

export const fieldRaster = (model: Model, field: Float64Array): Raster => stateRaster(model, { field });

type Mapped = Pick<CoarseMap, "site" | "values">;

function mapOnTiles({ coarse }: Grid, { site, values }: Mapped): Raster {
  const extra = site === "node" ? 1 : 0;
  const box = boxBeyond(coarse.map((count) => extra / count / 2));
  return filled(
    allocate(
      box,
      coarse.map((count) => count + extra),
      1,
      values,
    ),
    values,
  );
}

/** A cell's number fills the cell, and a vertex's the part where its hat is the largest. */
export function mapRaster(model: Model, map: Mapped): Raster {
  if (isTiled(model)) return mapOnTiles(model.grid, map);
  const spread = new Float64Array(model.kept.length);
  for (const [id, { cells, vertices, shape }] of model.cells.entries()) {
    const { starts, unknowns } = shape.mesh.cells;
    const { columns, data } = shape.hats;
    for (let c = 0; c < cells.length; c++) {
      let [chosen, most] = [id, 0];
      for (let v = 0; map.site === "node" && v < columns; v++) {
        let height = 0;
        for (let k = starts[c]; k < starts[c + 1]; k++) height += data[unknowns[k] * columns + v];
        if (height > most) [chosen, most] = [vertices[v], height];
      }
      spread[cells[c]] = map.values[chosen];
    }
  }
  return cellRaster(spread);
}

export type DrawnMap = Omit<CoarseMap, "values"> & { raster: Raster };

export const drawnMap = (model: Model, { values, ...map }: CoarseMap): DrawnMap => ({
  ...map,
  raster: mapRaster(model, { ...map, values }),
});

export const drawnStep = (model: Model, step: ConstructionStep): ConstructionStep<Raster> => ({
  ...step,
  functions: step.functions.map((shown) => ({
    ...shown,
    field: localRaster(model, shown.field),
    timeLevels: shown.timeLevels?.map(({ index, field }) => ({ index, field: localRaster(model, field) })),
  })),
});

function sampleTiles({ box, tiles, side, values }: Raster, [x, y]: Point): number {
  const s = ((x - box[0]) / (box[2] - box[0])) * tiles[0];
  const t = ((y - box[1]) / (box[3] - box[1])) * tiles[1];
  if (!(s >= 0 && t >= 0 && s <= tiles[0] && t <= tiles[1])) return 0;
  const [i, j] = [Math.min(tiles[0] - 1, Math.floor(s)), Math.min(tiles[1] - 1, Math.floor(t))];
  const start = (j * tiles[0] + i) * side * side;
  if (side === 1) return values[start];
  const [p, q] = [(s - i) * (side - 1), (t - j) * (side - 1)];
  const [a, b] = [Math.min(side - 2, Math.floor(p)), Math.min(side - 2, Math.floor(q))];
  const row = (k: number) => values[k] + (p - a) * (values[k + 1] - values[k]);
  const [lower, upper] = [row(start + b * side + a), row(start + (b + 1) * side + a)];
  return lower + (q - b) * (upper - lower);
}

function sampleMesh({ side, span, values }: Raster, mesh: DrawnMesh, place: Point): number {
  const found = locate(mesh, place);
  if (!found) return ABSENT;
  if (side === 1) return values[found.cell];
  return found.nodes.reduce((total, node, k) => total + found.weights[k] * (values[node - span[0]] ?? 0), 0);
}

const countsOf = ({ tiles, sites }: Medium) => ({ fine: tiles, coarse: sites.node.names[sites.node.names.length - 1] });

/** The value at a place given in shares of the domain's sides. It is NaN in holes, outside, and on an absent tile. */
export function sampleRaster(raster: Raster, medium: Medium, place: Point): number {
  const read = (own: Raster) => (isVolume(own) ? voxelsOf(own, countsOf(medium)).at(place) : sampleTiles(own, place));
  if (!medium.mesh && !(read(medium) > 0)) return Number.NaN;
  const value = medium.mesh ? sampleMesh(raster, medium.mesh, place) : read(raster);
  return value < ABSENT / 2 ? Number.NaN : raster.scale * value;
}
