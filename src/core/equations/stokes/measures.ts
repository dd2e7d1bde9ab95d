// The norms of a flow, its errors, and what a laboratory would measure of it.

import { byNode } from "../../fem/components";
import { CENTRE, next, pointIn, pointOn, scalarBlock, sideShape, triangleAreas, triangleOf } from "../../fem/triangle";
import { type ElementWriter, elementSquares } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { uniformPattern } from "../../mesh/mesh";
import { type Errors, USELESS } from "../../physics/errors";
import type { Norms } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Formula } from "../../scene/expression";
import { xy } from "../../scene/figures";
import type { Warning } from "../../scene/refusal";
import { percent, placeText } from "../../scene/wording";
import { type Driving, sidesAlong } from "./driving";
import { type Fluid, kindAt, wholeSide } from "./fluid";
import { nodesOn, triangleCount } from "./patch";
import {
  COARSE_PRESSURE,
  fluidAreas,
  meanAt,
  meanPressures,
  outflowOf,
  PRESSURE,
  STRIDE,
  velocitiesOn,
} from "./values";

/** ∫μ|∇u|² + σ|u|² on each triangle of fluid. */
export function velocitySquares({ whole }: Fluid, values: Float64Array, mu: number, sigma: number): Float64Array {
  const nodes = new Int32Array(6 * triangleCount(whole)).map((_, k) => (STRIDE / 2) * Math.floor(k / 6) + (k % 6));
  const write: ElementWriter = (t, out, offset) => out.set(scalarBlock(6, whole.corners, t, mu, sigma), offset);
  const squares = elementSquares(
    { pattern: uniformPattern(values.length / 2, nodes, 6), write },
    byNode(values, 2),
    !sigma,
  );
  return squares.map((square, t) => (whole.drag?.[t] ? 0 : square));
}

/** ∫μ|∇u|² on each coarse cell. */
export function cellShears(fluid: Fluid, values: Float64Array): Float64Array {
  const [{ cellStarts }, squares] = [fluid, velocitySquares(fluid, values, fluid.whole.mu, 0)];
  return Float64Array.from(cellStarts.slice(1), (end, id) => sum(squares.subarray(cellStarts[id], end)));
}

/** The L² norm of a pressure less a constant. */
function pressureNorm({ whole }: Fluid, values: Float64Array, first: number, level = 0): number {
  const squares = fluidAreas(whole).map((area, t) => {
    const at = STRIDE * t + first;
    const corners = (values[at] - level) ** 2 + (values[at + 1] - level) ** 2 + (values[at + 2] - level) ** 2;
    return (area * (corners + 9 * (meanAt(values, at) - level) ** 2)) / 12;
  });
  return Math.sqrt(sum(squares));
}

/** The L² norm of the pieces' mean pressures, less a constant. */
function meanPressureNorm(fluid: Fluid, values: Float64Array, level = 0): number {
  const means = meanPressures(fluid, values, fluid.pieceOf, fluid.pieces.length);
  return Math.sqrt(sum(fluidAreas(fluid.whole).map((area, t) => area * (means[fluid.pieceOf[t]] - level) ** 2)));
}

/** The norms of a pressure and of its coarse cells' means: about its own mean, or with `centred` false about zero. */
export function pressureSizes(fluid: Fluid, values: Float64Array, centred = true) {
  const level = centred ? meanPressures(fluid, values, new Int32Array(fluid.pieceOf.length), 1)[0] : 0;
  return { pressure: pressureNorm(fluid, values, PRESSURE, level), means: meanPressureNorm(fluid, values, level) };
}

export const flowNorms = (fluid: Fluid, values: Float64Array): Norms & { pressure: number } => ({
  l2: Math.sqrt(sum(velocitySquares(fluid, values, 0, 1))),
  energy: Math.sqrt(sum(velocitySquares(fluid, values, fluid.whole.mu, 0))),
  pressure: pressureNorm(fluid, values, PRESSURE),
});

/** A norm below this share of the sum of all three, in units of stress, is rounding. */
const NOISE = 1e-9;

const areaOf = ({ whole }: Fluid) => sum(triangleAreas(whole.corners));

/** Which of a flow's norms are more than rounding. */
function significant(fluid: Fluid, { l2, energy, pressure }: ReturnType<typeof flowNorms>) {
  const { mu } = fluid.whole;
  const [drift, shear] = [(mu * l2) / Math.sqrt(areaOf(fluid)), Math.sqrt(mu) * energy];
  const [moves, shears, presses] = [drift, shear, pressure].map((size) => size > NOISE * (drift + shear + pressure));
  return { moves, shears, presses };
}

/** Relative errors, or absolute ones with a warning where the reference gives nothing to relate them to. */
export function flowErrors(fluid: Fluid, error: Float64Array, reference: Float64Array, warnings: Warning[]): Errors {
  const [off, norms] = [flowNorms(fluid, error), flowNorms(fluid, reference)];
  // Only differences of pressure drive a flow, so its errors are relative to how far it varies about its mean.
  const { pressure: variation, means } = pressureSizes(fluid, reference);
  const { moves, shears, presses } = significant(fluid, { ...norms, pressure: variation });
  if (!shears) {
    const message = moves
      ? "The fine flow is uniform, so the energy error is absolute."
      : "The fine flow is at rest, so the velocity's errors are absolute.";
    warnings.push({ code: "zero-reference", message, absolute: ["energy", "h1", ...(moves ? [] : ["l2"])] });
  }
  if (!presses)
    warnings.push({
      code: "pressure-zero-reference",
      message: "The fine pressure is constant, so its errors are absolute.",
      absolute: ["pressure", "coarsePressure", "meanPressure"],
    });
  const [energy, level] = [off.energy / (shears ? norms.energy : 1), presses ? variation : 1];
  if (moves && off.l2 > USELESS * norms.l2)
    warnings.push({
      code: "unstable",
      message:
        "The error is larger than the flow itself, so this basis cannot follow it. Use more weights, modes or coarse cells.",
    });
  return {
    l2: off.l2 / (moves ? norms.l2 : 1),
    energy,
    h1: shears ? energy : energy / Math.sqrt(fluid.whole.mu),
    pressure: off.pressure / level,
    coarsePressure: pressureNorm(fluid, error, COARSE_PRESSURE) / level,
    meanPressure: meanPressureNorm(fluid, error) / (presses && means > NOISE * level ? means : level),
  };
}

