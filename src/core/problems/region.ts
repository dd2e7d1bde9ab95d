import { sampleFacets } from "../fem/facets";
import { laplaceExtension } from "../fem/harmonic";
import { connectedPieces } from "../linalg/elements";
import { gather } from "../linalg/matrix";
import { Coverer } from "../mesh/cover";
import { derivedCoarseMesh } from "../mesh/derived";
import { boxOfGrid, type Grid } from "../mesh/grid";
import { type Ground, groundOf, meshOfGround } from "../mesh/ground";
import { lineGroup } from "../mesh/imported";
import { labelsOf } from "../mesh/labels";
import { followedLattice, type Lattice, latticeCells, latticeOf } from "../mesh/lattice";
import { facetNodes, type Mesh } from "../mesh/mesh";
import { type Partition, partitionMesh } from "../mesh/partition";
import { GAUSS } from "../mesh/reference";
import { sidesAt } from "../mesh/unstructured";
import { boundariesOf } from "../scene/boundary";
import { BOUNDARIES, PERFORATIONS } from "../scene/boundary-names";
import { compile, type Formula } from "../scene/expression";
import type { Geometry } from "../scene/geometry";
import { Refusal, type Warning } from "../scene/refusal";
import { counted, placeText } from "../scene/wording";
import { guarded } from "./checked";
import type { ProblemOptions } from "./entries";

export type ProblemScene = Geometry & { problem: ProblemOptions };

/** Where the problem is posed and how it is held. It does not depend on κ or on any load. */
export interface Region {
  grid: Grid;
  ground: Ground;
  lattice: Lattice;
  mesh: Mesh;
  /** Each mesh cell's number in the ground. */
  kept: Int32Array;
  /** 1 at the cells in holes, if those are penalised instead of being cut out. */
  penalised?: Uint8Array;
  partition: Partition;
  /** For each node, the Dirichlet boundary that fixes it, or −1. */
  fixedBy: Int8Array;
  /** The same for coarse vertices, which may lie in holes. */
  vertexFixedBy: Int8Array;
  freeCount: number;
  /** No Dirichlet or Robin data hold the solution, so it is taken with zero mean. */
  floating: boolean;
  warnings: Warning[];
}

/** The part of a scene that decides its region. */
export function regionInputs({ parameters, domain, mesh, medium, perforations, problem }: ProblemScene) {
  const holds = boundariesOf(problem.boundary).map(({ name, dirichlet, robin }) => [
    name,
    dirichlet !== undefined,
    robin?.alpha,
  ]);
  const followed = mesh.cells === "fitted" ? medium.features.map(({ shape }) => shape) : [];
  return {
    parameters,
    domain,
    mesh,
    followed,
    perforations,
    holds,
    holes: problem.holes,
    advected: problem.type !== "diffusion",
  };
}

export function robinCoefficients({ problem, parameters }: ProblemScene): (Formula | undefined)[] {
  return boundariesOf(problem.boundary).map(
    ({ robin, path }) =>
      robin && guarded(compile(robin.alpha, parameters), "α", "not negative", [...path, "robin", "alpha"]),
  );
}

export function buildRegion(scene: ProblemScene): Region {
  const boundaries = boundariesOf(scene.problem.boundary);
  const dirichlet = boundaries.map((boundary) => boundary.dirichlet !== undefined);
  const data = scene.mesh.cells === "imported" ? scene.mesh.data : undefined;
  const groups = boundaries.slice(BOUNDARIES.length).map(({ name, path }) => lineGroup(data, name, path));
  const ground = groundOf(scene, scene.problem.holes === "penalised");
  const { grid } = ground;
  const coverer = new Coverer(scene, ground, false);
  const { finder } = coverer;
  const hole = new Uint8Array(finder.count);
  scene.perforations.forEach((shape, k) => {
    coverer.cover(shape, ["perforations", k], (cell) => {
      hole[cell] = 1;
    });
  });
  const penalised = takePenalised(scene, ground, hole);
  let kept = cellsOutside(hole);
  if (!kept.length)
    throw new Refusal("the holes cover the whole domain, so there is nothing to solve.", ["perforations"]);

  const lattice = latticeOf(grid, scene.mesh);
  const warnings = [...ground.warnings, ...coverer.warnings];
  let mesh = meshOfGround(ground, kept, groups);
  const { loose, floating } = findLooseCells(
    mesh,
    !mesh.spacing || kept.length < hole.length,
    dirichlet,
    sampleFacets(mesh, [0, 0], robinCoefficients(scene)),
    penalised,
  );
  if (loose.length) {
    const cells = Int32Array.from(loose, (cell) => kept[cell]);
    const { cellPlaces } = latticeCells(lattice);
    warnings.push({
      code: "island-removed",
      message: `Holes cut off ${counted(cells.length, "fine cell")}, first at ${placeText(finder.x(cells[0]), finder.y(cells[0]))}. No boundary value holds them, so they were removed.`,
      cells: [...new Set(labelsOf(lattice, scene.mesh, finder, cells))].map((id) => cellPlaces[id]),
    });
    for (const cell of cells) hole[cell] = 1;
    kept = cellsOutside(hole);
    mesh = meshOfGround(ground, kept, groups);
  }
  if (floating && scene.problem.type !== "diffusion")
    throw new Refusal("with advection, some boundary must have a Dirichlet or Robin condition.", [
      "problem",
      "boundary",
    ]);
  if (floating)
    warnings.push({
      code: "zero-mean",
      message: "No boundary fixes the value of u, so the solution with zero mean is taken.",
    });

  const fixedBy = new Int8Array(mesh.cells.size).fill(-1);
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const boundary = mesh.facets[f + 2];
    if (dirichlet[boundary]) for (const node of facetNodes(mesh, f)) fixedBy[node] = Math.max(fixedBy[node], boundary);
  }
  const labels = labelsOf(lattice, scene.mesh, finder, kept);
  const coarse = lattice.followed
    ? followedLattice(lattice, mesh.spacing)
    : derivedCoarseMesh(mesh, labels, lattice, laplaceExtension);
  const partition = partitionMesh(mesh, labels, coarse);
  return {
    grid,
    ground,
    lattice,
    mesh,
    kept,
    penalised: penalised && gather(penalised, kept, new Uint8Array(kept.length)),
    partition,
    fixedBy,
    vertexFixedBy: fixVertices(grid, partition, fixedBy, dirichlet),
    freeCount: countFree(partition, fixedBy),
    floating,
    warnings,
  };
}

