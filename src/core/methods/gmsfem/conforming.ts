// The conforming coupling: modes times a partition of unity, and what may follow the first coarse solve.

import { petrovGalerkinSystem, solveOnline, systemOf } from "../../multiscale/coarse-system";
import type { Enriched, OnlineFunctions } from "../../multiscale/enrichment";
import type { Outcome } from "../../multiscale/method";
import { nodalSpace } from "../../multiscale/space";
import { findModes, modeWarnings } from "../../multiscale/spectral/modes";
import { firstLeftOut } from "../../multiscale/spectral/step";
import { linearHats } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { explaining, slowIteration } from "./diagnosis";
import { correctLocally, enrich, solveBySchwarz } from "./iterations";
import { enriches, type GmsfemOptions, offlineOptions } from "./options";
import { liftOf, products } from "./partition";
import { type GmsfemJob, pipelineOf } from "./pipeline";
import { tuningOf } from "./tuning";

async function offline(model: Model, options: GmsfemOptions, context: Context) {
  const { rule, chi } = await pipelineOf(model, options, context);
  const modes = await findModes(model, rule, context);
  const sets = await products(model, options, chi, modes, context);
  // The paper's trial functions, the modes without χ, give a singular matrix: the constant has no gradient.
  const tests = options.test !== "galerkin" && (await products(model, options, linearHats(model), modes, context, chi));
  return {
    chi,
    modes,
    sets,
    // The rule's functions refer to training models, which the cache could not count.
    rule: { ...rule, snapshots: undefined, operatorAt: undefined },
    warnings: modeWarnings(modes, rule, model.components > 1),
    system: await (tests
      ? petrovGalerkinSystem(nodalSpace(model, sets), nodalSpace(model, tests), context)
      : systemOf(model, sets, context)),
  };
}

export async function solveConforming(job: GmsfemJob): Promise<Outcome & { online?: OnlineFunctions[] }> {
  const { model, loads, options, context } = job;
  const built = await context.cached(offline, model, offlineOptions(options), context);
  const { rule, chi, modes, system } = built;
  const lift = await liftOf(model, loads, options, chi, context);
  const { coefficients: _, ...first } = solveOnline(system, loads, lift, context);
  let outcome: Outcome & { online?: OnlineFunctions[]; enriched?: Enriched } = first;
  if (enriches(options)) outcome = await context.online(() => enrich(job, built, first));
  else if (options.solver === "schwarz") outcome = await solveBySchwarz(job, system, first);
  else if (options.solver === "local-correction") outcome = await correctLocally(job, system, chi, first);
  return {
    ...outcome,
    warnings: [...built.warnings, ...outcome.warnings, ...slowIteration(job, rule, modes)],
    async respond(others) {
      const last = outcome.expansion?.system ?? system;
      return solveOnline(last, others, await liftOf(model, others, options, chi, context), context).field;
    },
    tuning: tuningOf(job, modes, outcome.enriched),
    numbers: { ...outcome.numbers, basis: { firstLeftOut: firstLeftOut(modes) } },
    ...explaining(job, rule, modes, outcome),
  };
}
