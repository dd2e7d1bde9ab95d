// A flow that a drop of u between two opposite sides drives, and the effective conductivity that it measures.

import { sampleFacets } from "../../fem/facets";
import { dot, sum } from "../../linalg/matrix";
import { cellVolumesOf, facetNodes, hasInnerBoundary, pointOf } from "../../mesh/mesh";
import { productOf } from "../../scene/axes";
import { axisOfSide, domainSide, endOfSide, isDomainSide } from "../../scene/boundary-names";
import { energyNorm, isZero } from "../fields";
import type { Loads } from "../loads";
import type { Model } from "../model";
import { continuaOf } from "../operator";
import { posedOf } from "../posed";
import { type Balance, inflowFormulas, naturalOutflows, residualIn } from "./balance";

export interface Drop {
  axis: number;
  /** u at the lower and at the upper end of the axis, less the level of the data. */
  values: number[];
  /** For each boundary that holds u, the end at which it lies: 0 or 1. */
  ends: Map<number, number>;
  /** The domain's length along the axis over its cross-section, which turns a conductance into a conductivity. */
  slenderness: number;
}

/** Coordinates and data that differ by less than this share are equal. */
const ROUNDING = 1e-9;

/** The side of the domain's box on which all these points lie, or −1. */
function sideThrough({ grid: { origin, size } }: Model, points: number[][]): number {
  const sides = size.flatMap((_, axis) => [domainSide(axis, 0), domainSide(axis, 1)]);
  return sides.findIndex((side) => {
    const d = axisOfSide(side);
    return points.every((point) => Math.abs((point[d] - origin[d]) / size[d] - endOfSide(side)) <= ROUNDING);
  });
}

/** The drop, if two opposite sides hold different constants, nothing else lets flux through, and there is no source. */
export function dropOf(model: Model, loads: Loads): Drop | undefined {
  const [{ mesh, whole, grid }, { boundaries, time }] = [model, posedOf(loads.scene)];
  if (time || whole.reaction || !isZero(loads.source) || !isZero(whole.robin)) return undefined;
  const [origin, formulas] = [grid.size.map(() => 0), inflowFormulas(loads)];
  if (formulas.some(Boolean) && !isZero(sampleFacets(mesh, origin, formulas))) return undefined;
  const sides = new Map<number, number>();
  const ranges = new Map<number, number[]>();
  const hold = (boundary: number, side: number, point: number[]) => {
    const value = loads.given(boundary, 0, point, origin);
    const [low, high] = ranges.get(side) ?? [value, value];
    ranges.set(side, [Math.min(low, value), Math.max(high, value)]);
    sides.set(boundary, side);
  };
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const boundary = mesh.facets[f + 2];
    if (!boundaries[boundary].isDirichlet) continue;
    const points = facetNodes(mesh, f).map((node) => pointOf(mesh, node));
    // A group of lines stands for the side that it lies on.
    const side = isDomainSide(mesh, boundary) ? boundary : sideThrough(model, points);
    if (side < 0 || (sides.get(boundary) ?? side) !== side) return undefined;
    for (const point of points) hold(boundary, side, point);
  }
  const [first] = ranges.keys();
  if (first === undefined) return undefined;
  const axis = axisOfSide(first);
  const pair = [domainSide(axis, 0), domainSide(axis, 1)];
  // Holes may cover all of one side. The drop is posed even so, and nothing flows.
  for (const side of pair)
    if (!ranges.has(side) && boundaries[side].isDirichlet && typeof boundaries[side].values[0].value === "number")
      hold(side, side, origin);
  const [near, far] = pair.map((side) => ranges.get(side));
  if (!near || !far || ranges.size > 2) return undefined;
  if (!(Math.max(near[1] - near[0], far[1] - far[0]) < ROUNDING * Math.abs(near[0] - far[0]))) return undefined;
  return {
    axis,
    values: [near[0], far[0]],
    ends: new Map(Array.from(sides, ([boundary, side]) => [boundary, endOfSide(side)])),
    slenderness: grid.size[axis] ** 2 / productOf(grid.size),
  };
}

/** The function that is 1 at one end and 0 at the other. With a drop, that is the solution itself, rescaled. */
export const unitAt = ({ values }: Drop, field: Float64Array, end: number): Float64Array =>
  field.map((value) => (value - values[1 - end]) / (values[end] - values[1 - end]));

/**
 * The flow from end to end, per unit of cross-section and of mean gradient. The residual, tested with u itself, gives
 * it. Without a penalty that is u's energy, which keeps more digits.
 */
export function conductivityOf(balance: Balance, drop: Drop): number {
  const [{ model, field }, fall] = [balance, drop.values[0] - drop.values[1]];
  if (!model.whole.penaltyTerms) return drop.slenderness * (energyNorm(model, field) / fall) ** 2;
  const natural = naturalOutflows(balance).filter((_, boundary) => drop.ends.get(boundary) === 1);
  return (drop.slenderness * (sum(natural) + dot(residualIn(balance), unitAt(drop, field, 1)))) / fall;
}

/** What a drop measures. */
export interface Conduction {
  /** The flow between two opposite sides, per unit of cross-section and of mean gradient. */
  conductivity?: number;
  /** Where there are holes: the porosity times the mean κ along the flow, over the conductivity. */
  tortuosity?: number;
}

/** The share of the domain's box that is no hole, where there are holes. */
export const porosityOf = ({ mesh, grid, openVolume, backgroundMesh }: Model): number | undefined => {
  const porosity = openVolume / productOf(grid.size);
  // The corners that a disc leaves of its box are no holes.
  return porosity < 1 - ROUNDING && (hasInnerBoundary(mesh) || !backgroundMesh.round) ? porosity : undefined;
};

export function tortuosityOf(model: Model, { axis }: Drop, conductivity: number): number | undefined {
  const porosity = porosityOf(model);
  if (porosity === undefined || !(conductivity > 0)) return undefined;
  const volumes = cellVolumesOf(model.mesh);
  const along = continuaOf(model.whole).map(({ kappa, tensor }) => dot(tensor?.[axis] ?? kappa, volumes));
  return (porosity * sum(along)) / sum(volumes) / conductivity;
}
