import { laplaceExtension } from "../fem/harmonic";
import { hashOf } from "../linalg/hash";
import { gather } from "../linalg/matrix";
import { type BackgroundMesh, backgroundMeshOf, meshOfBackground } from "../mesh/background";
import { Coverer } from "../mesh/cover";
import { derivedCoarseMesh } from "../mesh/derived";
import { coarseDisc } from "../mesh/disc";
import { exploded, splitApart } from "../mesh/exploded";
import { followsShapes, type Grid } from "../mesh/grid";
import { lineGroup } from "../mesh/imported";
import { labelsOf } from "../mesh/labels";
import { followedLattice, type Lattice, latticeCells, latticeOf } from "../mesh/lattice";
import type { Mesh } from "../mesh/mesh";
import { type Partition, partitionMesh } from "../mesh/partition";
import { BOUNDARIES } from "../scene/boundary-names";
import { mentions } from "../scene/expression";
import { Refusal, type Warning } from "../scene/refusal";
import { counted, placeText } from "../scene/wording";
import { type DirichletConstraints, dirichletConstraintsOf, findLooseCells } from "./boundary/dirichlet";
import { fracturesIn, type Posed, type ProblemScene, posedOf } from "./posed";

/** Where the problem is posed and how it is held. It does not depend on κ or on any load. */
export interface Region extends DirichletConstraints {
  regionKey: string;
  grid: Grid;
  backgroundMesh: BackgroundMesh;
  lattice: Lattice;
  mesh: Mesh;
  /** Each mesh cell's number in the background mesh. */
  kept: Int32Array;
  /** 1 at the cells in holes, if those are penalised instead of being cut out. */
  penalised?: Uint8Array;
  partition: Partition;
  /** No Dirichlet or Robin data hold the solution, so it is taken with zero mean. */
  pureNeumann: boolean;
  warnings: Warning[];
}

/** A fracture has no area for a fitted mesh to follow. It keeps its place in the list, as a shape that covers nothing. */
function asAreas(scene: ProblemScene): ProblemScene {
  const lines = fracturesIn(scene);
  if (!lines.includes(true)) return scene;
  const features = scene.medium.features.map((feature, k) =>
    lines[k] ? { ...feature, shape: { type: "group" as const, name: "" } } : feature,
  );
  return { ...scene, medium: { ...scene.medium, features } };
}

/** Names the part of a scene that decides its region. */
export function regionKeyOf(scene: ProblemScene): string {
  const { parameters, domain, mesh, perforations } = scene;
  const { boundaries, components, penalised, velocity, time, lame, wavenumber, stokes } = posedOf(scene);
  const waves = wavenumber !== undefined;
  const holds = boundaries.map(({ name, isDirichlet, normal, alpha }) => [
    name,
    isDirichlet,
    isDirichlet && normal,
    waves ? Boolean(alpha) : alpha,
  ]);
  const followed = followsShapes(mesh) ? asAreas(scene).medium.features.map(({ shape }) => shape) : [];
  const inputs = {
    // So that a slider on the medium alone leaves the mesh standing.
    parameters: Object.entries(parameters).filter(([name]) => mentions([followed, perforations, holds], name)),
    domain,
    mesh,
    followed,
    perforations,
    holds,
    kind: [
      components,
      penalised,
      Boolean(velocity),
      Boolean(time),
      scene.penalty !== undefined,
      scene.coarseJumps,
      Boolean(lame),
      waves,
      stokes,
      posedOf(scene).open,
    ],
  };
  return hashOf(JSON.stringify(inputs));
}

function meshingOf({ mesh }: ProblemScene, { boundaries }: Posed) {
  const data = mesh.cells === "imported" ? mesh.data : undefined;
  const groups = boundaries.slice(BOUNDARIES.length).map(({ name, path }) => lineGroup(data, name, path));
  return (backgroundMesh: BackgroundMesh, kept: Int32Array) => meshOfBackground(backgroundMesh, kept, groups);
}

/** The mesh, split into coarse cells and held. */
export function partitioned(scene: ProblemScene, mesh: Mesh, labels: Int32Array, lattice: Lattice) {
  const coarse = lattice.followed
    ? followedLattice(lattice, mesh.spacing)
    : scene.mesh.cells === "disc"
      ? coarseDisc(lattice)
      : derivedCoarseMesh(mesh, labels, lattice, laplaceExtension);
  const joined = partitionMesh(mesh, labels, coarse);
  const [own, partition] =
    scene.penalty === undefined ? [mesh, joined] : (scene.coarseJumps ? splitApart : exploded)(mesh, joined);
  return { mesh: own, partition, ...dirichletConstraintsOf(posedOf(scene), lattice.grid, own, partition) };
}

