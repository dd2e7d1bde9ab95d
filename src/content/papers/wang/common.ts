import { counted } from "../../../core/scene/wording";
import type { SceneInput } from "../../../core/study/scene/load";
import { fineEnergy, percentErrorAt } from "../measures";
import { row } from "../rows";

/** The shares by which a value may differ from the independent program's. */
export const [FINE, OFFLINE, ONLINE] = [1e-5, 0.02, 0.1];

export const modesText = (modes: number) => counted(modes, "mode");

export const work = (scene: SceneInput, expected: number) =>
  row("Fine solution, (f, u)", scene, expected, FINE, fineEnergy);

/**
 * The rows for the energy error after each iteration of uniform enrichment. Below 0.01% a factor of 2 is allowed.
 * A tolerance is the same on both sides, so it is the lower half of that range.
 */
export const iterationRows =
  (norm: string, posed: (options: object) => SceneInput) =>
  (modes: number, errors: number[], published: number[] = []) =>
    errors.map((expected, k) => {
      const label = `From ${modesText(modes)}, iteration ${k + 1}, ${norm} error (%)`;
      const [scene, share] = [
        posed({ modes, enrich: "uniform", iterations: errors.length }),
        expected < 0.01 ? 0.5 : ONLINE,
      ];
      return row(label, scene, expected, share, percentErrorAt(k + 1, "energy"), { published: published[k] });
    });
