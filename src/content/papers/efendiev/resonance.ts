// Chapter 7: the resonance that oversampling leaves.
import type { Tensor } from "../../../core/multiscale/inspection";
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { variant } from "../../scenes/methods";
import { squares } from "../../scenes/shapes";
import type { Measure } from "../measures";
import type { Experiment, Row } from "../paper";
import { PRINTED, row, withoutReference } from "../rows";
import { resonant } from "./media";
import { difference, NORMS, nodalValues } from "./nodal";
import { solveTiled, tileOf, uniformTile, withMeanLoads } from "./tiling";

/** Coarse cells along the scene's side. They hold whole periods for H/ε = 1.5 and 1.5625, so wrapping round continues the medium. */
const ACROSS = 16;

const sceneOf = (ratio: number, id: string, changes?: object): SceneInput => ({
  ...resonant(ratio * ACROSS),
  mesh: squares(ACROSS, 32),
  method: variant(id, { outside: "periodic", ...changes }),
});

const ONE_PERIOD: SceneInput = {
  ...resonant(1),
  mesh: squares(1, 256),
  method: { type: "upscaling", conditions: "periodic" },
};

function tensorOf({ outcome }: Study): Tensor {
  const tensor = outcome?.numbers?.basis?.tensor;
  if (!tensor) throw new Error("The scene gave no tensor.");
  const [xx, xy, yx, yy] = tensor;
  return [xx, (xy + yx) / 2, (xy + yx) / 2, yy];
}

async function coarseValues(study: Study, n: number): Promise<Float64Array> {
  const { method, parameters } = study.scene;
  const tile = () => tileOf(study, parameters.periods === 1.5 * ACROSS ? 2 : ACROSS);
  if (method.type === "msfem" && method.averaged) return solveTiled(withMeanLoads(await tile()), n);
  return n === ACROSS ? nodalValues(study) : solveTiled(await tile(), n);
}

/** A row for ‖U − U₀‖ in units of 10⁻⁵, where U₀ has bilinear elements and κ* on the same n × n cells. */
function distance(name: string, scene: SceneInput, n: number, expected: number, share: number, more: Partial<Row>) {
  const measure: Measure = async (study, period) =>
    1e5 * NORMS.l2(difference(await coarseValues(study, n), solveTiled(uniformTile(tensorOf(period)), n)));
  return row(`${name}, H = 1/${n}, l² (10⁻⁵)`, [scene, ONE_PERIOD], expected, share, measure, {
    reference: false,
    ...more,
  });
}

const COLUMNS = [
  { ratio: 1.5, errors: [18.5, 10.1, 5.6, 3.51, 2.76, 2.57, 2.54], last: 2.59 },
  { ratio: 1.5625, errors: [15.8, 8.53, 4.44, 2.26, 1.14, 0.575, 0.291], last: 0.337 },
];

const PLATEAU: Experiment = {
  id: "table-7.1",
  title: "Table 7.1: cell resonance",
  about: String.raw`Oversampled MsFEM with a margin of one cell and 32² fine cells in each, at a fixed $\alpha=H/\varepsilon$. Its coarse values should tend to those of bilinear elements with $\kappa^*$, but at $\alpha=1.5$ they stall. The scene has $H=1/16$. A cell's matrix depends only on its phase in the medium, so for smaller $H$ those matrices are tiled, which is exact.`,
  caveat:
    "Equation 7.54 is misprinted: the table comes from 2 + sin(2πy/ε) in its second numerator, without the factor 1.8. At H = 1/1024 the fine grid's own error shows, so independent values are expected.",
  rows: COLUMNS.flatMap(({ ratio, errors, last }) =>
    errors.map((value, k) => {
      const line = [`α = ${ratio}`, sceneOf(ratio, "msfem-os"), ACROSS << k] as const;
      return k < 6
        ? distance(...line, value, 0.05, { ...PRINTED, full: k > 4 })
        : distance(...line, last, 0.03, { published: value, full: true });
    }),
  ),
};

const HOMOGENIZED = { normalization: "homogenized" };

/** The errors are at H = 1/16, 1/64 and 1/256. */
const OTHERS: [label: string, scene: SceneInput, errors: number[]][] = [
  ["Linear", sceneOf(1.5, "msfem-linear"), [42.2, 40.5, 40.4]],
  ["Oscillatory", sceneOf(1.5, "msfem-oscillatory"), [19.4, 14.4, 14]],
  ["Oversampled, homogenized", sceneOf(1.5, "msfem-os", HOMOGENIZED), [18.6, 4.8, 1.34]],
  ["Oversampled, Petrov-Galerkin", sceneOf(1.5, "msfem-os-pg"), [12.3, 3.34, 1.12]],
  ["Averaged, nodal", sceneOf(1.5, "msfem-os", { averaged: true }), [9.43, 9.21, 9.2]],
  ["Homogenized, margin 2", sceneOf(1.5, "msfem-os", { ...HOMOGENIZED, margin: 2 }), [8.45, 2.29, 0.944]],
  ["Averaged, homogenized, margin 2", sceneOf(1.5, "msfem-os-averaged"), [2.34, 2.23, 2.22]],
];

const REMEDIES: Experiment = {
  id: "section-7.6",
  title: "Section 7.6: averaging, and the other variants",
  about: String.raw`The set-up of Table 7.1 at $\alpha=1.5$. Data on the cell's own edges stall at once. Averaging helps on coarse grids, but only with the homogenized normalization and a wide margin, and it leaves a floor.`,
  caveat:
    "The thesis prints no numbers for these. The independent values for averaging are met when the cells' loads are averaged too, so those rows do that. The method itself averages only the matrices, as the thesis does, and gives 9.22 and 2.20 at H = 1/16.",
  rows: OTHERS.flatMap(([label, scene, errors]) =>
    errors.map((value, k) => distance(label, scene, ACROSS << (2 * k), value, 0.03, { full: k > 1 })),
  ),
};

/** Σ|second differences along x| of the coarse Green's function at the centre. */
async function roughness(study: Study, n: number): Promise<number> {
  const green = solveTiled(await tileOf(study), n, (n * (n + 2)) / 2);
  return green.reduce(
    (total, value, k) => ((k % (n + 1)) % n ? total + Math.abs(green[k - 1] - 2 * value + green[k + 1]) : total),
    0,
  );
}

async function growth(study: Study): Promise<number> {
  const [a, b, c] = [await roughness(study, 64), await roughness(study, 128), await roughness(study, 256)];
  return (c - b) / (b - a);
}

const GREEN: Experiment = {
  id: "table-7.2",
  title: "Table 7.2: a rough Green's function",
  about: String.raw`The summed second differences of the coarse Green's function would grow like $|\ln H|$ if it were smooth. At $\alpha=1.5$ they grow like $1/H$, so each increase is twice the last. The cells are tiled as for Table 7.1.`,
  caveat:
    "The thesis does not say which differences it sums, so only the growth is compared. Its sums at H = 1/64, 1/128 and 1/256 are 4.749, 7.154 and 11.887.",
  rows: withoutReference([
    row(
      "α = 1.5, the increase to H = 1/256 over that to H = 1/128",
      sceneOf(1.5, "msfem-os"),
      1.968,
      0.05,
      growth,
      PRINTED,
    ),
  ]),
};

export const RESONANCE = [PLATEAU, GREEN, REMEDIES];
