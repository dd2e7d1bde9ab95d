// The conforming coupling: modes times a partition of unity, and what may follow the first coarse solve.

import { errorBound } from "../../estimators/residual-bound";
import { errorShare, flaggedSites, mapsOver, soundVerdict, spectralMaps } from "../../estimators/spectral-verdicts";
import { petrovGalerkinSystem, solveOnline, systemOf } from "../../multiscale/coarse-system";
import type { OnlineFunctions } from "../../multiscale/enrichment";
import type { Diagnosis, Outcome } from "../../multiscale/method";
import { nodalSpace } from "../../multiscale/space";
import { findModes, type LocalModes, located, type ModeRule, modeWarnings } from "../../multiscale/spectral/modes";
import { firstLeftOut } from "../../multiscale/spectral/step";
import { linearHats } from "../../multiscale/vertex-functions";
import { energyNorm } from "../../physics/fields";
import { totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { correctLocally, enrich, solveBySchwarz } from "./iterations";
import { type GmsfemOptions, offlineOptions } from "./options";
import { liftOf, products } from "./partition";
import { type GmsfemJob, pipelineOf } from "./pipeline";

/** Below this relative error, an iteration has made up for whatever the modes miss. */
const MENDED = 0.01;

async function diagnose(job: GmsfemJob, rule: ModeRule, modes: LocalModes[], outcome: Outcome): Promise<Diagnosis> {
  const { model, loads, options, context } = job;
  const { field: u, warnings } = outcome;
  const bound = await errorBound(model, totalLoad(loads), u, context);
  const expectedError = errorShare(bound, energyNorm(model, u));
  const flagged = flaggedSites(model, rule, modes);
  const schwarz = options.solver === "schwarz";
  const mended = (options.enrich !== "none" || options.solver !== "direct") && expectedError < MENDED;
  const stalled = warnings.some(({ code }) => code === "enrichment-stalled");
  const message = "The iteration has come close to the fine solution.";
  if (mended && !((schwarz || stalled) && flagged.length))
    return { verdict: "healthy", title: "Nothing is wrong.", message, expectedError };
  if (!flagged.length) return soundVerdict(model, rule, modes, [], expectedError);
  const effect = schwarz
    ? "the condition number grows with the contrast"
    : model.components > 1
      ? "the basis is too stiff"
      : "the basis ties separate channels to one value";
  return {
    verdict: "mode-left-out",
    title: "A mode below the gap is left out.",
    message: `Around ${counted(flagged.length, "node")} there are more ${model.components > 1 ? "motions that cost little" : "channels"} than modes, so ${effect}.`,
    expectedError,
    ...located("node", flagged),
    fix: { label: "Choose modes automatically", method: { modes: "auto", overrides: [] } },
  };
}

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
  let outcome: Outcome = first;
  if (options.enrich !== "none") outcome = await context.online(() => enrich(job, built, first));
  else if (options.solver === "schwarz") outcome = await solveBySchwarz(job, system, first);
  else if (options.solver === "local-correction") outcome = await correctLocally(job, system, chi, first);
  return {
    ...outcome,
    warnings: [...built.warnings, ...outcome.warnings],
    numbers: { ...outcome.numbers, basis: { firstLeftOut: firstLeftOut(modes) } },
    assess: async () => ({
      diagnosis: await diagnose(job, rule, modes, outcome),
      maps: spectralMaps(mapsOver(model, rule, modes)),
    }),
  };
}