export interface FlowNumbers {
  /** The flux that enters through the boundaries, per unit of depth. */
  rate: number;
  /** Darcy's k, where the flow enters by one side and leaves by the opposite one. */
  permeability?: number;
  /** The largest net outflow of any piece of a coarse cell, as a share of what the fastest flow would carry across one. */
  imbalance: number;
}

/** k = μQL / (W(Δp + fL)), over the whole width W, with the mean force and the mean pressures on the two sides. */
function permeabilityOf({ grid }: Model, driving: Driving, values: Float64Array, outflows: number[]) {
  const { fluid, force, pressures, given } = driving;
  const { whole, facing } = fluid;
  const gross = sum(outflows.map(Math.abs));
  const d = [0, 1].find((d) => Math.min(...[0, 1].map((end) => Math.abs(outflows[2 * d + end]))) > 0.499 * gross);
  const drags = (side: number) =>
    (-1 - facing[side]) >> 1 !== d &&
    kindAt(fluid, side) === "dirichlet" &&
    nodesOn(whole, side).some((node) => given[2 * node] || given[2 * node + 1]);
  // A wall that moves drives the flow as well, and Darcy's law has no place for that.
  if (d === undefined || whole.outline.some(drags)) return undefined;
  const meanOf = (parts: number[][]) =>
    sum(parts.map(([size, value]) => size * value)) / sum(parts.map(([size]) => size));
  const pressureOn = (boundary: number, imposed?: Formula) =>
    meanOf(
      [...sidesAlong(fluid, boundary)]
        .filter((side) => !whole.drag?.[triangleOf(side)])
        .map((side) => {
          const at = STRIDE * triangleOf(side) + PRESSURE;
          const found = (values[at + (side % 3)] + values[at + next(side)]) / 2;
          return [sideShape(whole.corners, side).length, imposed?.(...xy(pointOn(whole.corners, side, 0.5))) ?? found];
        }),
    );
  const push = meanOf(
    Array.from(fluidAreas(whole), (area, t) => [area, force[d](...xy(pointIn(whole.corners, t, CENTRE)))]),
  );
  const [before, after] = [2 * d, 2 * d + 1].map((boundary) => pressureOn(boundary, pressures[boundary]));
  const [length, width] = [grid.size[d], grid.size[1 - d]];
  const drop = before - after + push * length;
  const permeability = (whole.mu * outflows[2 * d + 1] * length) / (width * drop);
  return permeability > 0 && permeability < Infinity ? permeability : undefined;
}

const LEAK = 1e-7;

/** The numbers of a flow. `checked` asks for a warning if a piece leaks, which is normal for the fine Taylor-Hood flow. */
export function flowNumbers(
  model: Model,
  driving: Driving,
  values: Float64Array,
  warnings: Warning[],
  checked: boolean,
): FlowNumbers {
  const { fluid } = driving;
  const { whole, facing, pieces, kinds, open } = fluid;
  const outflows = kinds.map(() => 0);
  for (const side of whole.outline) outflows[-1 - facing[side]] += outflowOf(fluid, values, side);
  const norms = flowNorms(fluid, values);
  if (!significant(fluid, norms).moves) {
    const ends = kinds.filter((kind) => kind === "open").length;
    const parted =
      ends > 1 &&
      (open.length > 1 ||
        new Set(fluid.interfaces.map(({ boundary }) => boundary).filter((k) => kinds[k] === "open")).size < 2);
    if (parted && !warnings.some(({ code }) => code === "no-flow"))
      warnings.push({ code: "no-flow", message: "Nothing flows: no way leads between the open sides." });
    return { rate: 0, permeability: parted ? 0 : undefined, imbalance: 0 };
  }
  let speed = 0;
  const leaks = pieces.map((piece) => {
    const sides = Array.from(piece.patch.outline, (side) => wholeSide(piece, side));
    for (const side of sides) speed = Math.max(speed, Math.hypot(...velocitiesOn(values, side)[2]));
    return Math.abs(sum(sides.map((side) => outflowOf(fluid, values, side))));
  });
  const mean = norms.l2 / Math.sqrt(areaOf(fluid));
  const capacity = Math.max(speed, mean) * Math.sqrt(model.partition.coarse.cellArea);
  const worst = leaks.reduce((best, leak, id) => (leak > leaks[best] ? id : best), 0);
  const imbalance = leaks[worst] / capacity;
  if (checked && imbalance > LEAK)
    warnings.push({
      code: "mass-not-conserved",
      message: `The basis cannot carry this flow: ${percent(imbalance)} of it is lost near ${placeText(...pieces[worst].origin)}. Keep more modes, or refine the fine mesh.`,
      cells: pieces.filter((_, id) => leaks[id] > LEAK * capacity).map(({ cell }) => model.cells[cell].place),
    });
  const rate = sum(outflows.map((outflow) => Math.max(0, -outflow)));
  const through = rate > NOISE * capacity;
  return {
    rate: through ? rate : 0,
    permeability: through ? permeabilityOf(model, driving, values, outflows) : undefined,
    imbalance,
  };
}
