// Crouzeix-Raviart MsFEM for Stokes flow, for any list of weights. Its local problem finds the flows with one unit moment
// each (Jankowiak and Lozinski 2023, section 2).

import { type Driving, givenIn } from "../../equations/stokes/driving";
import { type Fluid, sidesOf } from "../../equations/stokes/fluid";
import { type FlowPatch, patchSize, saddleMatrix, velocitySize } from "../../equations/stokes/patch";
import { measure, planOn, scalarBlock } from "../../fem/triangle";
import { apply, type ElementMatrix, type ElementWriter, patternOf } from "../../linalg/elements";
import { solveSaddle } from "../../linalg/indefinite";
import { type Matrix, product, rowRange, sideBySide, stacked, transpose, zeros } from "../../linalg/matrix";
import { FIXED } from "../../linalg/plan";
import { singularRows } from "../../linalg/spans";
import { Counter } from "../../multiscale/saddle-system";
import { unitColumns } from "../../multiscale/spectral/step";
import { type CoarseFlow, constraint, type LocalSpace, localSpace, solveFlowIn } from "../../multiscale/stokes/space";
import { digest } from "../../runtime/digest";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { leakingInterfaces } from "./leaks";
import type { CrOptions } from "./options";
import {
  cellRows,
  type Degrees,
  type EdgeSides,
  edgeRows,
  edgeWeights,
  pressureWeights,
  usableWeights,
} from "./weights";

interface MomentsInput {
  patch: FlowPatch;
  degrees: Degrees;
  /** The interfaces, each with the numbers of the weights that it uses. */
  edges: (EdgeSides & { weights: number[] })[];
}

/** A piece's basis: the edges' functions in turn, then those of the cell weights, and then the pressure weights. */
interface MomentSpace extends LocalSpace {
  /** Constraints Cm = 0 on the moments m of a sliver, which has too few nodes to take them all independently. */
  conditions: Matrix;
}

/** A row per pressure weight: ∫qϖ. */
function pressureRows(patch: FlowPatch, weights: Matrix): Matrix {
  const { corners, pressures: pattern, element } = patch;
  const write: ElementWriter = (t, out, offset) =>
    out.set(element === "p2-p0" ? [measure(corners, t)] : scalarBlock(3, corners, t, 0, 1).subarray(0, 9), offset);
  return transpose(stacked([zeros(velocitySize(patch), weights.columns), apply({ pattern, write }, weights)]));
}

/** The matrix [K Cᵀ; C 0]. Each entry of C joins the first element that has its unknown, so that the pattern stays sparse. */
function bordered({ pattern, write }: ElementMatrix, rows: Matrix): ElementMatrix {
  const { size, starts, unknowns } = pattern;
  const owners = new Int32Array(size);
  for (let k = unknowns.length - 1; k >= 0; k--) owners[unknowns[k]] = Math.floor(k / starts[1]);
  const entry = (e: number, row: number, unknown: number) =>
    owners[unknown] === e ? rows.data[row * size + unknown] : 0;
  const all = Array.from({ length: rows.rows }, (_, row) => row);
  const own = Array.from({ length: starts.length - 1 }, (_, e) => unknowns.subarray(starts[e], starts[e + 1]));
  const met = own.map((list, e) => all.filter((row) => list.some((unknown) => entry(e, row, unknown))));
  const elements = own.map((list, e) => [...list, ...met[e].map((row) => size + row)]);
  const [count, inner] = [starts[1], new Float64Array(starts[1] ** 2)];
  return {
    pattern: patternOf(size + rows.rows, elements),
    write(e, out, offset) {
      const width = count + met[e].length;
      write(e, inner, 0);
      out.fill(0, offset, offset + width * width);
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < count; j++) out[offset + i * width + j] = inner[i * count + j];
        for (let j = count; j < width; j++)
          out[offset + i * width + j] = out[offset + j * width + i] = entry(e, met[e][j - count], own[e][i]);
      }
    },
  };
}

/** A combination of moments that the solution misses by more than this is out of reach. */
const MISSED = 1e-6;

/** The flows with −μΔΦ + ∇π in the span of the cell weights and ∇·Φ in that of the pressure weights. */
export const momentsTask: Task<MomentsInput, MomentSpace> = {
  name: "flow-moments",
  label: "Local flows",
  run({ patch, degrees, edges }) {
    const [size, first, weights] = [patchSize(patch), velocitySize(patch), edgeWeights(degrees)];
    const used = (numbers: number[]) => numbers.map((k) => weights[k]);
    const onEdges = edges.map((edge) => edgeRows(patch, edge, used(edge.weights)));
    const moments = stacked([...onEdges, cellRows(patch, degrees.cell)]);
    const padded = sideBySide([moments, zeros(moments.rows, size - first)]);
    const pressures = pressureWeights(patch, degrees.pressure);
    const matrix = bordered(saddleMatrix(patch), stacked([padded, pressureRows(patch, pressures)]));
    const roles = new Uint8Array(matrix.pattern.size).map((_, k) => (k < first && patch.wall[k >> 1] ? FIXED : 0));
    const multipliers = new Int32Array(moments.rows).map((_, k) => size + k);
    const units = unitColumns(matrix.pattern.size, multipliers);
    if (!moments.rows) return { ...localSpace(patch, zeros(size, 0), pressures), conditions: zeros(0, 0) };
    const solved = solveSaddle(planOn(patch.corners, matrix.pattern, roles), matrix, units);

    // Where equations depend on each other, some were dropped. What they miss tells which moments go together.
    const missed = rowRange(apply(matrix, solved), first, size + moments.rows);
    const reach = Math.sqrt(measure(patch.corners, 0));
    for (let k = 0; k < missed.data.length; k++) {
      const at = first * moments.rows + k;
      missed.data[k] = at < size * moments.rows ? missed.data[k] / reach : missed.data[k] - units.data[at];
    }
    return {
      ...localSpace(patch, rowRange(solved, 0, size), pressures),
      conditions: solved.dropped
        ? singularRows(missed, (largest) => MISSED * Math.max(1, largest))
        : zeros(0, moments.rows),
    };
  },
};

