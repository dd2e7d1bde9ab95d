// What CEM chose, and what it would choose next for a smaller error.

import { correctsSource } from "../../multiscale/options";
import { modeRange, moreModes } from "../../multiscale/spectral/more-modes";
import type { Tuning } from "../../multiscale/tuning";
import type { CemOptions } from "./options";
import type { CemProblem, CemSolution } from "./strategy";

export function tuningOf(problem: CemProblem, solution: CemSolution): Tuning<CemOptions> {
  const { model, options, auxiliary } = problem;
  const [{ modes, strategy }, { layers, whole }] = [auxiliary, solution];
  const sourceCorrector = correctsSource(options);
  return {
    chosen: { modes: modeRange(modes), layers, sourceCorrector },
    found: { layers },
    richer(asked, estimate, goal) {
      const grown = asked.layers === "auto" && !whole ? [{ layers: layers + 1 }] : [];
      const raised = moreModes(model, modes, asked, estimate, goal);
      // With the corrector all of the error is cut off at the patches' edges, and a layer mends that with no new unknown.
      if (sourceCorrector && !strategy.mayNotDecay?.(problem)) return [...grown, ...raised];
      // More modes on patches of the same size can make matters worse.
      return [...raised.flatMap((more) => grown.map((wider) => ({ ...more, ...wider }))), ...raised, ...grown];
    },
  };
}
