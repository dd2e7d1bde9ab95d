// The coarse solve, slab after slab (Chung, Efendiev, Leung and Ye 2016, equation 5).

import { interleaved } from "../../fem/components";
import { addScaled, extremes, sum } from "../../linalg/matrix";
import { correctionFor, spaceWarnings } from "../../multiscale/coarse-system";
import type { OnlineFunctions } from "../../multiscale/enrichment";
import type { Job } from "../../multiscale/method";
import type { ErrorEstimate } from "../../multiscale/verdict";
import { harmonicLift, hatLift } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { digest } from "../../runtime/digest";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import {
  heatSlab,
  marchSlabs,
  type PosedSlab,
  slabInverse,
  slabResidual,
  slabsIn,
} from "../../solvers/stepping/heat-slabs";
import { basisInput, basisNodes, type SlabBasis, slabBasis } from "./basis";
import { explain } from "./diagnosis";
import { enrichSlab } from "./enrichment";
import type { SpacetimeOptions } from "./options";

/** The boundary data at each level, extended as χ is. */
async function liftOf({ media: [first], data }: PosedSlab, context: Context): Promise<Float64Array> {
  const lifts = new Map<Loads, Float64Array>();
  for (const loads of new Set(data)) lifts.set(loads, await harmonicLift(first, hatLift(first, loads), context));
  return interleaved(data.map((loads) => lifts.get(loads) as Float64Array));
}

/** Above this contrast within a coarse cell, a channel locks any basis that cannot be constant along it. */
const LOCKING = 1e3;

function outerChannelWarnings({ cells }: Model, locked: Set<number>): Warning[] {
  if (!locked.size) return [];
  const message =
    "A channel or inclusion enters coarse cells at a Dirichlet boundary. The basis cannot be constant along it there, which may lock the solution. Give modes to all nodes.";
  return [{ code: "outer-channel", message, cells: [...locked].map((id) => cells[id].place) }];
}

/** The slabs' errors add up if there are more than this many, each shorter than this share of the time to diffuse across a coarse cell. */
const [MANY_SLABS, SHORT] = [16, 0.02];

function shortSlabWarnings(model: Model, { slabSteps, enrich, iterations }: SpacetimeOptions): Warning[] {
  const slabs = slabsIn(model, slabSteps);
  if (slabs.length <= MANY_SLABS || (enrich !== "none" && iterations)) return [];
  const { kappa } = model.whole;
  const typical = Math.exp(sum(kappa.map(Math.log)) / kappa.length);
  if (slabSteps * heatSlab(model, slabs[0]).tau * typical >= SHORT * model.partition.coarse.cellArea) return [];
  const message = `Heat hardly crosses a coarse cell within a slab, and each of the ${counted(slabs.length, "slab")} adds an error of its own at its start. Take fewer time steps, more steps per slab, or enrich.`;
  return [{ code: "short-slabs", message }];
}

/** Solves all slabs in turn. `seen` is called with each slab that was enriched. */
export async function solveSlabs(
  job: Job<SpacetimeOptions>,
  seen?: (slab: PosedSlab, online: OnlineFunctions[]) => void,
) {
  const { model, loads, options, context } = job;
  const withBasis = new Set(basisNodes(model, options).map(({ id }) => id));
  const outer = [...model.cells.keys()].filter((id) => model.cells[id].vertices.some((v) => !withBasis.has(v)));
  const locked = new Set<number>();
  let [dofs, leftOut] = [0, Infinity];
  let last: { digest: string; basis: SlabBasis } | undefined;

  const solve = async (slab: PosedSlab) => {
    const { load, media } = slab;
    const input = basisInput(model, slab, options);
    // The last basis is kept here too, since it may be larger than the cache.
    if (last?.digest !== digest(input)) {
      last = { digest: digest(input), basis: await context.cached(slabBasis, input, context) };
      for (const id of outer) {
        const ranges = media.map(({ cells }) => extremes(cells[id].operator.kappa));
        if (ranges.some(([least, most]) => most > LOCKING * least)) locked.add(id);
      }
    }
    const { basis } = last;
    const { system } = basis;
    leftOut = Math.min(leftOut, basis.leftOut);
    const solved = await context.online(async () => {
      const lift = await liftOf(slab, context);
      const inverse = slabInverse(slab, (residual) => correctionFor(system, residual).field);
      const field = addScaled(inverse(slabResidual(slab, load, lift)), 1, lift);
      if (options.enrich === "none" || !options.iterations)
        return { field, dofs: system.trial.size - system.factor.dropped };
      const enriched = await enrichSlab(job, slab, basis, field);
      seen?.(slab, enriched.online);
      return enriched;
    });
    dofs = Math.max(dofs, solved.dofs ?? 0);
    return solved;
  };

  const state = await marchSlabs(model, loads, options.slabSteps, solve, context);
  const warnings = [
    ...spaceWarnings(dofs),
    ...outerChannelWarnings(model, locked),
    ...shortSlabWarnings(model, options),
  ];
  return {
    ...state,
    dofs,
    warnings,
    explain: (found: ErrorEstimate) => explain(options, warnings, found),
    numbers: leftOut < Infinity ? { basis: { firstLeftOut: leftOut } } : undefined,
  };
}
