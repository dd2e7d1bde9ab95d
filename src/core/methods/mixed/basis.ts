// The offline spaces of the mixed Petrov-Galerkin method (Wang 2018, sections 5.2 and 5.3).

import { type Fluid, sidesOf } from "../../equations/stokes/fluid";
import { sceneVelocity } from "../../equations/transport/data";
import { sideShape } from "../../fem/triangle";
import { multiply, multiplyTransposed } from "../../linalg/dense";
import {
  addScaled,
  asColumn,
  identity,
  type Matrix,
  rowRange,
  scaled,
  sideBySide,
  stacked,
  sum,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { columnSquares, singularRows } from "../../linalg/spans";
import { firstColumns, modesInBasis } from "../../multiscale/spectral/step";
import { conformingSpace } from "../../multiscale/stokes/conforming";
import { solveFlowIn } from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { solveFineFlow } from "../../solvers/stokes/saddle";
import { flowModel } from "../../solvers/transport/flow";
import { adjointOf, type Elements, elementsOn, fromValues, type System } from "../../solvers/transport/mixed/elements";
import { type Setting, settingOf, typicalSpeed } from "../../solvers/transport/mixed/marching";
import { drivenBy, fluidIn, middlesIn } from "../../solvers/transport/triangles";
import type { MixedOptions } from "./options";
import { fluxExtensionTask, fluxSnapshotsTask, interiorTask } from "./tasks";

/** The elements for one velocity, piece by piece. */
export type Pieces = Elements[];

export const piecesOf = ({ fluid, transport }: Setting, middles: Float64Array): Pieces =>
  fluid.pieces.map((piece) => elementsOn(piece, transport.diffusivity, middles));

/** A piece's interfaces with other pieces. Only those have functions, since no flux passes the domain's sides. */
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

interface EdgeModes {
  /** The flux through each fine edge from the first piece to the second, a column for each mode. */
  traces: Matrix;
  eigenvalues: number[];
}

/** The modes of ∫(ψ·n)(w·n) = λ∫ψ·w (equation 5.13), among snapshots with the Gram matrix `mass`. */
function modesOf(lengths: Float64Array, mass: Matrix, diffusivity: number, options: MixedOptions): EdgeModes {
  const [size, uniform] = [lengths.length, options.firstMode === "uniform"];
  const [stiffness, space] = [identity(size), uniform ? zeros(size, size - 1) : identity(size)];
  for (const [k, length] of lengths.entries()) stiffness.data[k * (size + 1)] = 1 / (diffusivity * length);
  // Differences of neighbours span the traces without a net flux.
  for (let k = 0; uniform && k + 1 < size; k++) [space.data[k * size], space.data[k * size + size - 1]] = [1, -1];
  const first = uniform ? asColumn(lengths.map((length) => length / sum(lengths))) : zeros(size, 0);
  if (!space.columns) return { traces: first, eigenvalues: [] };
  const times = (matrix: Matrix) => (columns: Matrix) => multiply(matrix, columns);
  const pencil = { energy: times(stiffness), mass: times(mass), shift: 1 / sum(lengths) };
  const { values, vectors } = modesInBasis(space, pencil, size);
  const unit = uniform ? scaled(first, multiplyTransposed(first, multiply(mass, first)).data[0] ** -0.5) : first;
  return { traces: sideBySide([unit, firstColumns(vectors, options.modes - first.columns)]), eigenvalues: [...values] };
}

async function edgeModes(fluid: Fluid, pieces: Pieces, options: MixedOptions, context: Context): Promise<EdgeModes[]> {
  const { form } = options;
  const inputs = pieces.map((elements, piece) => {
    const interfaces = innerOf(fluid, piece).map((id) => sidesOf(fluid.interfaces[id], piece));
    return { elements, form, interfaces };
  });
  const modes: EdgeModes[] = [];
  for (const [id, [a, b]] of byInterface(fluid, await context.map(fluxSnapshotsTask, inputs)).entries()) {
    const { corners, diffusivity } = pieces[fluid.interfaces[id].pieces[0]];
    const lengths = Float64Array.from(fluid.interfaces[id].sides[0], (side) => sideShape(corners, side).length);
    const mass = a && { ...a, data: addScaled(a.data.slice(), 1, b.data) };
    modes.push(mass ? modesOf(lengths, mass, diffusivity, options) : { traces: zeros(0, 0), eigenvalues: [] });
    await context.pause();
  }
  return modes;
}

/** The fluxes that have the modes' traces, and solve a steady problem on each piece. */
async function extended(fluid: Fluid, pieces: Pieces, form: System, modes: EdgeModes[], context: Context) {
  const inputs = pieces.map((elements, piece) => {
    const openings = innerOf(fluid, piece).map((id) => ({
      sides: sidesOf(fluid.interfaces[id], piece),
      traces: scaled(modes[id].traces, fluid.interfaces[id].pieces[0] === piece ? 1 : -1),
    }));
    return { elements, form, openings };
  });
  return byInterface(fluid, await context.map(fluxExtensionTask, inputs));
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
    const all = stacked([parts[0], parts[1]]);
    const squares = columnSquares(all);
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

export type Basis = Awaited<ReturnType<typeof basisOf>>;

/** Trial fluxes are built for the `guesses`, and all else for the `actual` velocity. A piece's first concentration is constant. */
export async function basisOf(
  fluid: Fluid,
  actual: Pieces,
  guesses: Pieces[],
  options: MixedOptions,
  context: Context,
) {
  const { form, interiorModes: count } = options;
  const found: Trial[] = [];
  for (const pieces of guesses) {
    const modes = await edgeModes(fluid, pieces, options, context);
    found.push({ modes, trial: await extended(fluid, pieces, form, modes, context) });
  }
  const { modes, trial } = found.length > 1 ? pooled(found) : found[0];
  const inputs = count ? actual.map((elements) => ({ elements, form, count })) : [];
  const inner = await context.map(interiorTask, inputs);
  const interior = actual.map(({ areas }, piece) => {
    const constant = fromValues(asColumn(new Float64Array(areas.length).fill(sum(areas) ** -0.5)));
    const none = zeros(constant.rows, 0);
    const own = inner[piece] ?? { eigenvalues: [], values: none, trial: none, test: none };
    return { ...own, values: sideBySide([constant, own.values]) };
  });
  return { modes, trial, test: await extended(fluid, actual, adjointOf(form), modes, context), interior };
}

/** The scene's Stokes flow by GMsFEM (section 5.2.3). */
async function multiscaleFlow(model: Model, modes: number, context: Context): Promise<Float64Array> {
  const { driving } = drivenBy(await fluidIn(model, context), sceneVelocity(model));
  const { space } = await conformingSpace(driving, { modes, snapshots: "harmonic" }, context);
  return middlesIn((await solveFlowIn(space, driving, context)).flow);
}

/** The fine Stokes flow for a unit velocity along an axis on the domain's sides. */
async function axialFlow(fluid: Fluid, axis: number, context: Context): Promise<Float64Array> {
  context.announce("Candidate flows");
  const { driving } = drivenBy(fluid, [() => 1 - axis, () => axis]);
  return middlesIn((await solveFineFlow(driving, context)).flow);
}

/** Stokes flows to the right, upwards, to the left and downwards, at the scene's speed (section 5.2.4.2). */
async function candidateFlows(setting: Setting, context: Context): Promise<Float64Array[]> {
  const flows: Float64Array[] = [];
  for (const axis of [0, 1]) flows.push(await context.cached(axialFlow, setting.fluid, axis, context));
  const speed = typicalSpeed(setting);
  return [speed, -speed].flatMap((factor) => flows.map((flow) => flow.map((value) => factor * value)));
}

/** The basis for the chosen velocity (sections 5.2.3 and 5.2.4), and what it was built from. Its tasks are cached, so the inspector repeats this cheaply. */
export async function prepare(model: Model, options: MixedOptions, context: Context) {
  const setting = await settingOf(model, context);
  const { fluid, middles } = setting;
  const velocity =
    options.velocity === "fine"
      ? middles
      : await context.cached(multiscaleFlow, flowModel(model), options.flowModes, context);
  const actual = piecesOf(setting, velocity);
  const others = options.builtFor === "candidates" ? await candidateFlows(setting, context) : [middles.map(() => 0)];
  const guesses = options.builtFor === "actual" ? [actual] : others.map((flow) => piecesOf(setting, flow));
  const basis = await basisOf(fluid, actual, guesses, options, context);
  return { setting, form: options.form, velocity, actual, guesses, basis };
}

export type Prepared = Awaited<ReturnType<typeof prepare>>;
