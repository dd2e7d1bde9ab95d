import { flaggedSites, mapOver, relativeError, soundVerdict, spectralMaps } from "../../estimators/spectral-verdicts";
import { minus } from "../../linalg/matrix";
import { type Assessment, type Diagnosis, INACCURATE } from "../../multiscale/method";
import { eigenvalueUnit, type LocalModes, located } from "../../multiscale/spectral/modes";
import { energyNorm } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { counted, percent } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { type Attempt, bubbleOf, fitsInMemory, growLayers, type Health, LOCKED } from "./attempt";
import { type Auxiliary, auxiliarySpace } from "./basis";
import { radiating, uncorrected } from "./wave-diagnosis";
import { waveRatios } from "./wave-ratio";

/** A left-out eigenvalue this small, in units of a uniform cell's, can fool both c and β. */
const DEEP_BELOW_GAP = 0.01;
/** On larger fine grids a trial solve would take too long for a diagnosis, and the rules decide alone. */
const LARGEST_TRIAL = 300_000;

const patchesAreSmall = ({ lock, cutOff, bubble, norm }: Health): boolean =>
  lock > LOCKED || cutOff > Math.max(2 * bubble, 0.01 * norm);

/**
 * Rules alone often blame left-out modes that do no harm. So keep those modes, grow the patches, and
 * measure how far the solution moves. B is 0.45 to 0.98 of the error that remains, so a move of 1.5 B²
 * in energy separates errors within 1.1 times the mended one from those above twice it.
 */
async function tryMending(
  auxiliary: Auxiliary,
  loads: Loads,
  current: Attempt,
  flagged: LocalModes[],
  context: Context,
) {
  const { model } = auxiliary.patches;
  if (model.freeCount > LARGEST_TRIAL) return undefined;
  const overrides = [
    ...auxiliary.options.overrides,
    ...flagged.map(({ place, automatic }) => ({ at: place, modes: automatic })),
  ];
  const mended = await auxiliarySpace(model, { ...auxiliary.options, overrides }, context);
  if (!fitsInMemory(mended, current.layers)) return undefined;
  const trial = await growLayers(mended, loads, current.layers, context);
  const { bubble, norm } = await trial.health();
  const moved = energyNorm(model, minus(trial.field, current.field));
  return {
    matters: moved > Math.max(Math.sqrt(1.5) * bubble, 0.01 * norm),
    needsLayers: trial.layers > current.layers,
    expectedError: Math.hypot(moved, bubble) / Math.hypot(norm, bubble),
  };
}

/** Modes to add in the trial below, and the share of B that they must leave to be worth offering. */
const [MORE_MODES, WORTHWHILE] = [4, 0.75];

/** Without a gap, modes above the threshold can still carry much of a source. Tries some more, and offers them if they do. */
async function withMoreModes(
  sound: Diagnosis,
  auxiliary: Auxiliary,
  loads: Loads,
  health: Health,
  context: Context,
): Promise<Diagnosis> {
  const { model } = auxiliary.patches;
  if (model.freeCount > LARGEST_TRIAL) return sound;
  const method = {
    modes: auxiliary.modes.reduce((most, { kept }) => Math.max(most, kept), 0) + MORE_MODES,
    overrides: [],
  };
  const bubble = bubbleOf(await auxiliarySpace(model, { ...auxiliary.options, ...method }, context), loads);
  if (bubble > WORTHWHILE * health.bubble)
    return { ...sound, message: `${sound.message} Here ${method.modes} modes would gain little.` };
  return {
    ...sound,
    message: `${sound.message} Here ${method.modes} modes would leave roughly ${percent(bubble / Math.hypot(health.bubble, health.norm))}.`,
    fix: { label: `Keep ${method.modes} modes`, method: { ...method, layers: "auto" } },
  };
}

const leakOf = ({ whole: { lame, second } }: Model): string =>
  lame
    ? "there are too few modes for the three rigid motions of each stiff piece. Basis functions carry the motion that is left out along its piece, and do not decay."
    : `there are more channels${second ? ", in both continua together," : ""} than modes. Basis functions leak along the channel that is left out, and do not decay.`;

async function diagnose(auxiliary: Auxiliary, loads: Loads, current: Attempt, context: Context): Promise<Diagnosis> {
  const { rule, modes, patches } = auxiliary;
  const { model } = patches;
  // A coarse space that is the whole fine space is exact, however its functions are cut off.
  if (current.dofs >= model.freeCount) return soundVerdict(model, rule, [], [], 0);
  const health = await current.health();
  const small = patchesAreSmall(health);
  const expectedError = relativeError(Math.hypot(health.bubble, health.cutOff), health.norm);
  // Patches that cover the domain cut nothing off, but a short wave still magnifies what the modes leave of f.
  const suspect = small || (current.whole && expectedError > 0.01);
  const waves =
    (suspect && (await radiating(auxiliary, loads, current, expectedError, context))) ||
    (await uncorrected(auxiliary, loads, current, context));
  if (waves) return waves;
  const flagged = flaggedSites(model, rule, modes);
  const deep = flagged.some(({ leftOut }) => leftOut < DEEP_BELOW_GAP * eigenvalueUnit(model, rule));

  if (flagged.length && (small || (deep && !current.whole))) {
    const trial = await tryMending(auxiliary, loads, current, flagged, context);
    const count = flagged.reduce((most, { automatic }) => Math.max(most, automatic), 0);
    const grow = trial ? trial.needsLayers : true;
    if (trial?.matters ?? true) {
      return {
        verdict: "mode-left-out",
        title: trial || small ? "A mode below the gap is left out." : "A left-out mode may be spoiling the decay.",
        message: `In ${counted(flagged.length, "cell")} ${leakOf(model)}${grow ? " The patches need to grow too." : ""}`,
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
    return expectedError > INACCURATE ? withMoreModes(sound, auxiliary, loads, health, context) : sound;
  }
  const locked = health.lock > LOCKED;
  const worst = health.cutOffs.reduce((most, term) => Math.max(most, term), 0);
  return {
    verdict: "too-few-layers",
    title: "The patches are too small.",
    message: `The modes are enough, but ${counted(current.layers, "layer cuts", "layers cut")} the basis functions off before they have decayed.${locked ? " The patches' edges pin the solution near zero, which makes the estimate unreliable." : ""}`,
    expectedError,
    ...located(
      "cell",
      modes.filter((_, k) => health.cutOffs[k] > worst / 4),
    ),
    fix: { label: "Grow the patches", method: { layers: "auto" } },
  };
}

export async function assess(
  auxiliary: Auxiliary,
  loads: Loads,
  current: Attempt,
  context: Context,
): Promise<Assessment> {
  const { rule, modes, patches } = auxiliary;
  const { cutOffs, norm } = await current.health();
  const ratios = waveRatios(patches.model, rule);
  const cutOff = mapOver(patches.model, rule, modes, (_, k) => Math.sqrt(cutOffs[k]) / (norm || 1));
  return {
    diagnosis: await diagnose(auxiliary, loads, current, context),
    maps: [
      ...spectralMaps(patches.model, rule, modes),
      { id: "cut-off", label: "Cut off at the patch's edge", logarithmic: true, ...cutOff },
      ...(ratios
        ? [
            {
              id: "wave-ratio",
              label: "Wave ratio ρ",
              logarithmic: true,
              ...mapOver(patches.model, rule, modes, ({ id }) => ratios[id]),
            },
          ]
        : []),
    ],
  };
}
