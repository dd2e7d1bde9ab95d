// The medium's κ at the centres of the fine cells.
import { extremes, gather } from "../../linalg/matrix";
import { Coverer } from "../../mesh/cover";
import { atCentre, type CellFinder } from "../../mesh/finder";
import { cellFactors } from "../../mesh/imported";
import { digest } from "../../runtime/digest";
import { latestPerObject } from "../../runtime/recent";
import {
  compile,
  compileCoefficient,
  compileTransform,
  type Formula,
  parametersIn,
  type Value,
} from "../../scene/expression";
import { type Geometry, settingOf } from "../../scene/geometry";
import { logNormalField } from "../../scene/log-normal";
import { isMoving } from "../../scene/motion";
import { noiseField } from "../../scene/noise";
import { type Path, Refusal, type Warning } from "../../scene/refusal";
import { tableLookup } from "../../scene/stored";
import { sample } from "../../scene/terms";
import { short } from "../../scene/wording";
import { guarded, isWithin } from "../checked";
import type { Domain } from "../domain";
import type { Operator } from "../operator";
import { tableRatios, withAnisotropy } from "./anisotropy";

/** Rounding costs the solution about as many digits as the contrast has. */
const LOSES_DIGITS = 1e8;
const LOSES_ALL = 1e13;

/** Cells whose background is evaluated in one go. */
const BATCH = 512;

function backgroundOf(scene: Geometry, coverer: Coverer, current: { u: number }): Formula {
  const { background, logNormal, noise, grid } = scene.medium;
  const factors: Formula[] = [];
  if (logNormal) factors.push(logNormalField(logNormal, settingOf(scene)));
  if (noise) factors.push(noiseField(noise, settingOf(scene)));
  if (grid) {
    const stored = tableLookup(grid, settingOf(scene), ["medium", "grid"]);
    const transform = compileTransform(grid.transform, scene.parameters);
    coverer.noteResampling(grid, ["medium", "grid"]);
    factors.push((x, y, z) => transform(stored(x, y, z)));
  }
  return factors.reduce(
    (product, factor) => (x, y, z) => product(x, y, z) * factor(x, y, z),
    compileCoefficient(background, scene.parameters, current),
  );
}

/** Some features over a background: one of two continua, or a medium without its fractures. */
export interface Layer {
  features: number[];
  /** A background that replaces the medium's own, with its data and random factors. */
  background?: { value: Value; path: Path };
}

/** For each cell of the background mesh, 1 plus the last feature that covers it, or 0. */
function ownersOf(
  { medium }: Geometry,
  { backgroundMesh }: Pick<Domain, "backgroundMesh">,
  coverer: Coverer,
  layer?: Layer,
): Uint16Array {
  // A fitted mesh knows only the last of all features on each cell, and only where they are at first.
  const whole =
    (!layer || layer.features.length === medium.features.length) &&
    !medium.features.some(({ motion }) => isMoving(motion));
  const owner =
    backgroundMesh.fitted && whole
      ? Uint16Array.from(backgroundMesh.fitted, (k) => k + 1)
      : new Uint16Array(coverer.finder.count);
  for (const k of layer?.features ?? medium.features.keys()) {
    const { shape, motion } = medium.features[k];
    const claim = (cell: number) => {
      owner[cell] = Math.max(owner[cell], k + 1);
    };
    if (whole) coverer.cover(shape, ["medium", "features", k], claim);
    else coverer.coverByCentres(shape, ["medium", "features", k], claim, motion);
  }
  return owner;
}

/** A formula at the centres of the kept cells. */
function atCentres(formula: Formula, finder: CellFinder, kept: Int32Array, dimension: number): Float64Array {
  const values = new Float64Array(kept.length);
  const axes = Array.from({ length: dimension }, () => new Float64Array(Math.min(BATCH, kept.length)));
  for (let first = 0; first < kept.length; first += BATCH) {
    // The last batch overlaps the one before it, so that all have one length.
    const start = Math.min(first, kept.length - axes[0].length);
    for (let d = 0; d < dimension; d++) writeCentres(finder, kept, start, d, axes[d]);
    values.set(sample(formula, ...axes), start);
  }
  return values;
}

