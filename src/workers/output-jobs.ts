// The jobs that find fluxes, bound the conductivity and examine the fine grid.

import type { Controls, Engine } from "../core/runtime/engine";
import type { Scene } from "../core/study/scene/load";
import { Study } from "../core/study/solve";
import type { Outputs } from "../core/study/summary";
import { unlessRefused } from "../core/study/verdict/fixes";

export const OUTPUT_JOBS = {
  /** `solvable` says that a fine solve is worth its time, even if nothing is suspect. */
  async examine(
    { scene, solvable }: { scene: Scene; solvable: boolean },
    engine: Engine,
    controls: Controls,
  ): Promise<Outputs> {
    const begun = await Study.begin(scene, engine, controls, false);
    const bracketed = solvable ? await unlessRefused(() => begun.withBracket()) : undefined;
    return (await (bracketed ?? begun).withFineGridFinding()).outputs();
  },

  async fluxes(scene: Scene, engine: Engine, controls: Controls) {
    const study = await (await Study.begin(scene, engine, controls, false)).withSolution();
    return (await study.withFluxes()).outputs().fluxes?.solution;
  },

  async fineFluxes(scene: Scene, engine: Engine, controls: Controls) {
    const study = await (await Study.begin(scene, engine, controls, true)).withReference();
    return (await study.withFluxes()).outputs().fluxes?.reference;
  },
};
