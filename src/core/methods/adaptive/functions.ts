// Each element's four functions, and the Petrov-Galerkin solution in their span (Chamoin and Legoll 2018, equations 13 and 17).
import { multiply } from "../../linalg/dense";
import { hashOf } from "../../linalg/hash";
import { addProduct, column, type Matrix, sideBySide, sliceColumns, zeros } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import { partOf } from "../../mesh/partition";
import { type CellBasis, functionSetsOf } from "../../multiscale/cellwise-basis";
import { petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { type BoxInput, solveOnBox } from "../../multiscale/oversampling/box";
import { holeFlags } from "../../multiscale/patches/extension";
import { memberOf } from "../../multiscale/patches/patch";
import { nodalSpace } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import type { Request, Task } from "../../runtime/runner";
import type { Box, Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Adapted, type Element, fineAt, mastersOf, sidesOf, tilesIn, tilesOf, widthOf } from "./elements";

/** What stays the same through all steps. */
export interface Setting {
  tiles: Model;
  holes: Uint8Array[];
  /** The Dirichlet data on the holes of each tile, unless all are 0. */
  onHoles?: Float64Array[];
  /** ε along x and y, in whole fine cells. */
  period: Point;
  context: Context;
}

type ElementInput = BoxInput & { own: number };

/** A column for each vertex, and a fifth that carries the holes' data, if there are any. */
export const elementTask: Task<ElementInput, Matrix[]> = {
  name: "element-functions",
  label: "Oversampled functions",
  run({ own, onHoles, ...box }) {
    const functions = solveOnBox(box).slice(0, own);
    const lifts = onHoles && solveOnBox({ ...box, onHoles });
    return lifts ? functions.map((values, k) => sideBySide([values, lifts[k]])) : functions;
  },
};

export const solidTiles = (tiles: Model, element: Element): number[] =>
  tilesOf(tiles, element).filter((id) => tiles.cells[id].nodes.length);

/** The tiles that an element's box reaches. */
function tilesAround({ tiles, period }: Setting, { at, span, layers }: Element): number[] {
  const { fine, coarse } = tiles.grid;
  const reach = period.map((cells, d) => Math.ceil((layers * cells) / Math.floor(fine[d] / coarse[d])));
  return tilesIn(
    tiles,
    at.map((i, d) => i - reach[d]),
    at.map((i, d) => i + span + reach[d]),
  );
}

/** Wider layers than this many periods gain nothing. */
const MOST_LAYERS = 2;

/** The element with one more layer, if that can help. */
export function widened(setting: Setting, element: Element): Element | undefined {
  const open = element.layers < MOST_LAYERS && element.step < widthOf(setting.tiles, element);
  return open ? { ...element, layers: element.layers + 1 } : undefined;
}

/** The element's own tiles come first. */
function boxOf(setting: Setting, element: Element): Request<ElementInput> {
  const { tiles, holes, onHoles, period } = setting;
  const { at, step, layers } = element;
  const { cells, grid } = tiles;
  const [spacing, corner, sides] = [fineSpacing(grid), fineAt(tiles, at), sidesOf(tiles, element)];
  const width = period.map((cells) => layers * cells);
  const own = solidTiles(tiles, element);
  const ids = [...new Set([...own, ...tilesAround(setting, element).filter((id) => cells[id].nodes.length)])];
  const lengths = (counts: number[]) => counts.map((count, k) => count * spacing[k % 2]);
  const box = [
    ...width.map((cells, d) => -Math.min(cells, corner[d])),
    ...width.map((cells, d) => Math.min(sides[d] + cells, grid.fine[d] - corner[d])),
  ];
  const origins = ids.map((id) => fineAt(tiles, cells[id].place).map((x, d) => x - corner[d]));
  const holed = ids.map((id) => holes[id]).filter((flags) => flags.includes(1));
  const data = onHoles && ids.map((id) => onHoles[id]);
  return {
    key: hashOf(`${ids.map((id) => cells[id].key)} ${origins} ${sides} ${box} ${step}`, ...holed, ...(data ?? [])),
    input: () => ({
      members: ids.map((id, k) => ({
        ...memberOf(cells[id]),
        origin: lengths(origins[k]) as Point,
        operator: { ...cells[id].operator, fixed: holes[id] },
      })),
      size: lengths(sides) as Point,
      box: lengths(box) as Box,
      advected: false,
      step,
      onHoles: data,
      own: own.length,
    }),
  };
}

/** For each element, its functions on each of its solid tiles. */
export async function functionsOnTiles(setting: Setting, elements: Element[]): Promise<Matrix[][]> {
  const solid = elements.map((element) => solidTiles(setting.tiles, element).length > 0);
  const requests = elements.filter((_, id) => solid[id]).map((element) => boxOf(setting, element));
  const solved = await setting.context.mapKeyed(elementTask, requests);
  let next = 0;
  return solid.map((some) => (some ? solved[next++] : []));
}

/** The same at the nodes of the adapted model's cells. Those that are `known` are kept. */
export async function functionsOn(
  setting: Setting,
  { model, places }: Adapted,
  elements: Element[],
  known: (Matrix | undefined)[] = [],
) {
  const { tiles } = setting;
  const solved = await functionsOnTiles(
    setting,
    elements.filter((_, id) => !known[id]),
  );
  let next = 0;
  return elements.map((element, id) => {
    if (known[id]) return known[id];
    const parts = solved[next++];
    const { nodes, offset } = model.cells[id];
    const columns = setting.onHoles ? 5 : 4;
    const values = zeros(nodes.length, columns);
    for (const [k, tile] of solidTiles(tiles, element).entries()) {
      const [{ data }, first] = [parts[k], tiles.cells[tile].offset];
      for (let n = 0, place = first; n < data.length; place++)
        for (let j = 0; j < columns; j++) values.data[columns * (places[place] - offset) + j] = data[n++];
    }
    return values;
  });
}

/** The solution, and the weights of each element's functions in it. */
export async function solveAdapted(
  adapted: Adapted,
  elements: Element[],
  functions: Matrix[],
  loads: Loads,
  context: Context,
) {
  const { model } = adapted;
  const [masters, holes] = [mastersOf(adapted, elements), holeFlags(model)];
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
    const screened = !elements[id].layers && (holes[id].includes(1) || operator.reaction?.some(Boolean));
    return { unknowns, trial, test: screened ? trial : mixed(shape.hats), fixed: holes[id] };
  });
  const used = new Set(cells.flatMap(({ unknowns, fixed }) => (fixed.length ? unknowns : [])));
  const basis = { unknowns: vertexUnknowns(model, (vertex) => used.has(vertex)), cells };
  const [trial, test] = trialAndTest(basis).map((sets) => nodalSpace(model, sets));
  const system = await petrovGalerkinSystem(trial, test, context);
  const lift = combination(model, basis, loads.atVertices);
  for (const [id, own] of functions.entries())
    if (own.columns > 4) addScaled(partOf(lift, model.cells[id]), 1, column(own, 4));
  const { field, dofs, coefficients, warnings } = solveOnline(system, loads, lift, context);
  const values = valuesOfUnknowns(basis, coefficients, loads.atVertices);
  const corners = mixings.map((mixing, id) => {
    const own = Float64Array.of(0, 0, 0, 0, 1);
    addProduct(own, mixing, valuesOn(cells[id], values));
    return own;
  });
  return { field, dofs, warnings, corners };
}
