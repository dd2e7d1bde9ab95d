// The background mesh of a scene, of whichever kind it asks for. Scenes are flat.
import { figuresOf } from "../scene/generators";
import { type Geometry, settingOf } from "../scene/geometry";
import type { Warning } from "../scene/refusal";
import { cutMesh } from "./cut";
import { discCells, withDiscSides } from "./disc";
import type { FittedMesh } from "./fitted";
import { boxOfGrid, fineSpacing, followsShapes, type Grid, gridMesh, gridOf, gridPoints, gridTriangles } from "./grid";
import { importedCells } from "./imported";
import { latticeEdges, latticeOf } from "./lattice";
import { type Cells, type Mesh, uniformPattern } from "./mesh";
import { meshOfCells } from "./unstructured";

/** The fine cells of a scene, before drawn holes take any away. */
export interface BackgroundMesh {
  grid: Grid;
  /** The cells, unless they are the grid's own squares, which need not be listed. */
  all?: Cells;
  /** Whether the cells are those of a disc. */
  round?: boolean;
  /** On a fitted or cut mesh, the last feature that covers each cell, or −1. Drawn holes have no cells. */
  fitted?: Int32Array;
  /** A mask that is 1 inside drawn holes, if those were to be meshed as well. */
  holes?: Uint8Array;
  warnings: Warning[];
}

/** The nodes that 3 GB of memory can solve for. The mesher checks this, as outlines add nodes that cannot be forecast. */
const MOST_FITTED_NODES = 1.2e6;

let mesher: typeof import("./fitted") | undefined;

/** Loads the mesher if the scene needs it, which few do. It must be awaited before `backgroundMeshOf` is called. */
export async function loadMesher({ mesh }: Geometry): Promise<void> {
  if (mesh.cells === "fitted") mesher ??= await import("./fitted");
}

function delaunayMesh(scene: Geometry, grid: Grid, meshHoles: boolean): FittedMesh {
  if (!mesher) throw new Error("The mesher has not been loaded.");
  const { mesh, medium, perforations } = scene;
  const setting = settingOf(scene);
  return mesher.fittedMesh({
    box: boxOfGrid(grid),
    lines: latticeEdges(latticeOf(grid, mesh)),
    layers: [
      ...medium.features.map(({ shape }, k) => ({
        figures: figuresOf(shape, setting, ["medium", "features", k]),
        hole: false,
      })),
      ...perforations.map((shape, k) => ({
        figures: figuresOf(shape, setting, ["perforations", k]),
        hole: !meshHoles,
      })),
    ],
    size: mesh.size ?? Math.sqrt(fineSpacing(grid)[0] * fineSpacing(grid)[1]),
    outlineSize: mesh.outlineSize,
    mostNodes: MOST_FITTED_NODES,
  });
}

function fittedBackground(scene: Geometry, grid: Grid, meshHoles: boolean): BackgroundMesh {
  const warnings: Warning[] = [];
  const { points, triangles, owner } =
    scene.mesh.cells === "cut" ? cutMesh(scene, grid, meshHoles, warnings) : delaunayMesh(scene, grid, meshHoles);
  const inHole = (layer: number) => layer >= scene.medium.features.length;
  return {
    grid,
    all: { dimension: 2, points, cells: uniformPattern(points.length / 2, triangles, 3) },
    fitted: owner.map((layer) => (inHole(layer) ? -1 : layer)),
    holes: meshHoles ? Uint8Array.from(owner, (layer) => Number(inHole(layer))) : undefined,
    warnings,
  };
}

export function backgroundMeshOf(scene: Geometry, meshHoles = false): BackgroundMesh {
  const grid = gridOf(scene);
  const { cells, data, diagonal = "rising" } = scene.mesh;
  const warnings: Warning[] = [];
  if (followsShapes(scene.mesh)) return fittedBackground(scene, grid, meshHoles);
  if (cells === "disc") return { grid, all: discCells(grid), round: true, warnings };
  if (cells === "imported" && data) return { grid, all: importedCells(data, grid, warnings), warnings };
  if (cells === "quads") return { grid, warnings };
  const points = gridPoints(grid);
  const pattern = uniformPattern(points.length / 2, gridTriangles(grid, diagonal), 3);
  return { grid, all: { dimension: 2, points, cells: pattern, spacing: fineSpacing(grid) }, warnings };
}

/** The cells listed in `kept` (ascending) as a mesh, with groups of lines as further boundaries. */
export function meshOfBackground({ grid, all, round }: BackgroundMesh, kept: Int32Array, groups: Int32Array[]): Mesh {
  const mesh = all ? meshOfCells(all, kept, boxOfGrid(grid), groups) : gridMesh(grid, kept);
  return round ? withDiscSides(mesh, grid) : mesh;
}
