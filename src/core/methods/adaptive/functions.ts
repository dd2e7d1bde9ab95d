// Each element's four functions, and the Petrov-Galerkin solution in their span (Chamoin and Legoll 2018, equations 13 and 17).
import { multiply } from "../../linalg/dense";
import { addScaled, column, type Matrix, product, sideBySide, sliceColumns, zeros } from "../../linalg/matrix";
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
import { type Boxes, boxAround, type Core, oversamplingTask } from "../../multiscale/oversampling/box";
import { holeFlags } from "../../multiscale/patches/extension";
import { nodalSpace } from "../../multiscale/space";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { mapSome } from "../../runtime/map-some";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Adapted, type Element, mastersOf, sidesOf, tilesOf, widthOf } from "./elements";

/** What stays the same through all steps. */
export interface Setting {
  tiles: Model;
  boxes: Boxes;
  /** The Dirichlet data on the holes of each tile, unless all are 0. */
  onHoles?: Float64Array[];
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

function coreOf({ tiles, period }: Setting, element: Element): Core {
  const { fine, coarse } = tiles.grid;
  const { at, span, layers, step } = element;
  const margins = sidesOf(tiles, element).map((side, d) => (layers * period[d]) / side);
  const reach = period.map((cells, d) => Math.ceil((layers * cells) / Math.floor(fine[d] / coarse[d])));
  return { ids: solidTiles(tiles, element), square: at, span, margins, reach, step };
}

/**
 * For each element, its functions on each of its solid tiles. There is a column for each vertex, and a fifth that
 * carries the holes' data if there are any.
 */
export async function functionsOnTiles(setting: Setting, elements: (Element | undefined)[]): Promise<Matrix[][]> {
  const { boxes, onHoles, context } = setting;
  const cores = elements.map((element) => element && coreOf(setting, element));
  const solve = (data?: Float64Array[]) => {
    const inputs = cores.map((core) => (core?.ids.length ? boxAround(boxes, core, data).input : undefined));
    return mapSome(context, oversamplingTask, inputs);
  };
  const [hats, lifts] = [await solve(), onHoles && (await solve(onHoles))];
  return hats.map((own = [], k) => own.map((values, n) => (lifts?.[k] ? sideBySide([values, lifts[k][n]]) : values)));
}

/** Each element's functions at the nodes of the adapted model. Where no element is given, the `known` ones are kept. */
export async function functionsOn(
  setting: Setting,
  { model, places }: Adapted,
  elements: (Element | undefined)[],
  known: Matrix[] = [],
) {
  const { tiles, onHoles } = setting;
  const solved = await functionsOnTiles(setting, elements);
  return elements.map((element, id) => {
    if (!element) return known[id];
    const { nodes, offset } = model.cells[id];
    const columns = onHoles ? 5 : 4;
    const values = zeros(nodes.length, columns);
    for (const [k, tile] of solidTiles(tiles, element).entries()) {
      const [{ data }, first] = [solved[id][k], tiles.cells[tile].offset];
      for (let n = 0, place = first; n < data.length; place++)
        for (let j = 0; j < columns; j++) values.data[columns * (places[place] - offset) + j] = data[n++];
    }
    return values;
  });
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
    const mixed = (values: Matrix) => (values.rows ? multiply(values, mixing) : zeros(0, unknowns.length));
    const trial = mixed(sliceColumns(functions[id], 0, 4));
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
