// The Dirichlet unknowns of a problem, and the pieces of the domain that no boundary condition reaches.

import { sampleFacets, samplesPerFacet } from "../../fem/facets";
import { axesOf } from "../../fem/forms";
import { connectedPieces } from "../../linalg/elements";
import { boxOfGrid, type Grid } from "../../mesh/grid";
import { cellCount, facetNodes, facetPoint, type Mesh, pointOf } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import type { Partition } from "../../mesh/partition";
import { sidesAt } from "../../mesh/unstructured";
import { axisOfSide, boundaryNames, perforationsOf } from "../../scene/boundary-names";
import type { Parameters } from "../../scene/expression";
import { compile, type Formula } from "../../scene/expression";
import { Refusal } from "../../scene/refusal";
import { placeText } from "../../scene/wording";
import { guarded } from "../checked";
import { motionsLeft } from "../null-space";
import type { BoundaryKind, Supports } from "../posed";
import { type ProblemScene, posedOf } from "../posed";

export interface DirichletConstraints {
  /** The unknowns at each node. */
  components: number;
  /** For each unknown, the Dirichlet boundary that fixes it, or −1. */
  fixedBy: Int8Array;
  /** The Dirichlet boundary that fixes each unknown of a coarse vertex, or −1. Vertices may lie in holes. */
  vertexFixedBy: Int8Array;
  /** The number of unknowns that are not fixed. */
  freeCount: number;
}

const alphasOf = (boundaries: BoundaryKind[], parameters: Parameters): (Formula | undefined)[] =>
  boundaries.map(({ alpha, path }) =>
    alpha === undefined
      ? undefined
      : guarded(compile(alpha, parameters), "α", "not negative", [...path, "robin", "alpha"]),
  );

export const robinCoefficients = (scene: ProblemScene) => alphasOf(posedOf(scene).boundaries, scene.parameters);

/** Visits each unknown of each Dirichlet facet. The normal is given only for a roller, whose datum lies along it. */
export function forDirichletUnknowns(
  mesh: Mesh,
  { boundaries, components }: Supports,
  visit: (unknown: number, boundary: number, cell: number, normal: number[]) => void,
): void {
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const cell = mesh.facets[f];
    const boundary = mesh.facets[f + 2];
    const { isDirichlet, normal: roller, path } = boundaries[boundary];
    if (!isDirichlet) continue;
    const nodes = facetNodes(mesh, f);
    const normal = roller ? facetPoint(mesh, nodes).normal : [];
    const axis = normal.findIndex((entry) => Math.abs(entry) > 1 - 1e-9);
    if (roller && axis < 0) throw new Refusal("a roller needs lines that run along x or y.", path);
    for (let c = 0; c < components; c++)
      if (!roller || c === axis) for (const node of nodes) visit(components * node + c, boundary, cell, normal);
  }
}

/** Discontinuous elements have no Dirichlet unknowns, because a penalty imposes their boundary values. */
export function dirichletConstraintsOf(
  supports: Supports,
  grid: Grid,
  mesh: Mesh,
  partition: Partition,
): DirichletConstraints {
  const { components } = supports;
  const fixedBy = new Int8Array(components * mesh.cells.size).fill(-1);
  if (!mesh.across) {
    forDirichletUnknowns(mesh, supports, (unknown, boundary) => {
      fixedBy[unknown] = Math.max(fixedBy[unknown], boundary);
    });
  }
  let count = 0;
  for (const { nodes, sharers } of partition.coarseCells)
    for (let i = 0; i < nodes.length; i++)
      for (let c = 0; c < components; c++) if (fixedBy[components * nodes[i] + c] < 0) count += 1 / sharers[i];
  return {
    components,
    fixedBy,
    vertexFixedBy: fixVertices(supports, grid, partition, fixedBy),
    freeCount: Math.round(count),
  };
}

