// What spoils a GMsFEM solution, and the maps of its modes.

import type { ErrorEstimate } from "../../estimators/error/estimate";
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
import { type LocalModes, located, type ModeRule } from "../../multiscale/spectral/modes";
import { type Cause, type Explanation, INACCURATE } from "../../multiscale/verdict";
import { counted } from "../../scene/wording";
import { iterationOf } from "./options";
import type { GmsfemJob } from "./pipeline";

function modeLeftOut({ model }: GmsfemJob, { site }: ModeRule, flagged: LocalModes[]): Cause {
  const [slow, effect] =
    model.components > 1
      ? ["motions that cost little", "the basis is too stiff"]
      : ["channels", "the basis ties separate channels to one value"];
  return {
    verdict: "mode-left-out",
    title: "A mode below the gap is left out.",
    message: `${site === "node" ? "Around" : "In"} ${counted(flagged.length, site)} there are more ${slow} than modes, so ${effect}.`,
    ...located(site, flagged),
    fixes: [{ label: "Choose modes automatically", method: { modes: "auto", overrides: [] } }],
  };
}

function explain(job: GmsfemJob, rule: ModeRule, modes: LocalModes[], { error }: ErrorEstimate): Explanation {
  const flagged = flaggedSites(job.model, rule, modes);
  const kept = mostKept(modes);
  return {
    causes: flagged.length && error > INACCURATE ? [modeLeftOut(job, rule, flagged)] : [],
    fixes: [
      keeping(2 * kept),
      { label: "Enrich online", method: { enrich: "uniform", iterations: iterationOf(job.options).iterations + 1 } },
      keeping(4 * kept),
    ],
    remark: soundRemark(job.model, rule, modes),
  };
}

export function explaining(
  job: GmsfemJob,
  rule: ModeRule,
  modes: LocalModes[],
  online?: OnlineFunctions[],
): Pick<Outcome, "explain" | "maps"> {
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
  return { explain: (found) => explain(job, rule, modes, found), maps };
}
