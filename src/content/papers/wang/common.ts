// What the tables of all three chapters have in common.
import { counted } from "../../../core/scene/wording";
import type { SceneInput } from "../../../core/study/scene/load";
import { fineEnergy } from "../measures";
import { row } from "../rows";

/** The shares by which a value may differ from the independent program's. */
export const [FINE, EIGENVALUE, OFFLINE, ONLINE] = [1e-5, 1e-3, 0.02, 0.1];

export const modesText = (modes: number) => counted(modes, "mode");

export const work = (scene: SceneInput, expected: number) =>
  row("Fine solution, (f, u)", scene, expected, FINE, fineEnergy);
