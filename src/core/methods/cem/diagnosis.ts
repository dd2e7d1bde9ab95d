// What spoils a CEM solution: too few modes, too few layers, or a source that the modes cannot carry.

import { correcting, unresolvedSource } from "../../estimators/causes/source";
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
import { correctsSource } from "../../multiscale/options";
import { eigenvalueUnit, type LocalModes, located } from "../../multiscale/spectral/modes";
import { type Cause, type Explanation, type Fix, INACCURATE } from "../../multiscale/verdict";
import { isZero } from "../../physics/fields";
import { timeOf } from "../../physics/posed";
import { counted } from "../../scene/wording";
import type { CoarseMap } from "../../solvers/coarse-map";
import { LOCKED } from "./solution";
import type { CemProblem, CemSolution, Localisation } from "./strategy";
import { modeWording } from "./wording";

/** A left-out eigenvalue this small, in units of a uniform cell's, can fool both the cut-off c and the lock β. */
const DEEP_BELOW_GAP = 0.01;
/** The bubble B is 0.45 to 0.98 of the error of a sound basis. An error above this multiple of it has another cause. */
const BEYOND_BUBBLE = 2.2;

/** The patches are not blamed for an error below this. */
const TOLERATED = 0.01;
/** Unless the basis is locked, the localisation error is below this multiple of the cut-off c. */
const BEYOND_CUT_OFF = 5;

const patchesAreSmall = ({ lock, cutOff, bubble, norm }: Localisation, error: number): boolean =>
  lock > LOCKED || cutOff > Math.max(2 * bubble, TOLERATED * norm, (error * norm) / BEYOND_CUT_OFF);

const GROW: Fix = { label: "Grow the patches", method: { layers: "auto" } };

const thorough = ({ label, method }: Fix): Fix => ({
  label: `${label}, and choose modes and layers`,
  method: { ...method, modes: "enough", overrides: [], ...GROW.method },
});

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

export async function explain(problem: CemProblem, current: CemSolution, found: ErrorEstimate): Promise<Explanation> {
  const [{ model, loads, options, auxiliary }, { error }] = [problem, found];
  const { rule, modes, strategy } = auxiliary;
  const local = await current.localisation();
  const bySource = error <= BEYOND_BUBBLE * errorShare(local.bubble, local.norm);
  const small = patchesAreSmall(local, error);
  const flagged = flaggedSites(model, rule, modes);
  const deep = flagged.some(({ leftOut }) => leftOut < DEEP_BELOW_GAP * eigenvalueUnit(model, rule));
  const leaks = flagged.length > 0 && (small || (deep && !current.whole && error > TOLERATED));
  const more = [mostKept(modes) + 4, 2 * mostKept(modes) + 10].map((count) => grown(keeping(count)));
  const own = (await strategy.ownCauses?.(problem, current, small, error)) ?? [];
  const basis = [
    ...(leaks && !bySource ? [modeLeftOut(problem, flagged)] : []),
    ...(small && !bySource ? [tooFewLayers(problem, current, local)] : []),
  ];
  // With patches that cover the domain, a steady solution is exact but for its source. A wave can magnify that part far beyond B.
  const mayBeSource = !correctsSource(options) && !isZero(loads.source) && (bySource || !timeOf(loads.scene.problem));
  const correct = correcting(loads);
  const source =
    mayBeSource && error > INACCURATE ? [unresolvedSource(model, loads, found, [correct, grown(correct)])] : [];
  return {
    causes: [...own, ...basis, ...source],
    fixes: error > INACCURATE ? [correct, thorough(correct), ...more] : more,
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
