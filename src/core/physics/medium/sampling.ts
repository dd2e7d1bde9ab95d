// The medium's κ at the centres of the fine cells.
import { extremes, gather } from "../../linalg/matrix";
import { Coverer } from "../../mesh/cover";
import type { CellFinder } from "../../mesh/finder";
import { cellFactors } from "../../mesh/imported";
import { compile, compileCoefficient, compileTransform, type Formula, type Value } from "../../scene/expression";
import { type Geometry, settingOf } from "../../scene/geometry";
import { logNormalField } from "../../scene/log-normal";
import { isMoving } from "../../scene/motion";
import { noiseField } from "../../scene/noise";
import { type Path, Refusal, type Warning } from "../../scene/refusal";
import { tableLookup } from "../../scene/stored";
import { sample } from "../../scene/terms";
import { placeText, short } from "../../scene/wording";
import { finiteFormula, guarded, isWithin } from "../checked";
import type { Domain } from "../domain";
import type { Operator } from "../operator";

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
    factors.push((x, y) => transform(stored(x, y)));
  }
  return factors.reduce(
    (product, factor) => (x, y) => product(x, y) * factor(x, y),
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

  const kappa = new Float64Array(kept.length);
  const [xs, ys] = [new Float64Array(BATCH), new Float64Array(BATCH)];
  for (let first = 0; first < kept.length; first += BATCH) {
    for (let k = 0; k < BATCH; k++) {
      const cell = kept[Math.min(first + k, kept.length - 1)];
      xs[k] = finder.x(cell);
      ys[k] = finder.y(cell);
    }
    const values = state ? undefined : sample(background, xs, ys);
    for (let k = 0, c = first; k < BATCH && c < kept.length; k++, c++) {
      if (state) current.u = state[c];
      // The background need not be valid where a feature or a hole covers it, so it is checked only where it is used.
      kappa[c] =
        values && owner[kept[c]] === 0 && isWithin(values[k], "positive")
          ? values[k]
          : formulas[owner[kept[c]]](xs[k], ys[k]);
    }
  }
  const factors = layer?.background ? undefined : cellFactors(scene.mesh);
  for (let c = 0; factors && c < kept.length; c++) if (!owner[kept[c]]) kappa[c] *= factors[kept[c]];
  if (medium.mobility !== undefined) {
    const mobility = guarded(compile(medium.mobility, parameters), "λ", "positive", ["medium", "mobility"]);
    for (let c = 0; c < kept.length; c++) kappa[c] *= mobility(finder.x(kept[c]), finder.y(kept[c]));
  }
  const ratios = layer?.background ? undefined : tableRatios(scene, kept, finder, owner);
  const { tensor, range = extremes(kappa) } = withAnisotropy(scene, kappa, kept, finder, ratios) ?? {};
  checkContrast(range[1] / range[0], warnings);
  return { kappa, tensor, owners: gather(owner, kept), warnings };
}

/** κ along y over κ along x in each cell, where the medium's table has both. It is 1 under a feature. */
function tableRatios(scene: Geometry, kept: Int32Array, finder: CellFinder, owner: Uint16Array) {
  const { grid } = scene.medium;
  if (!grid?.valuesY) return undefined;
  const [alongX, alongY] = [grid.values, grid.valuesY].map((values) =>
    tableLookup({ shape: grid.shape, values }, settingOf(scene), ["medium", "grid"]),
  );
  const transform = compileTransform(grid.transform, scene.parameters);
  const kappaY = guarded((x, y) => transform(alongY(x, y)), "κ", "positive", ["medium", "grid", "valuesY"]);
  return new Float64Array(kept.length).map((_, c) => {
    const [x, y] = [finder.x(kept[c]), finder.y(kept[c])];
    return owner[kept[c]] ? 1 : kappaY(x, y) / transform(alongX(x, y));
  });
}

/** The tensor's entries and the range of its eigenvalues. `kappa` becomes their mean. */
function withAnisotropy(
  { medium, parameters }: Geometry,
  kappa: Float64Array,
  kept: Int32Array,
  finder: CellFinder,
  ratios?: Float64Array,
) {
  const { anisotropy = ratios && { xx: 1, yy: 1, xy: 0 } } = medium;
  if (!anisotropy) return undefined;
  const path = ["medium", "anisotropy"];
  const formulas = (["xx", "yy", "xy"] as const).map((name) =>
    finiteFormula(anisotropy[name], parameters, name, [...path, name]),
  );
  const tensor = formulas.map(() => new Float64Array(kappa.length));
  const range = [Infinity, 0];
  for (let c = 0; c < kappa.length; c++) {
    const [x, y] = [finder.x(kept[c]), finder.y(kept[c])];
    // The ratio r enters as S A S with S = diag(1, √r), which keeps the tensor A positive definite.
    const ratio = ratios ? ratios[c] : 1;
    const entries = [formulas[0](x, y), formulas[1](x, y) * ratio, formulas[2](x, y) * Math.sqrt(ratio)];
    const [xx, yy, xy] = entries;
    const largest = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
    const smallest = (xx * yy - xy * xy) / largest;
    if (!(xx > 0 && isWithin(kappa[c] * smallest, "positive") && isWithin(kappa[c] * largest, "positive")))
      throw new Refusal(
        `the tensor is not positive definite at ${placeText(x, y)}. It needs xx > 0 and xx·yy > xy².`,
        path,
      );
    for (let k = 0; k < 3; k++) tensor[k][c] = kappa[c] * entries[k];
    range[0] = Math.min(range[0], kappa[c] * smallest);
    range[1] = Math.max(range[1], kappa[c] * largest);
    kappa[c] *= (xx + yy) / 2;
  }
  return { tensor, range };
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
