// The conforming coupling: modes times a partition of unity, and what may follow the first coarse solve.

import { errorBound } from "../../estimators/residual-bound";
import { flaggedSites, relativeError, soundVerdict, spectralMaps } from "../../estimators/spectral-verdicts";
import { petrovGalerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import type { Diagnosis, Outcome } from "../../multiscale/method";
import { linearHats } from "../../multiscale/patches/extension";
import {
  findModes,
  firstLeftOut,
  type LocalModes,
  located,
  type ModeRule,
  modeWarnings,
  placesOf,
} from "../../multiscale/spectral/modes";
import { nodalSpace } from "../../multiscale/vertex-functions";
import { energyNorm } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { type Enriched, enrich } from "./enrichment";
import { correctLocally, solveBySchwarz } from "./iterations";
import type { GmsfemOptions } from "./options";
import { pipelineOf } from "./pipeline";
import { liftOf, productFamilies, products, systemOf } from "./space";

/** Below this, an iteration has made up for whatever the modes miss. */
const MENDED = 0.01;

async function diagnose(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  rule: ModeRule,
  modes: LocalModes[],
  { field: u, warnings }: Outcome,
  context: Context,
): Promise<Diagnosis> {
  const bound = await errorBound(
    model,
    totalLoad(loads),
    u,
    placesOf(model, "node").map(({ cells }) => cells),
    context,
  );
  const expectedError = relativeError(bound, energyNorm(model, u));
  const flagged = flaggedSites(model, rule, modes);
  const schwarz = options.solver === "schwarz";
  const mended = (options.enrich !== "none" || options.solver !== "direct") && expectedError < MENDED;
  const stalled = warnings.some(({ code }) => code === "enrichment-stalled");
  if (mended && !((schwarz || stalled) && flagged.length))
    return {
      verdict: "healthy",
      title: "Nothing is wrong.",
      message: "The iteration has come close to the fine solution.",
      expectedError,
    };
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
  const families = await productFamilies(model, options, chi, modes, context);
  // The rule's functions hold on to training models, which the cache could not count.
  const kept = {
    chi,
    modes,
    families,
    rule: { ...rule, snapshots: undefined, cellAt: undefined },
    warnings: modeWarnings(modes, rule, model.components > 1),
  };
  if (options.test === "galerkin") return { ...kept, system: await systemOf(model, families, context) };
  // The paper's trial functions, the modes without χ, give a singular matrix: the constant has no gradient.
  const hats = linearHats(model);
  const tests = modes.map((local) => ({ cells: local.cells, values: products(model, options, hats, local, chi) }));
  return {
    ...kept,
    system: await petrovGalerkinSystem(nodalSpace(model, families), nodalSpace(model, tests), context),
  };
}

export async function solveConforming(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  context: Context,
): Promise<Outcome & Partial<Enriched>> {
  const { iterations, fraction, overlap, tolerance, enrich: enriching, solver, ...decisive } = options;
  const built = await context.remember(`gmsfem ${model.key} ${JSON.stringify(decisive)}`, () =>
    offline(model, options, context),
  );
  const { rule, chi, modes, system } = built;
  const { coefficients: _, ...first } = solveOnline(
    system,
    loads,
    await liftOf(model, loads, options, chi, context),
    context,
  );
  let outcome: Outcome = first;
  if (enriching !== "none")
    outcome = await context.online(() => enrich(model, loads, options, { ...built, first }, context));
  else if (solver === "schwarz") outcome = await solveBySchwarz(system, loads, options, first, context);
  else if (solver === "local-correction") outcome = await correctLocally(system, chi, loads, options, first, context);
  return {
    ...outcome,
    warnings: [...built.warnings, ...outcome.warnings],
    basis: { firstLeftOut: firstLeftOut(modes) },
    assess: async () => ({
      diagnosis: await diagnose(model, loads, options, rule, modes, outcome, context),
      maps: spectralMaps(model, rule, modes),
    }),
  };
}
