// The local problems of upscaling and homogenization: ∇·κ∇pᵢ = 0 with pᵢ = xᵢ + wᵢ (Efendiev 1999, ch. 8).
import { solveSystem } from "../../linalg/cholesky";
import { multiplyTransposed } from "../../linalg/dense";
import { apply, connectedPieces, type ElementMatrix } from "../../linalg/elements";
import {
  addScaled,
  addToRows,
  type Matrix,
  pickRows,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  zeros,
} from "../../linalg/matrix";
import { analyse, HELD } from "../../linalg/plan";
import { facetNodes, type Mesh, orderingCentres } from "../../mesh/mesh";
import { neighboursOf } from "../../mesh/neighbours";
import { naturalStiffness } from "../../physics/operator";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Tensor } from "../inspection";
import { identified, periodicUnknowns, withFacingNodes } from "./periodic";
import { operatorOf, type Sample } from "./sample";
import { determinant, inverse, product } from "./tensor";

export type Conditions = "dirichlet" | "periodic" | "noflow";

export interface CellSolution {
  /** w₁ and w₂ at the sample's nodes. */
  fluctuations: Matrix;
  /** ∫κ∇p over the block, times the inverse of the mean gradient: the tensor times the block's area. Left out if that inverse does not exist. */
  integral?: Tensor;
}

/** The mean gradients are near the identity, so a determinant below this is singular. */
const SINGULAR = 1e-8;

const coordinatesOf = ({ points }: Mesh): Matrix => ({ rows: points.length / 2, columns: 2, data: points });

function heldOn(mesh: Mesh, holds: (side: number) => boolean): Uint8Array {
  const roles = new Uint8Array(mesh.cells.size);
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (holds(mesh.facets[f + 2])) for (const node of facetNodes(mesh, f)) roles[node] = HELD;
  return roles;
}

/** Pins a node of each piece that nothing holds. Its load is balanced, so that only chooses a constant. */
function solvePinned(mesh: Mesh, matrix: ElementMatrix, roles: Uint8Array, load: Matrix): Matrix {
  const { count, piece } = connectedPieces(matrix.pattern);
  const held = new Uint8Array(count);
  for (let i = 0; i < roles.length; i++) held[piece[i]] |= roles[i];
  for (let i = 0; i < roles.length; i++) if (!held[piece[i]]) held[piece[i]] = roles[i] = HELD;
  return solveSystem(analyse(matrix.pattern, orderingCentres(mesh), roles), matrix, load);
}

function fluctuationsOf(sample: Sample, conditions: Conditions): Matrix {
  const { mesh } = sample;
  const matrix = naturalStiffness(operatorOf(mesh, sample));
  const load = scaled(apply(matrix, coordinatesOf(mesh)), -1);
  const solve = (holds: (side: number) => boolean, own: Matrix) => solvePinned(mesh, matrix, heldOn(mesh, holds), own);
  // (8.7)
  if (conditions === "dirichlet") return solve((side) => side < PERFORATIONS, load);
  // (8.9)
  if (conditions === "noflow")
    return sideBySide([0, 1].map((d) => solve((side) => side >> 1 === d, sliceColumns(load, d, d + 1))));
  // (8.8)
  const { count, piece } = periodicUnknowns(mesh);
  const joined = zeros(count, 2);
  addToRows(joined, piece, load);
  return pickRows(solvePinned(mesh, identified(matrix, piece, count), new Uint8Array(count), joined), piece);
}

/** The block's edges, anticlockwise, without the rims of holes. */
function outlineOf({ mesh, block }: Sample): number[][] {
  const edges: number[][] = [];
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (mesh.facets[f + 2] < PERFORATIONS && (!block || block[mesh.facets[f]])) edges.push(facetNodes(mesh, f));
  if (!block) return edges;
  const { starts, unknowns } = mesh.cells;
  const across = neighboursOf(mesh.cells);
  for (let c = block.indexOf(1); c >= 0; c = block.indexOf(1, c + 1)) {
    for (let k = starts[c]; k < starts[c + 1]; k++)
      if (across[k] >= 0 && !block[across[k]])
        edges.push([unknowns[k], unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]]]);
  }
  return edges;
}

/**
 * Row d holds each function's mean over the edges that face along axis d, less its mean over those that face
 * against it. Without holes that is ∫∇p up to a factor per row. With holes it still spans the block, whereas
 * ∫∇p over the fluid would cancel against the flux and give back κ itself.
 */
function dropsAcross(edges: number[][], points: Float64Array, { data }: Matrix): Tensor {
  return [0, 1].flatMap((d) => {
    const [ahead, behind] = [new Float64Array(3), new Float64Array(3)];
    for (const [a, b] of edges) {
      const normal = d ? points[2 * a] - points[2 * b] : points[2 * b + 1] - points[2 * a + 1];
      const sums = normal > 0 ? ahead : behind;
      for (let j = 0; j < 2; j++) sums[j] += (normal * (data[2 * a + j] + data[2 * b + j])) / 2;
      sums[2] += normal;
    }
    return [0, 1].map((j) => ahead[j] / ahead[2] - behind[j] / behind[2]);
  }) as Tensor;
}

/** G = [⟨∇p₁⟩ ⟨∇p₂⟩] over the block, scaled so that p = x gives the identity. */
export function meanGradients(sample: Sample, pressures: Matrix): Tensor {
  const edges = outlineOf(sample);
  const [ofX, ofP] = [coordinatesOf(sample.mesh), pressures].map((f) => dropsAcross(edges, sample.mesh.points, f));
  return product(inverse(ofX), ofP);
}

/** B = [∫κ∇p₁ ∫κ∇p₂] over the block, as a(p, x) there. */
function fluxes({ mesh, kappa, tensor, block }: Sample, pressures: Matrix): Tensor {
  const within = (values: Float64Array) => (block ? values.map((value, c) => value * block[c]) : values);
  const matrix = naturalStiffness(operatorOf(mesh, { kappa: within(kappa), tensor: tensor?.map(within) }));
  return [...multiplyTransposed(coordinatesOf(mesh), apply(matrix, pressures)).data] as Tensor;
}

/** p₁ and p₂ at the sample's nodes. */
export function pressuresOf(sample: Sample, conditions: Conditions): Matrix {
  const solved = fluctuationsOf(sample, conditions);
  return { ...solved, data: addScaled(solved.data, 1, sample.mesh.points) };
}

/** K = BG⁻¹, from ⟨κ∇p⟩ = K⟨∇p⟩ (8.2). Periodic conditions need straight sides. */
export function solveCell(given: Sample, conditions: Conditions): CellSolution {
  const sample = conditions === "periodic" ? withFacingNodes(given) : given;
  const solved = fluctuationsOf(sample, conditions);
  const pressures = { ...solved, data: addScaled(solved.data.slice(), 1, sample.mesh.points) };
  const fluctuations = rowRange(solved, 0, given.mesh.cells.size);
  const flux = fluxes(sample, pressures);
  // These conditions make G the identity on the sample itself.
  if (!sample.block && conditions !== "noflow") return { fluctuations, integral: flux };
  const gradients = meanGradients(sample, pressures);
  const regular = Math.abs(determinant(gradients)) > SINGULAR;
  return { fluctuations, integral: regular ? product(flux, inverse(gradients)) : undefined };
}
