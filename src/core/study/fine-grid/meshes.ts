// The meshes that might resolve a scene, among those that its method takes and that fit in memory.

import { changesInTime } from "../../scene/geometry";
import type { MeshOptions } from "../../scene/mesh-options";
import { checkSize } from "../scene/forecast";
import { loadScene, type Scene } from "../scene/load";
import { unlessRefused } from "../verdict/fixes";

/** The options of a scene's mesh that say how fine it is. */
export interface MeshChange {
  cells?: "fitted";
  refine?: number;
  fine?: number[];
  size?: number;
  outlineSize?: number;
}

export interface FinerMesh {
  /** The options of the scene's mesh that change. */
  mesh: MeshChange;
  /** How many times shorter its cells are. */
  factor: number;
  scene: Scene;
}

const FACTORS = [2, 3, 4, 6, 8, 12, 16];

function refined({ cells, refine, fine, size, outlineSize }: MeshOptions, factor: number): MeshChange {
  if (factor === 1) return {};
  if (cells === "fitted" && size)
    return { size: size / factor, ...(outlineSize && { outlineSize: outlineSize / factor }) };
  return fine ? { fine: fine.map((count) => factor * count) } : { refine: factor * refine };
}

async function feasible(scene: Scene, kind: MeshChange, factors: number[]): Promise<FinerMesh[]> {
  const made = factors.map((factor) =>
    unlessRefused(() => {
      const mesh = { ...kind, ...refined({ ...scene.mesh, ...kind }, factor) };
      const finer = loadScene({ ...scene, mesh: { ...scene.mesh, ...mesh } });
      checkSize(finer, true);
      return { mesh, factor, scene: finer };
    }),
  );
  return (await Promise.all(made)).filter((finer) => finer !== undefined);
}

/** From the coarsest on. They are fitted to the outlines if `outlined` says that there are some to follow. */
export async function finerMeshes(scene: Scene, outlined: boolean): Promise<FinerMesh[]> {
  const { cells } = scene.mesh;
  if (cells === "imported") return [];
  // A fitted mesh would lose a disc's shape, and follows shapes only where they are at first.
  const fits = outlined && cells !== "disc" && !changesInTime(scene);
  const fitted = fits ? await feasible(scene, { cells: "fitted" }, [1, ...FACTORS]) : [];
  return fitted.length ? fitted : feasible(scene, {}, FACTORS);
}