/** The degrees of a variant's weights. Bubbles, the flows that a uniform force drives, come from constant cell weights. */
export function degreesOf({ weights, bubbles, order }: CrOptions): Degrees {
  if (weights === "high") return { normal: order, tangential: order, cell: order - 1, pressure: order };
  return {
    normal: Number(weights !== "cr2"),
    tangential: Number(weights === "cr4"),
    cell: weights === "cr2" && bubbles ? 0 : -1,
    pressure: 0,
  };
}

/** The numbers of the weights that each interface uses. Both of its pieces must agree, so the first decides. */
export function weightsInUse({ interfaces, pieces }: Fluid, degrees: Degrees): number[][] {
  const [weights, known] = [edgeWeights(degrees), new Map<string, number[]>()];
  return interfaces.map(({ pieces: [first], sides: [sides] }) => {
    const { patch } = pieces[first];
    const shape = digest([patch, sides]);
    const used = known.get(shape) ?? usableWeights(patch, { sides }, weights);
    known.set(shape, used);
    return used;
  });
}

export function momentSpaces(fluid: Fluid, ids: number[], degrees: Degrees, used: number[][], context: Context) {
  const inputs = ids.map((id) => {
    const { patch, interfaces } = fluid.pieces[id];
    const edges = interfaces.map((k) => ({
      sides: sidesOf(fluid.interfaces[k], id),
      second: fluid.interfaces[k].pieces[0] !== id,
      weights: used[k],
    }));
    return { patch, degrees, edges };
  });
  return context.map(momentsTask, inputs);
}

/** The coarse solution. Its unknowns on an interface are the moments there, which both pieces share. */
async function solveWithWeights(driving: Driving, degrees: Degrees, used: number[][], context: Context) {
  const { fluid } = driving;
  const { pieces, interfaces, kinds } = fluid;
  const numbering = new Counter();
  const spaces = await momentSpaces(fluid, [...pieces.keys()], degrees, used, context);
  const onEdges = used.map(({ length }) => numbering.take(length));
  const locals = spaces.map((space, id) => {
    const shared = pieces[id].interfaces.flatMap((k) => onEdges[k]);
    return { ...space, unknowns: [...shared, ...numbering.take(space.functions.columns - shared.length)] };
  });
  const terms = locals.flatMap(({ conditions, unknowns }, id) =>
    conditions.rows
      ? [constraint(id, unknowns.slice(0, conditions.columns), conditions, numbering.take(conditions.rows))]
      : [],
  );
  const [weights, given] = [edgeWeights(degrees), new Map<number, number>()];
  context.online(() => {
    for (const [id, face] of interfaces.entries()) {
      if (kinds[face.boundary] !== "dirichlet") continue;
      const [piece, own] = [pieces[face.pieces[0]], used[id].map((k) => weights[k])];
      const moments = product(edgeRows(piece.patch, { sides: face.sides[0] }, own), givenIn(driving, piece));
      for (const [k, unknown] of onEdges[id].entries()) given.set(unknown, moments[k]);
    }
  });
  const flow = await solveFlowIn({ size: numbering.size, locals, terms, given }, driving, context);
  // Without conditions the moments are independent, and any data can be met.
  return { flow, strained: terms.length ? leakingInterfaces(driving, flow.solutions) : new Set<number>() };
}

/**
 * Where pieces have only a triangle or two, high moments fix every node of their edges. No flow without divergence
 * need then meet the boundary data, as where an inflow meets a slanted wall. Such interfaces give up their highest
 * weights, one degree at a time, until mass is conserved.
 */
export async function solveByMoments(driving: Driving, options: CrOptions, context: Context): Promise<CoarseFlow> {
  const degrees = degreesOf(options);
  const weights = edgeWeights(degrees);
  const lowered = (own: number[]) => {
    const highest = Math.max(1, ...own.map((k) => weights[k].degree));
    return own.filter((k) => weights[k].degree < highest);
  };
  for (let used = await context.cached(weightsInUse, driving.fluid, degrees); ; ) {
    const { flow, strained } = await solveWithWeights(driving, degrees, used, context);
    const fewer = used.map((own, id) => (strained.has(id) ? lowered(own) : own));
    if (fewer.every((own, id) => own.length === used[id].length)) return flow;
    used = fewer;
  }
}
