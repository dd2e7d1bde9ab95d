// The finding about the fine grid, and what it rests on.

import type { Bracket } from "../../estimators/bracket/bracket";
import type { Point } from "../../scene/figures";
import type { FinerMesh, MeshChange } from "./meshes";
import type { Flaw, ThinPart } from "./scan";

/** The finding that the fine grid itself, and so the reference too, is far from the scene. */
export interface FineGridFinding {
  title: string;
  message: string;
  /** About the share by which the fine solution's conductivity, or else its energy norm, is off. It is left out where no solve has measured it. */
  error?: number;
  /** The coarse cells where the fault lies. */
  cells: Point[];
  /** Options that replace those of the scene's mesh. `resolves` is false if the mesh only helps. */
  fix?: { label: string; mesh: MeshChange; resolves: boolean };
}

/** What a fine solve says of a mesh. */
export interface Reading {
  quantity: "conductivity" | "energy norm";
  value: number;
  bracket?: Bracket;
  /** The density of energy in each cell of the grid. */
  energies(): Float64Array | undefined;
}

/** All that was found about a scene's mesh. */
export interface Evidence {
  thin?: ThinPart;
  varying?: Flaw & { mean: number };
  own?: Reading;
  /** Whether its bracket is wide. */
  wide: boolean;
  /** The best reading of another mesh, if that differs. */
  better?: Reading;
  offer?: FinerMesh & { resolves: boolean };
}
