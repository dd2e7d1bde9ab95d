// The error at the end of a run on time slabs, whose levels form one system. Backward Euler preconditions it.
import { componentsIn, interleaved, repeated } from "../../fem/components";
import { apply } from "../../linalg/elements";
import { addScaled, asColumn } from "../../linalg/matrix";
import type { Preconditioned } from "../../linalg/schwarz/schwarz";
import { copiedToCells, summedAtNodes } from "../../physics/fields";
import { type Model, modelWith } from "../../physics/model";
import { storage } from "../../physics/operator";
import { type Context, showing } from "../../solvers/context";
import { heatFormOf, marchSlabs, type PosedSlab, slabResidual } from "../../solvers/stepping/heat-slabs";
import { applySlab } from "../../solvers/stepping/slab";
import { settledEstimate } from "./attempts";
import { conforming } from "./corrector";
import type { ErrorEstimate } from "./estimate";
import { comparedAtEnd, type Run } from "./in-time";
import { diagonalIn, preconditioned } from "./preconditioner";
import { minimising, type System } from "./settling";

/** The slab's matrix. Its preconditioner is a march (M + τA)xₖ = bₖ + Mxₖ₋₁, with one cycle of `steps[k]` for each level. */
function slabSystem({ media, tau }: PosedSlab, steps: System[]): System {
  const wholes = media.map(({ whole }) => whole);
  const [form, mass] = [heatFormOf(wholes, tau), storage(wholes[0])];
  return {
    multiply: (x) => applySlab(form, asColumn(x)).data,
    precondition(residual) {
      const levels = componentsIn(residual, media.length + 1);
      for (const [k, load] of levels.entries()) {
        if (k) addScaled(load, 1, apply(mass, asColumn(levels[k - 1])).data);
        levels[k] = steps[Math.max(0, k - 1)].precondition(load).map((value) => value / tau);
      }
      return interleaved(levels);
    },
  };
}

export function estimateOnSlabs(run: Run, slabSteps: number, context: Context): Promise<ErrorEstimate | undefined> {
  const { model, loads, fieldAt } = run;
  return settledEstimate(async (tolerance) => {
    // A medium that stands still keeps its preconditioner from slab to slab.
    const systems = new Map<Model, Preconditioned>();
    const keepOnly = (media: Model[]) => {
      for (const [medium, system] of systems) if (!media.includes(medium) && systems.delete(medium)) system.release();
    };
    const solve = async (slab: PosedSlab) => {
      const { first, media, tau, levelled, data } = slab;
      keepOnly(media);
      for (const medium of media) {
        if (systems.has(medium)) continue;
        const stepping = modelWith({ ...medium, pureNeumann: false }, () => ({ rate: 1 / tau }));
        systems.set(medium, await preconditioned(stepping, context.pause));
      }
      const start = interleaved(data.map((now, k) => conforming(model, now, fieldAt(first + k, k === 0))));
      const residual = summedAtNodes(levelled, slabResidual(slab, slab.load, start));
      const system = slabSystem(
        slab,
        media.map((medium) => systems.get(medium) as System),
      );
      const correction = minimising(system, repeated(diagonalIn(media[0]), data.length), residual)(tolerance);
      return { field: addScaled(copiedToCells(levelled, correction), 1, start) };
    };
    const { field } = await marchSlabs(model, loads, slabSteps, solve, showing(context)).finally(() => keepOnly([]));
    return comparedAtEnd(run, field);
  });
}