/** If the holes are penalised, returns their cells and clears them from `hole`. */
function takePenalised({ problem }: ProblemScene, { holes }: Ground, hole: Uint8Array): Uint8Array | undefined {
  if (problem.holes !== "penalised") return undefined;
  const cells = hole.map((flag, cell) => flag || (holes?.[cell] ?? 0));
  hole.fill(0);
  if (!cells.includes(1)) return undefined;
  if (Number(problem.boundary.perforations.dirichlet) !== 0)
    throw new Refusal("penalised holes hold u at 0, so their rims cannot have another condition.", [
      "problem",
      "holes",
    ]);
  return cells;
}

/** A vertex is fixed as its nodes are. One that has none lies in a hole, and perhaps on a side too. */
function fixVertices(grid: Grid, { coarse, blocks }: Partition, fixedBy: Int8Array, dirichlet: boolean[]): Int8Array {
  const found: number[] = [];
  for (const { vertices, shape, nodes } of blocks) {
    for (const [k, vertex] of vertices.entries())
      for (const node of shape.peaks[k]) found[vertex] = Math.max(found[vertex] ?? -1, fixedBy[nodes[node]]);
  }
  return Int8Array.from(coarse.vertexPoints, (point, vertex) => {
    const on = sidesAt(...point, boxOfGrid(grid)) | (1 << PERFORATIONS);
    return found[vertex] ?? BOUNDARIES.findLastIndex((_, k) => dirichlet[k] && on & (1 << k));
  });
}

function cellsOutside(hole: Uint8Array): Int32Array {
  const cells = new Int32Array(hole.length);
  let count = 0;
  for (let cell = 0; cell < hole.length; cell++) if (!hole[cell]) cells[count++] = cell;
  return cells.subarray(0, count);
}

function countFree({ blocks }: Partition, fixedBy: Int8Array): number {
  let count = 0;
  for (const { nodes, sharers } of blocks)
    for (let i = 0; i < nodes.length; i++) if (fixedBy[nodes[i]] < 0) count += 1 / sharers[i];
  return Math.round(count);
}

/** The cells of pieces that nothing holds. If nothing holds any piece, the largest stays and floats. */
function findLooseCells(
  mesh: Mesh,
  perforated: boolean,
  dirichlet: boolean[],
  robin: Float64Array,
  penalised?: Uint8Array,
): { loose: number[]; floating: boolean } {
  const { starts, unknowns } = mesh.cells;
  const { count, piece } = perforated
    ? connectedPieces(mesh.cells)
    : { count: 1, piece: new Int32Array(mesh.cells.size) };
  const pieceOf = (cell: number) => piece[unknowns[starts[cell]]];
  const held = new Uint8Array(count);
  for (let k = 0; k < robin.length; k++) {
    const f = 3 * Math.floor(k / GAUSS.length);
    if (dirichlet[mesh.facets[f + 2]] || robin[k] > 0) held[pieceOf(mesh.facets[f])] = 1;
  }
  penalised?.forEach((flag, cell) => {
    if (flag) held[pieceOf(cell)] = 1;
  });
  const floating = !held.includes(1);
  if (floating) {
    const sizes = new Int32Array(count);
    for (let cell = 0; cell + 1 < starts.length; cell++) sizes[pieceOf(cell)]++;
    held[sizes.reduce((largest, size, k) => (size > sizes[largest] ? k : largest), 0)] = 1;
  }
  const loose: number[] = [];
  if (held.includes(0)) for (let cell = 0; cell + 1 < starts.length; cell++) if (!held[pieceOf(cell)]) loose.push(cell);
  return { loose, floating };
}