/** A coarse vertex is fixed if its fine nodes are. One without fine nodes lies in a hole, and perhaps on a side too. */
function fixVertices(
  { boundaries, components }: Supports,
  grid: Grid,
  { coarse, coarseCells }: Partition,
  fixedBy: Int8Array,
): Int8Array {
  const names = boundaryNames(grid.size.length);
  const found: number[] = [];
  for (const { vertices, shape, nodes } of coarseCells) {
    for (const [k, vertex] of vertices.entries()) {
      for (const node of shape.peaks[k])
        for (let c = 0, at = components * vertex; c < components; c++, at++)
          found[at] = Math.max(found[at] ?? -1, fixedBy[components * nodes[node] + c]);
    }
  }
  return Int8Array.from({ length: components * coarse.vertexPoints.length }, (_, at) => {
    const on = sidesAt(coarse.vertexPoints[Math.floor(at / components)], boxOfGrid(grid)) | (1 << (names.length - 1));
    const fixes = (k: number) =>
      boundaries[k].isDirichlet && (!boundaries[k].normal || axisOfSide(k) === at % components);
    return found[at] ?? names.findLastIndex((_, k) => on & (1 << k) && fixes(k));
  });
}

/** Refuses an elastic body with a piece that its supports let slide or turn. */
function checkSupports(mesh: Mesh, supports: Supports, piece: Int32Array): void {
  const held = new Map<number, number[]>();
  forDirichletUnknowns(mesh, supports, (unknown, _, cell) => {
    held.get(piece[cell])?.push(unknown) ?? held.set(piece[cell], [unknown]);
  });
  const refuse = (what: string) => {
    throw new Refusal(`${what}. Clamp a side, or put rollers on two sides that meet.`, ["problem", "boundary"]);
  };
  if (!held.size) refuse("the body is not held: no support touches it");
  for (const unknowns of held.values()) {
    const ties = unknowns.map((unknown) => ({ unknown, piece: 0 }));
    if (!motionsLeft(mesh.points, mesh.dimension, 1, ties)) continue;
    const along = axesOf(mesh.dimension).find((c) => unknowns.every((unknown) => unknown % mesh.dimension !== c));
    const at = pointOf(mesh, Math.floor(unknowns[0] / mesh.dimension));
    const what = held.size > 1 ? `the piece at ${placeText(...at)}` : "the body";
    refuse(`${what} is not held: its supports let it ${along === undefined ? "turn" : `slide along ${"xyz"[along]}`}`);
  }
}

function piecesOf(mesh: Mesh, perforated: boolean, bySides: boolean): { count: number; piece: Int32Array } {
  if (!perforated) return { count: 1, piece: new Int32Array(cellCount(mesh)) };
  if (bySides) return solidPieces(mesh);
  const { starts, unknowns } = mesh.cells;
  const { count, piece } = connectedPieces(mesh.cells);
  return { count, piece: starts.subarray(0, -1).map((start) => piece[unknowns[start]]) };
}

/** The cells of pieces that nothing holds. If nothing holds any piece, the largest stays as a pure Neumann problem. */
export function findLooseCells(
  parameters: Parameters,
  supports: Supports,
  mesh: Mesh,
  perforated: boolean,
  penalised?: Uint8Array,
): { loose: number[]; pureNeumann: boolean } {
  const robin = sampleFacets(mesh, Array(mesh.dimension).fill(0), alphasOf(supports.boundaries, parameters));
  const { count, piece } = piecesOf(mesh, perforated, supports.joinedBySides);
  if (supports.nullSpace.rotates) checkSupports(mesh, supports, piece);
  const held = new Uint8Array(count);
  const each = samplesPerFacet(mesh);
  for (let f = 0, k = 0; f < mesh.facets.length; f += 3) {
    const boundary = mesh.facets[f + 2];
    let holds = supports.boundaries[boundary].isDirichlet;
    for (const end = k + each; k < end; k++) holds ||= robin[k] > 0;
    if (supports.open ? boundary !== perforationsOf(mesh) : holds) held[piece[mesh.facets[f]]] = 1;
  }
  penalised?.forEach((flag, cell) => {
    if (flag) held[piece[cell]] = 1;
  });
  const pureNeumann = !held.includes(1);
  if (pureNeumann) {
    const sizes = new Int32Array(count);
    for (const own of piece) sizes[own]++;
    held[sizes.reduce((largest, size, k) => (size > sizes[largest] ? k : largest), 0)] = 1;
  }
  const loose: number[] = [];
  if (held.includes(0)) for (let cell = 0; cell < piece.length; cell++) if (!held[piece[cell]]) loose.push(cell);
  return { loose, pureNeumann };
}
