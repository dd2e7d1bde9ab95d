// What GMsFEM chose, and what it would choose next for a smaller error.

import type { Enriched } from "../../multiscale/enrichment";
import { MOST_ITERATIONS } from "../../multiscale/options";
import type { LocalModes } from "../../multiscale/spectral/modes";
import { modeRange, moreModes } from "../../multiscale/spectral/more-modes";
import type { Tuning } from "../../multiscale/tuning";
import { type GmsfemOptions, iterationOf } from "./options";
import type { GmsfemJob } from "./pipeline";

export function tuningOf(
  { model, options }: GmsfemJob,
  modes: LocalModes[],
  enriched?: Enriched,
): Tuning<GmsfemOptions> {
  const { iterations } = iterationOf(options);
  return {
    chosen: {
      modes: modeRange(modes),
      enrichment: enriched && { iterations: enriched.iterations, functions: enriched.functions },
    },
    found: {},
    richer(asked, estimate, goal) {
      const raised = moreModes(model, modes, asked, estimate, goal);
      if (!enriched) return raised;
      // The residual that enrichment stops on has understated the error, so it must fall by as much again.
      if (enriched.iterations < iterations)
        return [{ accuracy: (Number(options.accuracy) * goal) / (2 * estimate.error) }];
      const longer = asked.iterations === "auto" && iterations < MOST_ITERATIONS;
      return longer ? [{ iterations: Math.min(MOST_ITERATIONS, 2 * iterations) }, ...raised] : raised;
    },
  };
}
