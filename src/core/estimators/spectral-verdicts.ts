// What the local spectra say about an error, and their maps, for GMsFEM and CEM.
import { maxOf } from "../linalg/lists";
import { siteNames } from "../multiscale/method";
import { gapThreshold, type LocalModes, located, type ModeRule } from "../multiscale/spectral/modes";
import type { Fix, Remark } from "../multiscale/verdict";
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

export const mostKept = (modes: LocalModes[]): number => maxOf(modes.map(({ kept }) => kept));

/** The fix that keeps this many modes everywhere. */
export const keeping = (modes: number): Fix => ({ label: `Keep ${modes} modes`, method: { modes, overrides: [] } });

/** What there is to say about a sound basis. */
export function soundRemark(model: Model, rule: ModeRule, modes: LocalModes[]): Remark {
  const { site } = rule;
  const threshold = gapThreshold(model, rule);
  const tied = modes.filter(
    ({ leftOut, kept, spectrum }) => leftOut >= threshold && leftOut - spectrum.values[kept - 1] < TIE * leftOut,
  );
  if (tied.length) {
    return {
      verdict: "multiple-eigenvalue",
      title: "The cut falls inside a multiple eigenvalue.",
      message: `At ${counted(tied.length, site)} the last mode kept and the first left out have the same eigenvalue. The solution is sound, but its last digits depend on the eigensolver.`,
      ...located(site, tied),
    };
  }
  const flagged = flaggedSites(model, rule, modes).length;
  const note = flagged
    ? ` ${counted(flagged, `${site} leaves`, `${site}s leave`)} out a mode below the threshold, which costs little here.`
    : "";
  return {
    verdict: "healthy",
    title: "Nothing is wrong.",
    message: `A finer coarse grid or more modes would lower the error.${note}`,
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
