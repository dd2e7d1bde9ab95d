// From a scene to its fine mesh, its coarse cells and its Dirichlet unknowns.

import { laplaceExtension } from "../fem/harmonic";
import { gather, sum } from "../linalg/matrix";
import { type BackgroundMesh, backgroundMeshOf, meshOfBackground } from "../mesh/background";
import { Coverer } from "../mesh/cover";
import { derivedCoarseMesh } from "../mesh/derived";
import { coarseDisc } from "../mesh/disc";
import { exploded, splitApart } from "../mesh/exploded";
import { centreOf } from "../mesh/finder";
import { followsShapes } from "../mesh/grid";
import { lineGroup } from "../mesh/imported";
import { labelsOf } from "../mesh/labels";
import { followedLattice, type Lattice, latticeCells, latticeOf } from "../mesh/lattice";
import type { Mesh } from "../mesh/mesh";
import { cellVolumesOf } from "../mesh/mesh";
import { labelsIn, partitionMesh } from "../mesh/partition";
import { boundaryNames } from "../scene/boundary-names";
import { parametersIn } from "../scene/expression";
import type { Geometry } from "../scene/geometry";
import { Refusal, type Warning } from "../scene/refusal";
import { counted, placeText } from "../scene/wording";
import { type DirichletConstraints, dirichletConstraintsOf, findLooseCells } from "./boundary/dirichlet";
import type { Domain } from "./domain";
import type { FineElements, Supports } from "./posed";
import { fracturesIn, type ProblemScene, posedOf } from "./posed";

/** Where a problem is posed, and which of its unknowns are fixed. It depends neither on κ nor on any load. */
export interface Region extends Domain, DirichletConstraints {
  /** The volume that holes leave, with that of any pieces that were cut off and removed. */
  openVolume: number;
  warnings: Warning[];
}

/** The part of a scene that decides its region. A change to anything else leaves the mesh standing. */
export interface RegionInputs extends Pick<FineElements, "coarseJumps"> {
  geometry: Geometry;
  supports: Supports;
  discontinuous: boolean;
}

export function regionInputs(scene: ProblemScene): RegionInputs {
  const { domain, mesh, perforations, penalty, coarseJumps } = scene;
  const { boundaries, sources: _, time: __, allows: ___, ...supports } = posedOf(scene);
  const kinds = boundaries.map(({ values: _, ...kind }) => ({ ...kind, normal: kind.isDirichlet && kind.normal }));
  const isLine = fracturesIn(scene);
  // A fracture has no area for a fitted mesh to follow. It keeps its place in the list, as a shape that covers nothing.
  const features = (followsShapes(mesh) ? scene.medium.features : []).map(({ shape }, k) => ({
    shape: isLine[k] ? { type: "group" as const, name: "" } : shape,
    value: 1,
  }));
  const read = [features, perforations, kinds.map(({ alpha }) => alpha)];
  const parameters = parametersIn(read, scene.parameters);
  return {
    geometry: { parameters, domain, mesh, perforations, medium: { background: 1, features } },
    supports: { ...supports, boundaries: kinds },
    discontinuous: penalty !== undefined,
    coarseJumps,
  };
}

/** The listed cells of the background mesh, with the groups of lines that have conditions as further boundaries. */
function meshOf(
  { geometry: { mesh }, supports }: RegionInputs,
  backgroundMesh: BackgroundMesh,
  kept: Int32Array,
): Mesh {
  const data = mesh.cells === "imported" ? mesh.data : undefined;
  const groups = supports.boundaries
    .slice(boundaryNames(backgroundMesh.grid.size.length).length)
    .map(({ name, path }) => lineGroup(data, name, path));
  return meshOfBackground(backgroundMesh, kept, groups);
}

/** The mesh, split into coarse cells by their `labels`, with its Dirichlet constraints. */
function split(
  { geometry, supports, discontinuous, coarseJumps }: RegionInputs,
  mesh: Mesh,
  labels: Int32Array,
  lattice: Lattice,
) {
  const coarse = lattice.followed
    ? followedLattice(lattice, mesh.spacing)
    : geometry.mesh.cells === "disc"
      ? coarseDisc(lattice)
      : derivedCoarseMesh(mesh, labels, lattice, laplaceExtension);
  const joined = partitionMesh(mesh, labels, coarse);
  const [own, partition] = discontinuous ? (coarseJumps ? splitApart : exploded)(mesh, joined) : [mesh, joined];
  return { mesh: own, partition, ...dirichletConstraintsOf(supports, lattice.grid, own, partition) };
}