function writeCentres({ centre }: CellFinder, kept: Int32Array, start: number, axis: number, to: Float64Array): void {
  for (let k = 0; k < to.length; k++) to[k] = centre(kept[start + k], axis);
}

/** An edit of a feature finds the background of its region's cells sampled already. */
const latestBackground = latestPerObject<Float64Array>();

/** A digest of all that decides the background's values. */
function backgroundKey({ medium, domain, parameters }: Geometry, layer?: Layer): string {
  const { background, logNormal, noise, grid } = medium;
  const formulas = layer?.background ? [layer.background.value] : [background, logNormal, noise, grid?.transform];
  return digest([formulas, grid, domain, parametersIn(formulas, parameters)]);
}

/** The first cell from `start` on that a feature covers, or whose κ is not valid. */
function nextToSample(kappa: Float64Array, owners: Uint16Array, start: number): number {
  let c = start;
  while (c < kappa.length && owners[c] === 0 && isWithin(kappa[c], "positive")) c++;
  return c;
}

/** κ at the centre of each cell of the region's mesh. `state` is u there, for a medium that depends on it. */
export function sampleMedium(
  scene: Geometry,
  region: Pick<Domain, "backgroundMesh" | "kept">,
  state?: Float64Array,
  layer?: Layer,
): Pick<Operator, "kappa" | "tensor"> & { owners: Uint16Array; warnings: Warning[] } {
  const { medium, parameters } = scene;
  const { kept } = region;
  const coverer = new Coverer(scene, region.backgroundMesh, true);
  const { finder, warnings } = coverer;
  const owner = ownersOf(scene, region, coverer, layer);
  const current = { u: 0 };
  const background = layer?.background
    ? compileCoefficient(layer.background.value, parameters)
    : backgroundOf(scene, coverer, current);
  const formulas = [
    guarded(background, "κ", "positive", layer?.background?.path ?? ["medium", medium.grid ? "grid" : "background"]),
    ...medium.features.map(({ value }, k) =>
      guarded(compileCoefficient(value, parameters, current), "κ", "positive", ["medium", "features", k, "value"]),
    ),
  ];

  const owners = kept.length === owner.length ? owner : gather(owner, kept);
  const sampled = () => atCentres(background, finder, kept, scene.domain.size.length);
  const kappa = state
    ? new Float64Array(kept.length)
    : latestBackground(kept, backgroundKey(scene, layer), sampled).slice();
  // The background need not be valid where a feature or a hole covers it, so it is checked only where it is used.
  for (let c = nextToSample(kappa, owners, 0); c < kept.length; c = nextToSample(kappa, owners, c + 1)) {
    if (state) current.u = state[c];
    kappa[c] = atCentre(formulas[owners[c]], finder, kept[c]);
  }
  const factors = layer?.background ? undefined : cellFactors(scene.mesh);
  for (let c = 0; factors && c < kept.length; c++) if (!owner[kept[c]]) kappa[c] *= factors[kept[c]];
  if (medium.mobility !== undefined) {
    const mobility = guarded(compile(medium.mobility, parameters), "λ", "positive", ["medium", "mobility"]);
    for (let c = 0; c < kept.length; c++) kappa[c] *= atCentre(mobility, finder, kept[c]);
  }
  const ratios = layer?.background ? undefined : tableRatios(scene, kept, finder, owner);
  const { tensor, range = extremes(kappa) } = withAnisotropy(scene, kappa, kept, finder, ratios) ?? {};
  checkContrast(range[1] / range[0], warnings);
  return { kappa, tensor, owners, warnings };
}

/** `what` says what has that contrast, and `path` where it is set. */
export function checkContrast(contrast: number, warnings: Warning[], what = "κ", path: Path = ["medium"]): void {
  if (contrast > LOSES_ALL) {
    throw new Refusal(
      `${what} has a contrast of ${short(contrast, 2)}. Beyond ${short(LOSES_ALL)}, rounding leaves no digit of the solution.`,
      path,
    );
  }
  if (contrast > LOSES_DIGITS && !warnings.some(({ code }) => code === "extreme-contrast")) {
    const digits = Math.max(1, Math.floor(14 - Math.log10(contrast)));
    warnings.push({
      code: "extreme-contrast",
      message: `At a contrast of ${short(contrast, 2)}, rounding may leave the basis functions only about ${digits} correct digits.`,
    });
  }
}
