// Self-contained scenes from people's meshes.
import type { Condition, Opening } from "../../scene/boundary";
import type { Point } from "../../scene/figures";
import { FARTHEST } from "../../scene/geometry";
import type { StoredMesh } from "../../scene/mesh-options";
import { Refusal } from "../../scene/refusal";
import type { Shape } from "../../scene/shapes";
import { meshSuggestion } from "../../scene/wording";
import type { Scene } from "../../study/scene/load";
import type { MeshData, MeshGroup } from "../read/data";
import { NO_FLUX, type Placement, posedBy } from "./drives";
import type { Material } from "./meaning";
import type { MeshMedium } from "./mesh-medium";
import { packNumbers } from "./pack";
import { checked } from "./scenes";

/** A group goes by its name, or by its number if it has none or shares it. */
export function groupNames(groups: Pick<MeshGroup, "tag" | "name">[]): string[] {
  const names = groups.map(({ name }) => name?.trim().slice(0, 180));
  return groups.map(({ tag }, k) => {
    const name = names[k];
    return !name ? String(tag) : names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} ${tag}`;
  });
}

/** Whether a box lies so far from zero, as on a map, that rounding would blur its mesh. Such a mesh is moved to (0, 0). */
export const isFarOut = (box: number[]): boolean =>
  [0, 1].some((d) => Math.abs(box[d]) > FARTHEST * (box[d + 2] - box[d]));

export const farOutNote = ([left, bottom]: number[]): string =>
  `The corner (${left}, ${bottom}) is too far out for so small a mesh, and became (0, 0).`;

function storedMesh(mesh: MeshData): StoredMesh {
  const { points, starts, corners, lines, fileNodes, fileNodeCount } = mesh;
  const cells = new Int32Array(4 * (starts.length - 1)).fill(-1);
  for (let c = 0; c + 1 < starts.length; c++) cells.set(corners.subarray(starts[c], starts[c + 1]), 4 * c);
  const pairs = (members: Int32Array) =>
    new Int32Array(2 * members.length).map((_, k) => lines[2 * members[k >> 1] + (k % 2)]);
  return {
    points: packNumbers(points),
    cells: packNumbers(cells),
    cellGroups: groupNames(mesh.cellGroups).map((name, k) => ({
      name,
      cells: packNumbers(mesh.cellGroups[k].members),
    })),
    lineGroups: groupNames(mesh.lineGroups).map((name, k) => ({
      name,
      lines: packNumbers(pairs(mesh.lineGroups[k].members)),
    })),
    file: fileNodeCount === fileNodes.length ? undefined : { count: fileNodeCount, nodes: packNumbers(fileNodes) },
  };
}

interface GroupChoices {
  materials: [name: string, material: Material][];
  conditions: [name: string, condition: Condition | Opening][];
  /** κ from the file, in the cells that `materials` leave. */
  medium?: MeshMedium;
}

function checkNames(given: [string, unknown][], groups: MeshGroup[], kind: string): void {
  const names = groupNames(groups);
  const [unknown] = given.find(([name]) => !names.includes(name)) ?? [];
  if (unknown !== undefined)
    throw new Refusal(`The mesh has no group of ${kind} called "${unknown}". ${meshSuggestion(unknown, names)}`);
}

/**
 * Coarse cells of about 50 nodes each, up to 256 of them, and about square. Methods with a function per node need
 * inner nodes, and a few may all fall on a hole's rim, so there are at least four cells each way if the mesh can fill them.
 */
export function usualMeshCoarse(nodes: number, [width, height]: Point): number[] {
  const side = Math.sqrt((width * height) / Math.max(4, Math.min(256, nodes / 50)));
  const fewest = nodes >= 25 ? 4 : 1;
  return [width, height].map((length) => Math.max(fewest, Math.min(256, Math.round(length / side)))) as Point;
}

export function sceneOfMesh(
  mesh: MeshData,
  box: number[],
  { materials, conditions, medium }: GroupChoices,
  placement: Placement,
): Scene {
  checkNames(materials, mesh.cellGroups, "cells");
  checkNames(conditions, mesh.lineGroups, "lines");
  const size: Point = [box[2] - box[0], box[3] - box[1]];
  const { coarse = usualMeshCoarse(mesh.points.length / 2, size), drive = "source", unit } = placement;
  const group = (name: string): Shape => ({ type: "group", name });
  const far = isFarOut(box);
  const data = storedMesh(far ? { ...mesh, points: mesh.points.map((at, k) => at - box[k % 2]) } : mesh);
  const holes = materials.filter(([, value]) => value === "hole").map(([name]) => name);
  if (medium) data.kappa = packNumbers(medium.factors);
  if (medium?.holes.length) {
    let name = "no data";
    while (groupNames(mesh.cellGroups).includes(name)) name += "′";
    data.cellGroups.push({ name, cells: packNumbers(medium.holes) });
    holes.push(name);
  }
  return checked({
    domain: { size, origin: !far && (box[0] || box[1]) ? [box[0], box[1]] : undefined, unit },
    mesh: { cells: "imported", coarse, data },
    medium: {
      background: medium?.level,
      anisotropy: medium?.anisotropy,
      features: materials.flatMap(([name, value]) => (value === "hole" ? [] : [{ shape: group(name), value }])),
    },
    perforations: holes.map(group),
    // A curved outline counts as a rim, and a source needs some edge to leave by.
    ...posedBy(
      placement,
      size,
      drive === "source" ? { dirichlet: 0 } : NO_FLUX,
      conditions.length ? Object.fromEntries(conditions) : undefined,
    ),
  });
}