/** The same cells with the boundaries of another problem, which is stepped in time and so needs nothing to hold it. */
export function regionLike(scene: ProblemScene, region: Region, regionKey: string): Region {
  const labels = new Int32Array(region.kept.length);
  for (const [id, { cells }] of region.partition.coarseCells.entries()) for (const cell of cells) labels[cell] = id;
  const mesh = meshingOf(scene, posedOf(scene))(region.backgroundMesh, region.kept);
  const { pureNeumann } = findLooseCells(scene, mesh, false);
  return { ...region, ...partitioned(scene, mesh, labels, region.lattice), regionKey, pureNeumann, warnings: [] };
}

const whyLoose = ({ open, components }: Posed) =>
  open
    ? "No flow reaches them"
    : components > 1
      ? "No support holds them, and a single shared node is only a hinge"
      : "No boundary value holds them";

export function buildRegion(scene: ProblemScene, regionKey: string): Region {
  const posed = posedOf(scene);
  const meshOf = meshingOf(scene, posed);
  const backgroundMesh = backgroundMeshOf(asAreas(scene), posed.penalised);
  const { grid } = backgroundMesh;
  const coverer = new Coverer(scene, backgroundMesh, false);
  const { finder } = coverer;
  const hole = new Uint8Array(finder.count);
  scene.perforations.forEach((shape, k) => {
    coverer.cover(shape, ["perforations", k], (cell) => {
      hole[cell] = 1;
    });
  });
  const penalised = takePenalised(scene, backgroundMesh, hole);
  let kept = cellsOutside(hole);
  if (!kept.length)
    throw new Refusal("the holes cover the whole domain, so there is nothing to solve.", ["perforations"]);

  const lattice = latticeOf(grid, scene.mesh);
  const warnings = [...backgroundMesh.warnings, ...coverer.warnings];
  let mesh = meshOf(backgroundMesh, kept);
  const { loose, pureNeumann } = findLooseCells(scene, mesh, !mesh.spacing || kept.length < hole.length, penalised);
  if (loose.length) {
    const cells = Int32Array.from(loose, (cell) => kept[cell]);
    const { cellPlaces } = latticeCells(lattice);
    warnings.push({
      code: "island-removed",
      message: `Holes cut off ${counted(cells.length, "fine cell")}, first at ${placeText(finder.x(cells[0]), finder.y(cells[0]))}. ${whyLoose(posed)}, so they were removed.`,
      cells: [...new Set(labelsOf(lattice, scene.mesh, finder, cells))].map((id) => cellPlaces[id]),
    });
    for (const cell of cells) hole[cell] = 1;
    kept = cellsOutside(hole);
    mesh = meshOf(backgroundMesh, kept);
  }
  if (pureNeumann && posed.velocity)
    throw new Refusal("with advection, some boundary must have a Dirichlet or Robin condition.", [
      "problem",
      "boundary",
    ]);
  // The k² term fixes a wave's mean, and obstacles hold a flow.
  const held = posed.wavenumber !== undefined || posed.stokes;
  if (pureNeumann && !posed.time && !held)
    warnings.push({
      code: "zero-mean",
      message: "No boundary fixes the value of u, so the solution with zero mean is taken.",
    });

  return {
    regionKey,
    grid,
    backgroundMesh,
    lattice,
    kept,
    penalised: penalised && gather(penalised, kept, new Uint8Array(kept.length)),
    ...partitioned(scene, mesh, labelsOf(lattice, scene.mesh, finder, kept), lattice),
    pureNeumann: pureNeumann && !held,
    warnings,
  };
}

/** If the holes are penalised, returns their cells and clears them from `hole`. */
function takePenalised({ problem }: ProblemScene, { holes }: BackgroundMesh, hole: Uint8Array): Uint8Array | undefined {
  if (!("holes" in problem) || problem.holes !== "penalised") return undefined;
  const cells = hole.map((flag, cell) => flag || (holes?.[cell] ?? 0));
  hole.fill(0);
  return cells.includes(1) ? cells : undefined;
}

function cellsOutside(hole: Uint8Array): Int32Array {
  const cells = new Int32Array(hole.length);
  let count = 0;
  for (let cell = 0; cell < hole.length; cell++) if (!hole[cell]) cells[count++] = cell;
  return cells.subarray(0, count);
}

/** The length of a field. */
export const fieldSizeOf = ({ partition, components }: Region): number => components * partition.fieldSize;
