import { sampleFacets } from "../fem/facets";
import { connectedPieces } from "../linalg/elements";
import { Coverer } from "../mesh/cover";
import { fineCounts, type Grid, gridCoarseMesh, gridLabels, gridMesh } from "../mesh/grid";
import { cellCentres, facetNodes, type Mesh } from "../mesh/mesh";
import { type Partition, partitionMesh } from "../mesh/partition";
import { GAUSS } from "../mesh/reference";
import { BOUNDARIES } from "../scene/boundary-names";
import { compile, type Formula } from "../scene/expression";
import { type Geometry, settingOf } from "../scene/geometry";
import { Refusal, type Warning } from "../scene/refusal";
import { counted, placeText } from "../scene/wording";
import { guarded } from "./checked";
import type { DiffusionOptions } from "./diffusion-entry";

export type ProblemScene = Geometry & { problem: DiffusionOptions };

/** Where the problem is posed and how it is held. It does not depend on κ or on any load. */
export interface Region {
  grid: Grid;
  mesh: Mesh;
  /** Each mesh cell's number in the full grid. */
  gridCells: Int32Array;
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

export const gridOf = ({ domain, mesh }: Geometry): Grid => ({
  size: domain.size,
  coarse: mesh.coarse,
  refine: mesh.refine,
});

/** The part of a scene that decides its region. */
export function regionInputs({ parameters, domain, mesh, perforations, problem }: ProblemScene) {
  const holds = BOUNDARIES.map((name) => [
    problem.boundary[name].dirichlet !== undefined,
    problem.boundary[name].robin?.alpha,
  ]);
  return { parameters, domain, mesh, perforations, holds };
}

export function robinCoefficients({ problem, parameters }: ProblemScene): (Formula | undefined)[] {
  return BOUNDARIES.map((name) => {
    const { robin } = problem.boundary[name];
    return (
      robin &&
      guarded(compile(robin.alpha, parameters), "α", "not negative", ["problem", "boundary", name, "robin", "alpha"])
    );
  });
}

export function buildRegion(scene: ProblemScene): Region {
  const grid = gridOf(scene);
  const [nx, ny] = fineCounts(grid);
  const hole = new Uint8Array(nx * ny);
  const coverer = new Coverer(grid, settingOf(scene), false);
  scene.perforations.forEach((shape, k) => {
    coverer.cover(shape, ["perforations", k], (cell) => {
      hole[cell] = 1;
    });
  });
  let gridCells = cellsOutside(hole);
  if (!gridCells.length)
    throw new Refusal("the holes cover the whole domain, so there is nothing to solve.", ["perforations"]);

  const dirichlet = BOUNDARIES.map((name) => scene.problem.boundary[name].dirichlet !== undefined);
  const coarse = gridCoarseMesh(grid, hole);
  const { warnings } = coverer;
  let mesh = gridMesh(grid, gridCells);
  const { loose, floating } = findLooseCells(
    mesh,
    gridCells.length < hole.length,
    dirichlet,
    sampleFacets(mesh, [0, 0], robinCoefficients(scene)),
  );
  if (loose.length) {
    const centres = cellCentres(mesh);
    const labels = gridLabels(grid, gridCells);
    warnings.push({
      code: "island-removed",
      message: `Holes cut off ${counted(loose.length, "fine cell")}, first at ${placeText(centres[2 * loose[0]], centres[2 * loose[0] + 1])}. No boundary value holds them, so they were removed.`,
      cells: [...new Set(loose.map((cell) => labels[cell]))].map((id) => coarse.cellPlaces[id]),
    });
    for (const cell of loose) hole[gridCells[cell]] = 1;
    gridCells = cellsOutside(hole);
    mesh = gridMesh(grid, gridCells);
  }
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
  const vertexFixedBy = Int8Array.from(coarse.vertexBoundaries, (on) =>
    Math.max(-1, ...on.filter((boundary) => dirichlet[boundary])),
  );
  const partition = partitionMesh(mesh, gridLabels(grid, gridCells), coarse);
  return {
    grid,
    mesh,
    gridCells,
    partition,
    fixedBy,
    vertexFixedBy,
    freeCount: countFree(partition, fixedBy),
    floating,
    warnings,
  };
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