export const partitioned = (scene: ProblemScene, mesh: Mesh, labels: Int32Array, lattice: Lattice) =>
  split(regionInputs(scene), mesh, labels, lattice);

/** The same cells with the boundaries of another problem. That one is stepped in time, so no piece of it is loose. */
export function regionLike(scene: ProblemScene, region: Region): Region {
  const inputs = regionInputs(scene);
  const labels = labelsIn(region.partition);
  const mesh = meshOf(inputs, region.backgroundMesh, region.kept);
  const { pureNeumann } = findLooseCells(scene.parameters, inputs.supports, mesh, false);
  return { ...region, ...split(inputs, mesh, labels, region.lattice), pureNeumann, warnings: [] };
}

const whyLoose = ({ open, components }: Supports) =>
  open
    ? "No flow reaches them"
    : components > 1
      ? "No support holds them, and a single shared node is only a hinge"
      : "No boundary value holds them";

export function buildRegion(inputs: RegionInputs): Region {
  const { geometry } = inputs;
  const supports = { ...inputs.supports, joinedBySides: inputs.supports.joinedBySides || inputs.discontinuous };
  const backgroundMesh = backgroundMeshOf(geometry, supports.penalised);
  const { grid } = backgroundMesh;
  const coverer = new Coverer(geometry, backgroundMesh, false);
  const { finder } = coverer;
  const hole = new Uint8Array(finder.count);
  geometry.perforations.forEach((shape, k) => {
    coverer.cover(shape, ["perforations", k], (cell) => {
      hole[cell] = 1;
    });
  });
  const penalised = supports.penalised ? takePenalised(backgroundMesh, hole) : undefined;
  let kept = cellsOutside(hole);
  if (!kept.length)
    throw new Refusal("the holes cover the whole domain, so there is nothing to solve.", ["perforations"]);

  const lattice = latticeOf(grid, geometry.mesh);
  const warnings = [...backgroundMesh.warnings, ...coverer.warnings];
  let mesh = meshOf(inputs, backgroundMesh, kept);
  const openVolume = sum(cellVolumesOf(mesh));
  const perforated = !mesh.spacing || kept.length < hole.length;
  const { loose, pureNeumann } = findLooseCells(geometry.parameters, supports, mesh, perforated, penalised);
  if (loose.length) {
    const cells = Int32Array.from(loose, (cell) => kept[cell]);
    const { cellPlaces } = latticeCells(lattice);
    warnings.push({
      code: "island-removed",
      message: `Holes cut off ${counted(cells.length, "fine cell")}, first at ${placeText(...centreOf(finder, cells[0]))}. ${whyLoose(supports)}, so they were removed.`,
      cells: [...new Set(labelsOf(lattice, geometry.mesh, finder, cells))].map((id) => cellPlaces[id]),
    });
    for (const cell of cells) hole[cell] = 1;
    kept = cellsOutside(hole);
    mesh = meshOf(inputs, backgroundMesh, kept);
  }
  if (pureNeumann && supports.levelFrom === "zero mean")
    warnings.push({
      code: "zero-mean",
      message: "No boundary fixes the value of u, so the solution with zero mean is taken.",
    });
  return {
    grid,
    backgroundMesh,
    lattice,
    kept,
    openVolume,
    penalised: penalised && gather(penalised, kept),
    ...split(inputs, mesh, labelsOf(lattice, geometry.mesh, finder, kept), lattice),
    pureNeumann: pureNeumann && supports.levelFrom !== "equation",
    warnings,
  };
}

/** Returns the cells of penalised holes, and clears them from `hole`, since they stay in the mesh. */
function takePenalised({ holes }: BackgroundMesh, hole: Uint8Array): Uint8Array | undefined {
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

export const fieldSizeOf = ({ partition, components }: Region): number => components * partition.fieldSize;
