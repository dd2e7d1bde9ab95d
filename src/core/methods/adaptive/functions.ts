// Each element's four functions, and the Petrov-Galerkin solution in their span (Chamoin and Legoll 2018, equations 13 and 17).
import { multiply } from "../../linalg/dense";
import { groupsBy } from "../../linalg/lists";
import {
  addScaled,
  column,
  type Matrix,
  pickRows,
  product,
  sideBySide,
  sliceColumns,
  zeros,
} from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import {
  type CellBasis,
  cellValues,
  combination,
  hasReaction,
  trialAndTest,
  valuesOfUnknowns,
  vertexUnknowns,
} from "../../multiscale/cellwise-basis";
import { petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { type Boxes, boxAround, boxesOf, type Core, oversamplingTask } from "../../multiscale/oversampling/box";
import { holeData, holeFlags } from "../../multiscale/patches/extension";
import { nodalSpace } from "../../multiscale/space";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { mapSome } from "../../runtime/map-some";
import { perObject } from "../../runtime/recent";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Adapted, adaptedModel, type Element, mastersOf, sidesOf, squaresOf, tilesOf, widthOf } from "./elements";

/** What stays the same through all steps. */
export interface Setting {
  tiles: Model;
  /** The Dirichlet data as a field of the tiles, unless it is 0 on all holes. */
  dirichlet?: Float64Array;
  /** ε along x and y, in whole fine cells. */
  period: Point;
  context: Context;
}

/** An element's tiles that are not all hole. */
export const solidTiles = (tiles: Model, element: Element): number[] =>
  tilesOf(tiles, element).filter((id) => tiles.cells[id].nodes.length);

/** Wider layers than this many periods gain nothing. */
const MOST_LAYERS = 2;

/** The element with one more layer, if that can help. */
export function withNextLayer(setting: Setting, element: Element): Element | undefined {
  const open = element.layers < MOST_LAYERS && element.step < widthOf(setting.tiles, element);
  return open ? { ...element, layers: element.layers + 1 } : undefined;
}

/**
 * The domain cut into squares of one size. A box around such a square meets only a few of them, where it would meet
 * hundreds of tiles.
 */
function levelOf({ tiles, dirichlet }: Setting, span: number) {
  const { grid, lattice } = tiles;
  if (span === 1) {
    const places = new Int32Array(tiles.partition.fieldSize).map((_, place) => place);
    return { boxes: boxesOf(tiles), onHoles: dirichlet && holeData(tiles, dirichlet), places };
  }
  const { model, places } = adaptedModel(tiles, squaresOf(tiles, span));
  const level = {
    ...model,
    grid: { ...grid, coarse: grid.coarse.map((count) => count / span) },
    lattice: { ...lattice, lines: lattice.lines.map((lines) => lines.filter((_, i) => i % span === 0)) },
    cells: model.cells.map((cell) => ({ ...cell, square: cell.square.map((i) => i / span) })),
  };
  const data = new Float64Array(model.partition.fieldSize);
  for (let i = 0; dirichlet && i < places.length; i++) data[places[i]] = dirichlet[i];
  return { boxes: boxesOf(level), onHoles: dirichlet && holeData(level, data), places };
}

const levelsIn = perObject((_: Setting): ReturnType<typeof levelOf>[] => []);

function levelAt(setting: Setting, span: number) {
  const levels = levelsIn(setting);
  levels[span] ??= levelOf(setting, span);
  return levels[span];
}

function coreOf({ tiles, period }: Setting, { model: { grid } }: Boxes, element: Element): Core {
  const { at, span, layers, step } = element;
  const square = at.map((i) => i / span);
  const margins = sidesOf(tiles, element).map((side, d) => (layers * period[d]) / side);
  const reach = period.map((cells, d) => Math.ceil((layers * cells) / Math.floor(grid.fine[d] / grid.coarse[d])));
  return { ids: [square[1] * grid.coarse[0] + square[0]], square, span: 1, margins, reach, step };
}

/** Most elements outlast many steps, and each step asks for them three times, so a run remembers their functions. */
const foundIn = perObject((_: Setting) => new Map<string, Matrix>());
const nameOf = ({ at, span, step, layers }: Element) => `${at} ${span} ${step} ${layers}`;

