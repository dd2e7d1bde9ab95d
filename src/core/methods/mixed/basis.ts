// The offline spaces of the mixed Petrov-Galerkin method (Wang 2018, sections 5.2 and 5.3).

import { sideShape } from "../../equations/stokes/element";
import { type Fluid, sidesOf, wholeSide } from "../../equations/stokes/fluid";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { hashOf } from "../../linalg/hash";
import {
  addScaled,
  asColumn,
  identity,
  type Matrix,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  stacked,
  sum,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { ritzPairs } from "../../linalg/ritz";
import { singularRows } from "../../linalg/spans";
import type { Context } from "../../solvers/context";
import { adjointOf, type Elements, elementsOn, fromValues, type System } from "../../solvers/transport/mixed/elements";
import type { MixedOptions } from "./options";
import { fluxExtensionTask, fluxSnapshotsTask, type InteriorModes, interiorTask } from "./tasks";

/** The elements for one velocity, piece by piece. */
export type Pieces = { elements: Elements; key: string }[];

export const piecesOf = ({ pieces }: Fluid, whole: Elements): Pieces =>
  pieces.map(({ triangles, key }) => {
    const elements = elementsOn(whole, triangles);
    return { elements, key: hashOf(key, String(whole.diffusivity), elements.drift) };
  });

/** No flux passes the domain's sides, so only the interfaces between two pieces have functions. */
const innerOf = ({ pieces, interfaces }: Fluid, piece: number) =>
  pieces[piece].interfaces.filter((id) => interfaces[id].boundary < 0);

/** For each interface, the functions on each of its two pieces. */
export type EdgeFunctions = Matrix[][];

/** Sorts what each piece found for its interfaces by interface. */
function byInterface(fluid: Fluid, found: Matrix[][]): EdgeFunctions {
  const sorted = fluid.interfaces.map((): Matrix[] => []);
  for (const [piece, own] of found.entries())
    for (const [k, id] of innerOf(fluid, piece).entries())
      sorted[id][fluid.interfaces[id].pieces.indexOf(piece)] = own[k];
  return sorted;
}

export interface EdgeModes {
  /** What passes each fine edge from the first piece to the second, a column for each mode. */
  traces: Matrix;
  eigenvalues: number[];
}

export function lengthsOn({ whole, pieces, interfaces }: Fluid, id: number): Float64Array {
  const { pieces: between, sides } = interfaces[id];
  return Float64Array.from(sides[0], (side) => sideShape(whole.corners, wholeSide(pieces[between[0]], side)).length);
}

/** Equation 5.13, for snapshots with the Gram matrix `mass`. */
function modesOf(lengths: Float64Array, mass: Matrix, diffusivity: number, options: MixedOptions): EdgeModes {
  const [size, uniform] = [lengths.length, options.firstMode === "uniform"];
  const [stiffness, space] = [identity(size), uniform ? zeros(size, size - 1) : identity(size)];
  for (const [k, length] of lengths.entries()) stiffness.data[k * (size + 1)] = 1 / (diffusivity * length);
  // Differences of neighbours span the traces without a net flux.
  for (let k = 0; uniform && k + 1 < size; k++) [space.data[k * size], space.data[k * size + size - 1]] = [1, -1];
  const first = uniform ? asColumn(lengths.map((length) => length / sum(lengths))) : zeros(size, 0);
  if (!space.columns) return { traces: first, eigenvalues: [] };
  const within = (matrix: Matrix) => multiplyTransposed(space, multiply(matrix, space));
  const { values, vectors } = ritzPairs(space, within(stiffness), within(mass), 1 / sum(lengths), size);
  const kept = Math.min(options.modes - first.columns, vectors.columns);
  const unit = uniform ? scaled(first, multiplyTransposed(first, multiply(mass, first)).data[0] ** -0.5) : first;
  return { traces: sideBySide([unit, sliceColumns(vectors, 0, kept)]), eigenvalues: [...values] };
}

async function edgeModes(fluid: Fluid, pieces: Pieces, options: MixedOptions, context: Context): Promise<EdgeModes[]> {
  const { form } = options;
  const requests = pieces.map(({ elements, key }, piece) => {
    const interfaces = innerOf(fluid, piece).map((id) => sidesOf(fluid.interfaces[id], piece));
    return { key: hashOf(key, form, JSON.stringify(interfaces)), input: () => ({ elements, form, interfaces }) };
  });
  const modes: EdgeModes[] = [];
  for (const [id, [a, b]] of byInterface(fluid, await context.mapKeyed(fluxSnapshotsTask, requests)).entries()) {
    const mass = a && { ...a, data: addScaled(a.data.slice(), 1, b.data) };
    const { diffusivity } = pieces[0].elements;
    modes.push(
      mass ? modesOf(lengthsOn(fluid, id), mass, diffusivity, options) : { traces: zeros(0, 0), eigenvalues: [] },
    );
    await context.pause();
  }
  return modes;
}

async function extended(fluid: Fluid, pieces: Pieces, form: System, modes: EdgeModes[], context: Context) {
  const requests = pieces.map(({ elements, key }, piece) => {
    const openings = innerOf(fluid, piece).map((id) => ({
      sides: sidesOf(fluid.interfaces[id], piece),
      traces: scaled(modes[id].traces, fluid.interfaces[id].pieces[0] === piece ? 1 : -1),
    }));
    return {
      key: hashOf(key, form, ...openings.flatMap(({ sides, traces }) => [String(sides), traces.data])),
      input: () => ({ elements, form, openings }),
    };
  });
  return byInterface(fluid, await context.mapKeyed(fluxExtensionTask, requests));
}

interface Trial {
  modes: EdgeModes[];
  trial: EdgeFunctions;
}

/** Directions weaker than this share of the strongest are rounding. */
const FAINT = 1e-6;

/** Section 5.2.4.2: the leading singular vectors of all the velocities' modes, each of unit length. */
function pooled(found: Trial[]): Trial {
  const pools = found[0].trial.map((own, id) => {
    if (!own.length) return { modes: found[0].modes[id], trial: own };
    const parts = [0, 1].map((k) => sideBySide(found.map(({ trial }) => trial[id][k])));
    const all = stacked(parts[0], parts[1]);
    const squares = new Float64Array(all.columns);
    for (let k = 0; k < all.data.length; k++) squares[k % all.columns] += all.data[k] ** 2;
    const unit = (matrix: Matrix) => ({
      ...matrix,
      data: matrix.data.map((entry, k) => entry / Math.sqrt(squares[k % all.columns])),
    });
    const rows = singularRows(unit(all), (largest) => FAINT * largest);
    const mixing = transpose(unit(rowRange(rows, 0, Math.min(rows.rows, own[0].columns))));
    const traces = multiply(sideBySide(found.map(({ modes }) => modes[id].traces)), mixing);
    return { modes: { traces, eigenvalues: [] }, trial: parts.map((part) => multiply(part, mixing)) };
  });
  return { modes: pools.map(({ modes }) => modes), trial: pools.map(({ trial }) => trial) };
}

export interface Basis extends Trial {
  test: EdgeFunctions;
  /** For each piece. The first of `values` is the constant. */
  interior: InteriorModes[];
}

/** Trial fluxes are built for the `guesses`, and all else for the `actual` velocity. */
export async function basisOf(
  fluid: Fluid,
  actual: Pieces,
  guesses: Pieces[],
  options: MixedOptions,
  context: Context,
): Promise<Basis> {
  const { form, interiorModes: count } = options;
  const found: Trial[] = [];
  for (const pieces of guesses) {
    const modes = await edgeModes(fluid, pieces, options, context);
    found.push({ modes, trial: await extended(fluid, pieces, form, modes, context) });
  }
  const { modes, trial } = found.length > 1 ? pooled(found) : found[0];
  const requests = actual.map(({ elements, key }) => ({
    key: `${key} ${form} ${count}`,
    input: () => ({ elements, form, count }),
  }));
  const inner = count ? await context.mapKeyed(interiorTask, requests) : [];
  const interior = actual.map(({ elements: { areas } }, piece) => {
    const constant = fromValues(asColumn(new Float64Array(areas.length).fill(sum(areas) ** -0.5)));
    const none = zeros(constant.rows, 0);
    const own = inner[piece] ?? { eigenvalues: [], values: none, trial: none, test: none };
    return { ...own, values: sideBySide([constant, own.values]) };
  });
  return { modes, trial, test: await extended(fluid, actual, adjointOf(form), modes, context), interior };
}
