// The verdict on a CEM solution: whether its modes or its layers are too few.

import { errorShare, flaggedSites, mapsOver, soundVerdict, spectralMaps } from "../../estimators/spectral-verdicts";
import { maxOf } from "../../linalg/lists";
import { minus } from "../../linalg/matrix";
import { type Assessment, type Diagnosis, INACCURATE } from "../../multiscale/method";
import { eigenvalueUnit, type LocalModes, located } from "../../multiscale/spectral/modes";
import { energyNorm } from "../../physics/fields";
import { counted, percent } from "../../scene/wording";
import { cemProblem } from "./auxiliary";
import { bubbleOf, fitsInMemory, growLayers, LOCKED } from "./solution";
import type { CemProblem, CemSolution, Localisation } from "./strategy";
import { modeWording } from "./wording";

/** A left-out eigenvalue this small, in units of a uniform cell's, can fool both the cut-off c and the lock β. */
const DEEP_BELOW_GAP = 0.01;
/** On larger fine grids a trial solve would take too long for a diagnosis, and the rules decide alone. */
const LARGEST_TRIAL = 300_000;

const patchesAreSmall = ({ lock, cutOff, bubble, norm }: Localisation): boolean =>
  lock > LOCKED || cutOff > Math.max(2 * bubble, 0.01 * norm);

/**
 * A trial solve that keeps the flagged modes and grows the patches, since rules alone often blame modes that do no harm.
 * The bubble B is 0.45 to 0.98 of the error that then remains. So if the solution moves by less than 1.5 B² in energy,
 * its error was within 1.1 times the mended one, while an error above twice the mended one moves it further.
 */
async function tryMending(problem: CemProblem, current: CemSolution, flagged: LocalModes[]) {
  const { model, loads, options, context } = problem;
  if (model.freeCount > LARGEST_TRIAL) return undefined;
  const overrides = [...options.overrides, ...flagged.map(({ place, automatic }) => ({ at: place, modes: automatic }))];
  const mended = await cemProblem(model, loads, { ...options, overrides }, context);
  if (!fitsInMemory(mended, current.layers)) return undefined;
  const trial = await growLayers(mended, current.layers);
  const { bubble, norm } = await trial.localisation();
  const moved = energyNorm(model, minus(trial.field, current.field));
  return {
    matters: moved > Math.max(Math.sqrt(1.5) * bubble, 0.01 * norm),
    needsLayers: trial.layers > current.layers,
    expectedError: Math.hypot(moved, bubble) / Math.hypot(norm, bubble),
  };
}

/** Modes to add in the trial below, and the share of B that they must leave to be worth offering. */
const [MORE_MODES, WORTHWHILE] = [4, 0.75];

/** A sound verdict, with an offer of more modes if they help. Without a gap, higher modes can still carry much of a source. */
async function withMoreModes(sound: Diagnosis, problem: CemProblem, estimate: Localisation): Promise<Diagnosis> {
  const { auxiliary, model, loads, options, context } = problem;
  if (model.freeCount > LARGEST_TRIAL) return sound;
  const method = {
    modes: maxOf(auxiliary.modes.map(({ kept }) => kept)) + MORE_MODES,
    overrides: [],
  };
  const bubble = bubbleOf(await cemProblem(model, loads, { ...options, ...method }, context));
  if (bubble > WORTHWHILE * estimate.bubble)
    return { ...sound, message: `${sound.message} Here ${method.modes} modes would gain little.` };
  return {
    ...sound,
    message: `${sound.message} Here ${method.modes} modes would leave roughly ${percent(bubble / Math.hypot(estimate.bubble, estimate.norm))}.`,
    fix: { label: `Keep ${method.modes} modes`, method: { ...method, layers: "auto" } },
  };
}

async function diagnose(problem: CemProblem, current: CemSolution): Promise<Diagnosis> {
  const { model, auxiliary } = problem;
  const { rule, modes, strategy } = auxiliary;
  // A coarse space that is the whole fine space is exact, however its functions are cut off.
  if (current.dofs >= model.freeCount) return soundVerdict(model, rule, [], [], 0);
  const estimate = await current.localisation();
  const small = patchesAreSmall(estimate);
  const expectedError = errorShare(Math.hypot(estimate.bubble, estimate.cutOff), estimate.norm);
  const fault = await strategy.ownFault?.(problem, current, small, expectedError);
  if (fault) return fault;
  const flagged = flaggedSites(model, rule, modes);
  const deep = flagged.some(({ leftOut }) => leftOut < DEEP_BELOW_GAP * eigenvalueUnit(model, rule));

  if (flagged.length && (small || (deep && !current.whole))) {
    const trial = await tryMending(problem, current, flagged);
    const count = maxOf(flagged.map(({ automatic }) => automatic));
    const grow = trial ? trial.needsLayers : true;
    if (trial?.matters ?? true) {
      return {
        verdict: "mode-left-out",
        title: trial || small ? "A mode below the gap is left out." : "A left-out mode may be spoiling the decay.",
        message: `In ${counted(flagged.length, "cell")} ${modeWording(model).leak}${grow ? " The patches need to grow too." : ""}`,
        expectedError: trial?.expectedError ?? expectedError,
        ...located("cell", flagged),
        fix: {
          label: `Keep ${count} modes${grow ? " and grow the patches" : ""}`,
          method: { modes: count, overrides: [], ...(grow && { layers: "auto" }) },
        },
      };
    }
  }
  if (!small) {
    const sound = soundVerdict(model, rule, modes, flagged, expectedError);
    return expectedError > INACCURATE ? withMoreModes(sound, problem, estimate) : sound;
  }
  const locked = estimate.lock > LOCKED;
  const worst = maxOf(estimate.cutOffs);
  const cutMost = modes.filter((_, k) => estimate.cutOffs[k] > worst / 4);
  return {
    verdict: "too-few-layers",
    title: "The patches are too small.",
    message: `The modes are enough, but ${counted(current.layers, "layer cuts", "layers cut")} the basis functions off before they have decayed.${locked ? " The patches' edges pin the solution near zero, which makes the estimate unreliable." : ""}`,
    expectedError,
    ...located("cell", cutMost),
    fix: { label: "Grow the patches", method: { layers: "auto" } },
  };
}

export async function assess(problem: CemProblem, current: CemSolution): Promise<Assessment> {
  const { model, auxiliary } = problem;
  const { rule, modes, strategy } = auxiliary;
  const { cutOffs, norm } = await current.localisation();
  const map = mapsOver(model, rule, modes);
  const cutOff = map("cut-off", "Cut off at the patch's edge", (_, k) => Math.sqrt(cutOffs[k]) / (norm || 1));
  const maps = [...spectralMaps(map), cutOff, ...(strategy.ownMaps?.(auxiliary) ?? [])];
  return { diagnosis: await diagnose(problem, current), maps };
}
