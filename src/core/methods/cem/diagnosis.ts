// What spoils a CEM solution: too few modes, too few layers, or a source that the modes cannot carry.

import type { ErrorEstimate } from "../../estimators/error/estimate";
import {
  errorShare,
  flaggedSites,
  keeping,
  mapsOver,
  mostKept,
  soundRemark,
  spectralMaps,
} from "../../estimators/spectral-verdicts";
import { maxOf } from "../../linalg/lists";
import { eigenvalueUnit, type LocalModes, located } from "../../multiscale/spectral/modes";
import type { Cause, Explanation, Fix } from "../../multiscale/verdict";
import { counted } from "../../scene/wording";
import type { CoarseMap } from "../../solvers/coarse-map";
import { LOCKED } from "./solution";
import type { CemProblem, CemSolution, Localisation } from "./strategy";
import { modeWording } from "./wording";

/** A left-out eigenvalue this small, in units of a uniform cell's, can fool both the cut-off c and the lock β. */
const DEEP_BELOW_GAP = 0.01;
/** The bubble B is 0.45 to 0.98 of the error of a sound basis. An error above this multiple of it has another cause. */
const BEYOND_BUBBLE = 2.2;

const patchesAreSmall = ({ lock, cutOff, bubble, norm }: Localisation): boolean =>
  lock > LOCKED || cutOff > Math.max(2 * bubble, 0.01 * norm);

const GROW: Fix = { label: "Grow the patches", method: { layers: "auto" } };

/** More modes with the same layers can make CEM worse, so a fix that adds modes may need larger patches too. */
const grown = ({ label, method }: Fix): Fix => ({
  label: `${label} and grow the patches`,
  method: { ...method, ...GROW.method },
});

function modeLeftOut({ model }: CemProblem, flagged: LocalModes[]): Cause {
  const keep = keeping(maxOf(flagged.map(({ automatic }) => automatic)));
  return {
    verdict: "mode-left-out",
    title: "A mode below the gap is left out.",
    message: `In ${counted(flagged.length, "cell")} ${modeWording(model).leak}`,
    ...located("cell", flagged),
    fixes: [keep, grown(keep)],
  };
}

function tooFewLayers({ auxiliary }: CemProblem, { layers }: CemSolution, { lock, cutOffs }: Localisation): Cause {
  const worst = maxOf(cutOffs);
  const cutMost = auxiliary.modes.filter((_, k) => cutOffs[k] > worst / 4);
  const pinned = lock > LOCKED ? " The patches' edges pin the solution near zero." : "";
  return {
    verdict: "too-few-layers",
    title: "The patches are too small.",
    message: `${counted(layers, "layer cuts", "layers cut")} the basis functions off before they have decayed.${pinned}`,
    ...located("cell", cutMost),
    fixes: [GROW],
  };
}

export async function explain(
  problem: CemProblem,
  current: CemSolution,
  { error }: ErrorEstimate,
): Promise<Explanation> {
  const { model, auxiliary } = problem;
  const { rule, modes, strategy } = auxiliary;
  const local = await current.localisation();
  const beyondBubble = error > BEYOND_BUBBLE * errorShare(local.bubble, local.norm);
  const small = patchesAreSmall(local);
  const flagged = flaggedSites(model, rule, modes);
  const deep = flagged.some(({ leftOut }) => leftOut < DEEP_BELOW_GAP * eigenvalueUnit(model, rule));
  const leaks = flagged.length > 0 && (small || (deep && !current.whole && error > 0.01));
  const kept = mostKept(modes);
  return {
    causes: [
      ...((await strategy.ownCauses?.(problem, current, small, error)) ?? []),
      ...(leaks && beyondBubble ? [modeLeftOut(problem, flagged)] : []),
      ...(small && beyondBubble ? [tooFewLayers(problem, current, local)] : []),
    ],
    fixes: [kept + 4, 2 * kept + 10].map((count) => grown(keeping(count))),
    remark: soundRemark(model, rule, modes),
  };
}

export async function mapsOf({ model, auxiliary }: CemProblem, current: CemSolution): Promise<CoarseMap[]> {
  const { rule, modes, strategy } = auxiliary;
  const { cutOffs, norm } = await current.localisation();
  const map = mapsOver(model, rule, modes);
  const cutOff = map("cut-off", "Cut off at the patch's edge", (_, k) => Math.sqrt(cutOffs[k]) / (norm || 1));
  return [...spectralMaps(map), cutOff, ...(strategy.ownMaps?.(auxiliary) ?? [])];
}
