// A tensor κ, from the medium's `anisotropy` and from a table with values along several axes.
import { tensorEntries } from "../../fem/forms";
import { atCentre, type CellFinder, centreOf } from "../../mesh/finder";
import { compileTransform } from "../../scene/expression";
import { dimensionOf, type Geometry, settingOf } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import { tableLookup } from "../../scene/stored";
import { placeText } from "../../scene/wording";
import { finiteFormula, guarded, isWithin } from "../checked";

/** For each axis along which the medium's table has values of its own, κ along it over κ along x. It is 1 under a feature. */
type Ratios = (Float64Array | undefined)[];

export function tableRatios(scene: Geometry, kept: Int32Array, finder: CellFinder, owner: Uint16Array) {
  const { grid } = scene.medium;
  if (!grid?.valuesY && !grid?.valuesZ) return undefined;
  const transform = compileTransform(grid.transform, scene.parameters);
  const [alongX, ...others] = (["values", "valuesY", "valuesZ"] as const).map((name) => {
    const values = grid[name];
    const stored = values && tableLookup({ shape: grid.shape, values }, settingOf(scene), ["medium", "grid"]);
    return stored && guarded((x, y, z) => transform(stored(x, y, z)), "κ", "positive", ["medium", "grid", name]);
  });
  const ratios = others.map(
    (along) =>
      alongX &&
      along &&
      Float64Array.from(kept, (cell) =>
        owner[cell] ? 1 : atCentre(along, finder, cell) / atCentre(alongX, finder, cell),
      ),
  );
  return [undefined, ...ratios];
}

/** The least and the greatest eigenvalue of a symmetric tensor, given in the order of `tensorEntries`. */
function extremeEigenvalues(entries: number[]): number[] {
  if (entries.length === 3) {
    const [xx, yy, xy] = entries;
    const largest = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
    return [(xx * yy - xy * xy) / largest, largest];
  }
  const [xx, yy, zz, xy, xz, yz] = entries;
  if (!xy && !xz && !yz) return [Math.min(xx, yy, zz), Math.max(xx, yy, zz)];
  // The trigonometric solution of the characteristic cubic (Smith 1961).
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz);
  const angle = Math.acos(Math.max(-1, Math.min(1, determinant / (2 * spread ** 3)))) / 3;
  return [angle + (2 * Math.PI) / 3, angle].map((turn) => mean + 2 * spread * Math.cos(turn));
}

/** The tensor's entries and the range of its eigenvalues. `kappa` becomes their mean. */
export function withAnisotropy(
  scene: Geometry,
  kappa: Float64Array,
  kept: Int32Array,
  finder: CellFinder,
  ratios?: Ratios,
) {
  const { anisotropy } = scene.medium;
  if (!anisotropy && !ratios) return undefined;
  const [path, dimension] = [["medium", "anisotropy"], dimensionOf(scene)];
  const places = tensorEntries(dimension);
  const formulas = places.map(([i, j]) => {
    const name = ("xyz"[i] + "xyz"[j]) as keyof typeof anisotropy;
    return finiteFormula(anisotropy?.[name] ?? Number(i === j), scene.parameters, name, [...path, name]);
  });
  const tensor = formulas.map(() => new Float64Array(kappa.length));
  const range = [Infinity, 0];
  for (let c = 0; c < kappa.length; c++) {
    // The ratios r enter as S A S with S = diag(√r), which keeps the tensor A positive definite.
    const entries = places.map(([i, j], k) => {
      const [first, second] = [ratios?.[i]?.[c] ?? 1, ratios?.[j]?.[c] ?? 1];
      return atCentre(formulas[k], finder, kept[c]) * (i === j ? first : Math.sqrt(first * second));
    });
    const [smallest, largest] = extremeEigenvalues(entries).map((value) => kappa[c] * value);
    if (!(isWithin(smallest, "positive") && isWithin(largest, "positive"))) {
      const needs = dimension === 2 ? " It needs xx > 0 and xx·yy > xy²." : "";
      const place = placeText(...centreOf(finder, kept[c]));
      throw new Refusal(`the tensor is not positive definite at ${place}.${needs}`, path);
    }
    for (let k = 0; k < tensor.length; k++) tensor[k][c] = kappa[c] * entries[k];
    range[0] = Math.min(range[0], smallest);
    range[1] = Math.max(range[1], largest);
    kappa[c] *= entries.slice(0, dimension).reduce((trace, entry) => trace + entry) / dimension;
  }
  return { tensor, range };
}
