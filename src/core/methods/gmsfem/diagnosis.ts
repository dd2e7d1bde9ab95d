// What spoils a GMsFEM solution, and the maps of its modes.

import { isSourceInLowKappa, unresolvedSource } from "../../estimators/causes/source";
import {
  flaggedSites,
  keeping,
  mapsOver,
  mostKept,
  soundRemark,
  spectralMaps,
} from "../../estimators/spectral-verdicts";
import type { OnlineFunctions } from "../../multiscale/enrichment";
import type { Outcome } from "../../multiscale/method";
import { type LocalModes, located, type ModeRule, siteWarning } from "../../multiscale/spectral/modes";
import { type Cause, type ErrorEstimate, type Explanation, type Fix, INACCURATE } from "../../multiscale/verdict";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import { enriches, type GmsfemOptions, iterationOf } from "./options";
import type { GmsfemJob } from "./pipeline";

type Solved = Outcome & { online?: OnlineFunctions[] };

/** In time, only an accuracy lets GMsFEM enrich. */
const ACCURATE: Fix = {
  label: "Enrich until the error is 1%",
  method: { accuracy: 0.01, modes: "auto", overrides: [], enrich: "auto", iterations: "auto" },
};

function enriching(options: GmsfemOptions): Fix {
  if (!enriches(options)) return { label: "Enrich online", method: { enrich: "uniform", iterations: 1 } };
  const iterations = 2 * iterationOf(options).iterations + 1;
  return { label: `Enrich ${iterations} times`, method: { iterations } };
}

function modeLeftOut({ model }: GmsfemJob, flagged: LocalModes[]): Cause {
  const [slow, effect] =
    model.components > 1
      ? ["motions that cost little", "the basis is too stiff"]
      : ["channels", "the basis ties separate channels to one value"];
  return {
    verdict: "mode-left-out",
    title: "A mode below the gap is left out.",
    message: `Around ${counted(flagged.length, "node")} there are more ${slow} than modes, so ${effect}.`,
    ...located("node", flagged),
    fixes: [{ label: "Choose modes automatically", method: { modes: "auto", overrides: [] } }],
  };
}

const tooFewModes = (message: string, fixes: Fix[]): Cause => ({
  verdict: "too-few-modes",
  title: "The modes are too few for this solution.",
  message,
  fixes,
});

async function explain(
  job: GmsfemJob,
  rule: ModeRule,
  modes: LocalModes[],
  { field, warnings }: Solved,
  found: ErrorEstimate,
): Promise<Explanation> {
  const { model, loads, options } = job;
  const flagged = flaggedSites(model, rule, modes);
  if (found.error <= INACCURATE) {
    const stalled = flagged.length > 0 && warnings.some(({ code }) => code === "enrichment-stalled");
    return { causes: stalled ? [modeLeftOut(job, flagged)] : [], remark: soundRemark(model, rule, modes) };
  }
  const online = enriching(options);
  const bySource = await isSourceInLowKappa(job, field, found);
  const gapless = tooFewModes(
    "None below the gap is missing. But the eigenvalues beyond it grow slowly, so the modes that are left out still carry much of the solution.",
    [online, keeping(2 * mostKept(modes))],
  );
  return {
    causes: [
      ...(bySource ? [unresolvedSource(model, loads, found, [online])] : []),
      ...(flagged.length ? [modeLeftOut(job, flagged)] : []),
      gapless,
    ],
    fixes: [ACCURATE],
  };
}

/** The faults of the DG coupling that its solver warns of, by their codes. */
const BROKEN_FAULTS: Record<string, Pick<Cause, "title" | "message" | "fixes">> = {
  "no-perforation-modes": {
    title: "The basis cannot follow the data on the holes.",
    message: "The outer modes were found with no data there, so no number of them can stand in for perforation modes.",
    fixes: [{ label: "Add perforation modes", method: { perforationBasis: true, perforationModes: "same" } }],
  },
  locking: {
    title: "The penalty locks the solution.",
    message: "The modes of neighbouring cells cannot match along their edges, and the penalty punishes every jump.",
    fixes: [keeping(12), { label: "Keep 12 modes, with linear facet data", method: { modes: 12, traces: "linear" } }],
  },
  "cell-in-pieces": {
    title: "Separate pieces of a cell share its modes.",
    message: "Holes cut these cells apart, and each piece uses up modes for its own constant.",
    fixes: [],
  },
};

/** With the DG coupling. `kept` is the number of modes in a cell, as the option `modes` counts them. */
export function explainBroken(kept: number, warnings: Warning[], { error }: ErrorEstimate): Explanation {
  if (error <= INACCURATE) return { causes: [] };
  const faults = warnings.flatMap(({ code, cells }) =>
    code in BROKEN_FAULTS ? { verdict: code, cells, ...BROKEN_FAULTS[code] } : [],
  );
  const message =
    "Each cell's modes must follow the solution along its whole outline, and match its neighbours' there. That takes many more than one for each channel.";
  return { causes: [...faults, tooFewModes(message, [keeping(2 * kept), keeping(4 * kept)])] };
}

/** Preconditioned CG reaches the fine solution whatever the modes, so a mode left out shows only in its speed. */
export function slowIteration({ model, options }: GmsfemJob, rule: ModeRule, modes: LocalModes[]): Warning[] {
  const flagged = options.solver === "schwarz" ? flaggedSites(model, rule, modes) : [];
  const what = "a mode below the gap is left out, so the condition number grows with the contrast";
  return siteWarning("node", flagged, what, "mode-left-out");
}

export function explaining(
  job: GmsfemJob,
  rule: ModeRule,
  modes: LocalModes[],
  solved: Solved,
): Pick<Outcome, "explain" | "maps"> {
  const { online } = solved;
  const maps = () => {
    const [map, added] = [mapsOver(job.model, rule, modes), new Map<number, number>()];
    for (const { vertex } of online ?? []) added.set(vertex, (added.get(vertex) ?? 0) + 1);
    const functions = map(
      "functions",
      "Modes and online functions",
      ({ id, kept }) => kept + (added.get(id) ?? 0),
      false,
    );
    return [...spectralMaps(map), ...(online ? [functions] : [])];
  };
  return { explain: (found) => explain(job, rule, modes, solved, found), maps };
}