/**
 * Each element's functions at its nodes. There is a column for each vertex, and a fifth that carries the holes' data if
 * there are any. Where no element is given, the `known` ones are kept.
 */
export async function functionsOn(setting: Setting, elements: (Element | undefined)[], known: Matrix[] = []) {
  const [found, { context }] = [foundIn(setting), setting];
  const missing = elements.flatMap((element) => (element && !found.has(nameOf(element)) ? element : []));
  for (const alike of groupsBy(missing, ({ span }) => span)) {
    const { boxes, onHoles } = levelAt(setting, alike[0].span);
    const cores = alike.map((element) => coreOf(setting, boxes, element));
    const isSolid = ({ ids: [id] }: Core) => boxes.model.cells[id].nodes.length > 0;
    const solve = (data?: Float64Array[]) => {
      const inputs = cores.map((core) => (isSolid(core) ? boxAround(boxes, core, data).input : undefined));
      return mapSome(context, oversamplingTask, inputs);
    };
    const [hats, lifts] = [await solve(), onHoles && (await solve(onHoles))];
    for (const [k, element] of alike.entries()) {
      const own = hats[k] ? [...hats[k], ...(lifts?.[k] ?? [])] : [zeros(0, onHoles ? 5 : 4)];
      found.set(nameOf(element), sideBySide(own));
    }
  }
  return elements.map((element, id) => (element ? (found.get(nameOf(element)) as Matrix) : known[id]));
}

/** An element's functions on its solid tiles, one below another. */
export async function functionsOnTiles(setting: Setting, element: Element): Promise<Matrix> {
  const { tiles } = setting;
  const { boxes, places } = levelAt(setting, element.span);
  const { offset } = boxes.model.cells[coreOf(setting, boxes, element).ids[0]];
  const rows = solidTiles(tiles, element).flatMap((tile) =>
    Array.from(tiles.cells[tile].nodes, (_, i) => places[tiles.cells[tile].offset + i] - offset),
  );
  const [values] = await functionsOn(setting, [element]);
  return pickRows(values, rows);
}

/** The solution, and the weights of each element's functions in it. */
export async function solveAdapted(adapted: Adapted, functions: Matrix[], loads: Loads, context: Context) {
  const { model, elements } = adapted;
  const [masters, holes] = [mastersOf(adapted), holeFlags(model)];
  const mixings: Matrix[] = [];
  const cells = model.cells.map(({ vertices, shape, operator }, id): CellBasis => {
    const sums = vertices.map(masters);
    const unknowns = [...new Set(sums.flat().map(([vertex]) => vertex))];
    const mixing = zeros(4, unknowns.length);
    for (const [k, terms] of sums.entries())
      for (const [vertex, share] of terms) mixing.data[k * unknowns.length + unknowns.indexOf(vertex)] += share;
    mixings.push(mixing);
    const hangs = sums.some(({ length }) => length > 1);
    const mixed = (values: Matrix) =>
      !hangs ? values : values.rows ? multiply(values, mixing) : zeros(0, unknowns.length);
    const trial = mixed(functions[id].columns > 4 ? sliceColumns(functions[id], 0, 4) : functions[id]);
    // Holes that hold u pull the functions far below the hats, which would then test the source far too strongly.
    const screened = !elements[id].layers && (holes[id].includes(1) || hasReaction(operator));
    return { unknowns, trial, test: screened ? trial : mixed(shape.hats), fixed: holes[id] };
  });
  const used = new Set(cells.flatMap(({ unknowns, fixed }) => (fixed.length ? unknowns : [])));
  const basis = { unknowns: vertexUnknowns(model, (vertex) => used.has(vertex)), cells };
  const [trial, test] = trialAndTest(basis).map((sets) => nodalSpace(model, sets));
  const system = await petrovGalerkinSystem(trial, test, context);
  const lift = combination(model, cells, loads.atVertices);
  for (const [id, own] of functions.entries())
    if (own.columns > 4) addScaled(partOf(lift, model.cells[id]), 1, column(own, 4));
  const { field, dofs, coefficients, warnings } = solveOnline(system, loads, lift, context);
  const values = valuesOfUnknowns(basis, coefficients, loads.atVertices);
  const corners = mixings.map((mixing, id) => Float64Array.of(...product(mixing, cellValues(cells[id], values)), 1));
  return { field, dofs, warnings, corners };
}
