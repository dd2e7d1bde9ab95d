// The jobs that judge a solution and try fixes. The page passes errors and solutions between the two workers.

import { type DrawnMap, drawnMap } from "../core/display/raster";
import { boundMap } from "../core/estimators/bound/bound";
import type { ErrorEstimate } from "../core/estimators/error/estimate";
import { edgesOf } from "../core/mesh/edges";
import { sharesAt } from "../core/mesh/grid";
import type { Bound, Name } from "../core/multiscale/method";
import type { Diagnosis } from "../core/multiscale/verdict";
import type { Model } from "../core/physics/model";
import type { Controls, Engine } from "../core/runtime/engine";
import type { Point } from "../core/scene/figures";
import type { States } from "../core/study/history";
import { boundFits } from "../core/study/scene/forecast";
import type { Scene } from "../core/study/scene/load";
import { Study } from "../core/study/solve";
import { type Candidate, candidatesFor } from "../core/study/verdict/fixes";

export interface Assessed {
  diagnosis?: Diagnosis;
  /** The ends of the coarse edges that it blames, as shares of the domain's sides. The page knows cells and nodes itself. */
  blamedEdges: Point[][];
  /** The fixes that are still to be tried. */
  candidates: Candidate[];
  bound?: Bound;
  maps: DrawnMap[];
}

const solved = async (scene: Scene, engine: Engine, controls: Controls) =>
  (await Study.begin(scene, engine, controls, false)).withSolution();

function endsOf(model: Model, names: Name[] = []): Point[][] {
  const wanted = new Set(names.map(String));
  const edges = wanted.size ? edgesOf(model).edges.filter(({ name }) => wanted.has(String(name))) : [];
  return edges.map(({ ends }) => ends.map((end) => sharesAt(model.grid, end)));
}

export const VERDICT_JOBS = {
  /** `found` is the measured error. Without it, the error is estimated. */
  async assess(
    { scene, found }: { scene: Scene; found?: ErrorEstimate },
    engine: Engine,
    controls: Controls,
  ): Promise<Assessed> {
    const study = await (await solved(scene, engine, controls)).withVerdict(found);
    const { judgement, outcome, model } = study;
    const bounded = boundFits(scene, false) ? await study.findBound() : undefined;
    const maps = [...((await outcome?.maps?.()) ?? []), ...(bounded ? [boundMap(bounded)] : [])];
    return {
      diagnosis: judgement?.diagnosis,
      blamedEdges: endsOf(model, judgement?.diagnosis.edges),
      candidates: judgement ? await candidatesFor(scene, judgement) : [],
      bound: bounded?.bound,
      maps: maps.map((map) => drawnMap(model, map)),
    };
  },

  estimateTrial: async (scene: Scene, engine: Engine, controls: Controls): Promise<number | undefined> =>
    (await (await solved(scene, engine, controls)).findError())?.error,

  /** The last state alone is measured, so the steps stay behind. */
  async solveTrial(scene: Scene, engine: Engine, controls: Controls): Promise<States | undefined> {
    const states = (await solved(scene, engine, controls)).states();
    return states && { ...states, steps: [] };
  },

  async measureTrial(
    { scene, states }: { scene: Scene; states: States },
    engine: Engine,
    controls: Controls,
  ): Promise<number | undefined> {
    const begun = await Study.begin(scene, engine, controls, true);
    return (await (await begun.withStates(states).withReference()).findError())?.error;
  },
};
