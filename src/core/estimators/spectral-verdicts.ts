// Verdicts and maps that the local spectra give, for GMsFEM and CEM.
import { type Diagnosis, INACCURATE, siteNames } from "../multiscale/method";
import { gapThreshold, type LocalModes, located, type ModeRule } from "../multiscale/spectral/modes";
import type { Model } from "../physics/model";
import { counted } from "../scene/wording";
import type { CoarseMap } from "../solvers/coarse-map";

/** Eigenvalues this close are one multiple eigenvalue, and which of its modes is kept depends on the eigensolver's rounding. */
const TIE = 1e-6;

/** The sites that leave out a mode below the threshold. */
export function flaggedSites(model: Model, rule: ModeRule, modes: LocalModes[]): LocalModes[] {
  const threshold = gapThreshold(model, rule);
  return modes.filter(({ leftOut }) => leftOut < threshold);
}

/** The relative error ‖e‖/‖u‖, from ‖e‖ and the coarse solution's energy norm. Galerkin orthogonality gives ‖u‖² = ‖e‖² + ‖u_ms‖². */
export const errorShare = (error: number, solutionNorm: number): number =>
  error > 0 ? error / Math.hypot(error, solutionNorm) : 0;

/** The verdict once neither modes nor layers are at fault. The `flagged` sites have been found to do no harm. */
export function soundVerdict(
  model: Model,
  rule: ModeRule,
  modes: LocalModes[],
  flagged: LocalModes[],
  expectedError: number,
): Diagnosis {
  const { site, options } = rule;
  const threshold = gapThreshold(model, rule);
  const tied = modes.filter(
    ({ leftOut, kept, spectrum }) => leftOut >= threshold && leftOut - spectrum.values[kept - 1] < TIE * leftOut,
  );
  if (tied.length && expectedError <= INACCURATE) {
    const more = options.modes === "auto" ? "auto" : options.modes + 1;
    return {
      verdict: "multiple-eigenvalue",
      title: "The cut falls inside a multiple eigenvalue.",
      message: `At ${counted(tied.length, site)} the last mode kept and the first left out have the same eigenvalue. The solution is sound, but its last digits depend on the eigensolver.`,
      expectedError,
      ...located(site, tied),
      fix: {
        label: more === "auto" ? "Drop the overrides" : `Keep ${more} modes`,
        method: { modes: more, overrides: [] },
      },
    };
  }
  const note = flagged.length
    ? ` ${counted(flagged.length, `${site} leaves`, `${site}s leave`)} out a mode below the threshold, which costs little here.`
    : "";
  if (expectedError > INACCURATE) {
    const cause = "That is usual when a source lies where κ is very low, or the coarse grid is very coarse.";
    const message = `Much of the solution lies inside the cells, where the basis cannot follow it. ${cause} Try more modes, or a finer coarse grid.${note}`;
    return { verdict: "healthy", title: "The basis is sound, but the error is large.", message, expectedError };
  }
  return {
    verdict: "healthy",
    title: "Nothing is wrong.",
    message: `Only a finer coarse grid or more modes${site === "cell" ? ", with layers to match," : ""} will lower the error.${note}`,
    expectedError,
  };
}

/** A maker of maps, from a value for each of `modes`. A site without modes has NaN. */
export const mapsOver =
  (model: Model, { site }: ModeRule, modes: LocalModes[]) =>
  (id: string, label: string, value: (local: LocalModes, k: number) => number, logarithmic = true): CoarseMap => {
    const values = new Float64Array(siteNames(model, site).length).fill(Number.NaN);
    for (const [k, local] of modes.entries()) values[local.id] = value(local, k);
    return { id, label, logarithmic, site, values };
  };

export const spectralMaps = (map: ReturnType<typeof mapsOver>): CoarseMap[] => [
  map("left-out", "First left-out eigenvalue", ({ leftOut }) => leftOut),
  map("modes", "Modes kept", ({ kept }) => kept, false),
];
