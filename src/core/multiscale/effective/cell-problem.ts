// The local problems of upscaling and homogenization: ∇·κ∇pᵢ = 0 with pᵢ = xᵢ + wᵢ (Efendiev 1999, ch. 8).

import { byNode } from "../../fem/components";
import { axesOf } from "../../fem/forms";
import { nodesOnBoundary, withPins } from "../../fem/nodal";
import { solveSystem } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import { apply, type ElementMatrix, identifying } from "../../linalg/elements";
import {
  addScaled,
  addToRows,
  type Matrix,
  pickRows,
  positionsOf,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  zeros,
} from "../../linalg/matrix";
import { analyse } from "../../linalg/plan";
import { facetNodes, facetPoint, facetsWhere, type Mesh, orderingCentres, sideNodes } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { naturalStiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { axisOfSide, isDomainSide } from "../../scene/boundary-names";
import type { Context } from "../../solvers/context";
import type { Tensor } from "../inspection";
import { periodicUnknowns, withFacingNodes } from "./periodic";
import { operatorOf, type Sample } from "./sample";
import { determinant, inverse, tensorOf, tensorProduct } from "./tensor";

export type Conditions = "dirichlet" | "periodic" | "noflow";

export interface CellProblem {
  sample: Sample;
  conditions: Conditions;
}

export interface CellSolution {
  /** The wᵢ at the sample's nodes, with a column for each axis. */
  fluctuations: Matrix;
  /** The tensor times the block's area. There is none if the mean gradients are singular. */
  integral?: Tensor;
}

/** The mean gradients are near the identity, so a determinant below this is singular. */
const SINGULAR = 1e-8;

const coordinatesOf = ({ points, dimension }: Mesh): Matrix => byNode(points, dimension);

const solvePinned = (mesh: Mesh, matrix: ElementMatrix, roles: Uint8Array, load: Matrix): Matrix =>
  solveSystem(analyse(matrix.pattern, orderingCentres(mesh), withPins(matrix.pattern, roles)), matrix, load);

/** The wᵢ at the sample's nodes. */
export function fluctuationsOf(sample: Sample, conditions: Conditions): Matrix {
  const { mesh } = sample;
  const matrix = naturalStiffness(operatorOf(mesh, sample));
  const load = scaled(apply(matrix, coordinatesOf(mesh)), -1);
  const solve = (sides: (side: number) => boolean, own: Matrix) =>
    solvePinned(mesh, matrix, nodesOnBoundary(mesh, sides), own);
  // Equation 8.7: w vanishes on every side.
  if (conditions === "dirichlet") return solve((side) => isDomainSide(mesh, side), load);
  // Equation 8.9: wᵢ vanishes on the two sides across axis i, and the others are sealed.
  if (conditions === "noflow")
    return sideBySide(
      axesOf(mesh.dimension).map((d) => solve((side) => axisOfSide(side) === d, sliceColumns(load, d, d + 1))),
    );
  // Equation 8.8: w is periodic.
  const { count, piece } = periodicUnknowns(mesh);
  const summed = zeros(count, mesh.dimension);
  addToRows(summed, piece, load);
  const periodic = identifying(matrix.pattern, piece, count).merged(matrix);
  return pickRows(solvePinned(mesh, periodic, new Uint8Array(count), summed), piece);
}

/** The nodes of each facet on the block's outline, without the outlines of holes. */
function outlineOf({ mesh, block }: Sample): number[][] {
  const isOuter = (f: number) => isDomainSide(mesh, mesh.facets[f + 2]) && (!block || block[mesh.facets[f]] > 0);
  const facets = facetsWhere(mesh, isOuter).map((f) => facetNodes(mesh, f));
  if (!block) return facets;
  const { starts } = mesh.cells;
  const across = cellsAcross(mesh);
  for (const c of positionsOf(block, 1))
    for (let k = starts[c]; k < starts[c + 1]; k++)
      if (across[k] >= 0 && !block[across[k]]) facets.push(sideNodes(mesh, c, k - starts[c]));
  return facets;
}

/**
 * G = [⟨∇p₁⟩ ⟨∇p₂⟩ …] over the block, scaled so that p = x gives the identity. Row d is each function's mean over the
 * facets that face along axis d, less its mean over those that face against it. Without holes that is ∫∇p up to a
 * factor. With holes it still spans the block, whereas ∫∇p over the fluid would cancel against the flux and give back κ.
 */
export function meanGradients(sample: Sample, pressures: Matrix): Tensor {
  const { mesh } = sample;
  const facets = outlineOf(sample).map((nodes) => ({ nodes, ...facetPoint(mesh, nodes) }));
  const meanFacing = (sign: number, d: number, j: number, { columns, data }: Matrix) => {
    let [total, area] = [0, 0];
    for (const { nodes, measure, normal } of facets) {
      const weight = measure * Math.max(0, sign * normal[d]);
      for (const node of nodes) total += (weight * data[columns * node + j]) / nodes.length;
      area += weight;
    }
    return total / area;
  };
  const [ofX, ofP] = [coordinatesOf(mesh), pressures].map((values) =>
    tensorOf(mesh.dimension, (d, j) => meanFacing(1, d, j, values) - meanFacing(-1, d, j, values)),
  );
  return tensorProduct(inverse(ofX), ofP);
}

/** B = [∫κ∇p₁ ∫κ∇p₂ …] over the block, found as a(p, x) there. */
function fluxes({ mesh, kappa, tensor, block }: Sample, pressures: Matrix): Tensor {
  const within = (values: Float64Array) => (block ? values.map((value, c) => value * block[c]) : values);
  const matrix = naturalStiffness(operatorOf(mesh, { kappa: within(kappa), tensor: tensor?.map(within) }));
  return [...multiplyTransposed(coordinatesOf(mesh), apply(matrix, pressures)).data];
}

/** The pᵢ at the sample's nodes. */
export const pressuresOf = ({ mesh }: Sample, fluctuations: Matrix): Matrix => ({
  ...fluctuations,
  data: addScaled(fluctuations.data.slice(), 1, mesh.points),
});

/** K = BG⁻¹, from ⟨κ∇p⟩ = K⟨∇p⟩ (equation 8.2). Periodic conditions need straight sides. */
export function solveCell({ sample: given, conditions }: CellProblem): CellSolution {
  const sample = conditions === "periodic" ? withFacingNodes(given) : given;
  const solved = fluctuationsOf(sample, conditions);
  const pressures = pressuresOf(sample, solved);
  const fluctuations = rowRange(solved, 0, given.mesh.cells.size);
  const flux = fluxes(sample, pressures);
  // These conditions make G the identity on the sample itself.
  if (!sample.block && conditions !== "noflow") return { fluctuations, integral: flux };
  const gradients = meanGradients(sample, pressures);
  const regular = Math.abs(determinant(gradients)) > SINGULAR;
  return { fluctuations, integral: regular ? tensorProduct(flux, inverse(gradients)) : undefined };
}

/** A cell problem of which only the tensor is kept, so that many of them take little room in the cache. */
export const tensorTask: Task<CellProblem, { integral?: Tensor }> = {
  name: "effective-tensor",
  label: "Effective tensors",
  run: (problem) => ({ integral: solveCell(problem).integral }),
};

export const cellProblemTask: Task<CellProblem, CellSolution> = {
  name: "cell-problem",
  label: "Cell problems",
  run: solveCell,
};

/** The most fine cells that may wait for their solves at one time. Samples overlap, so together they can far outgrow the scene. */
const MOST_WAITING = 1e6;

/** The tensor of each item's sample, times its block's area. */
export async function integralsOf<Item>(
  items: Item[],
  sampleOf: (item: Item) => Sample,
  conditions: Conditions,
  context: Context,
): Promise<(Tensor | undefined)[]> {
  const integrals: (Tensor | undefined)[] = [];
  while (integrals.length < items.length) {
    const problems: CellProblem[] = [];
    for (let k = integrals.length, cells = 0; k < items.length && cells < MOST_WAITING; k++) {
      await context.pause();
      const sample = sampleOf(items[k]);
      cells += sample.kappa.length + 20;
      problems.push({ sample, conditions });
    }
    for (const { integral } of await context.map(tensorTask, problems)) integrals.push(integral);
  }
  return integrals;
}
