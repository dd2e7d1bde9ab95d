import { counted } from "../../core/scene/wording";
import { inspectSite } from "../../core/study/inspect";
import { inspectionNumbers } from "../../core/study/inspection-numbers";
import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";
import { oneContinuum, steadyPair, transientPair } from "../scenes/dual";
import { cem } from "../scenes/methods";
import type { Pair } from "../scenes/shapes";
import { fineEnergy, fineNorm, firstLeftOut, percentError } from "./measures";
import type { Experiment, Paper, Row } from "./paper";
import { row, rowsOf, slow, spectrum, withoutReference } from "./rows";

type Layers = number | "all";
type Form = "relaxed" | "constrained";
type Posing = (form: Form, layers: Layers) => SceneInput;

/** The share by which a value may differ from the independent program's. */
const SHARE = 1e-3;

/** The errors of one form for each number of layers. `quick` lists the layers whose rows are in the default run. */
type Line = [form: Form, energy: number[], l2?: number[], quick?: Layers[]];

const COLUMNS = { "energy error (%)": percentError("energy"), "L² error (%)": percentError("l2") };

const errors = (prefix: string, posing: Posing, layers: Layers[], lines: Line[]): Row[] =>
  lines.flatMap(([form, energy, l2 = [], quick = []]) =>
    layers.flatMap((count, k) => {
      const patches = count === "all" ? "global" : counted(count, "layer");
      const name = `${prefix ? `${prefix}, ${form}` : form[0].toUpperCase() + form.slice(1)}, ${patches}`;
      return rowsOf(name, posing(form, count), COLUMNS, [energy[k], l2[k]], SHARE, { full: !quick.includes(count) });
    }),
  );

const STAND_IN = "The paper only pictures its media, so this one is a stand-in and no published number is reproduced.";

const steadyAt: Posing = (form, layers) => steadyPair(cem(8, layers, { form }));
const FROM_TWO: Layers[] = [2, 3, 4, 5, "all"];

const steady: Experiment = {
  id: "steady",
  title: "Experiment 1: two continua at rest",
  about: String.raw`Channels of $10^4$ in $\kappa_1$ and of $10^6$ in $\kappa_2$, $\sigma=1$, $H=1/8$, $h=1/64$ and 8 modes. Both forms fall to the global basis's error, the relaxed one about a layer sooner.`,
  caveat: `${STAND_IN} Its table 1 has 33.43% at this H, with 6 modes and 4 layers. Here 6 modes are too few, as Λ shows. The relaxed form is not in the paper. The independent program interpolates f at the nodes, which makes its (f, p) 0.08% smaller.`,
  rows: [
    row("Λ with 6 modes", steadyPair(cem(6, 3, { form: "relaxed" })), 0.0077384, SHARE, firstLeftOut, {
      reference: false,
    }),
    row("Λ with 8 modes", steadyAt("relaxed", 3), 3.0409, SHARE, firstLeftOut),
    row("Fine solution, (f, p)", steadyAt("relaxed", 3), 2.391997, SHARE, fineEnergy),
    ...errors("", steadyAt, FROM_TWO, [
      ["relaxed", [44.92, 10.23, 5.451, 5.297, 5.295], [22.02, 3.334, 0.6199, 0.6079, 0.6078], [2, 3, "all"]],
      ["constrained", [75.15, 25.56, 7.608, 5.342, 5.295], [57.62, 10.79, 1.655, 0.6103, 0.6078], [3]],
    ]),
  ],
};

const transientAt: Posing = (form, layers) => transientPair(cem(8, layers, { form }));

const transient: Experiment = {
  id: "transient",
  title: "Experiment 2: two continua in time",
  about: String.raw`The paper's $\kappa$, $c$ and $\sigma=25$, with a square source in the second continuum. Five steps of backward Euler lead to $T=5$, all in the steady problem's basis.`,
  caveat: `${STAND_IN} So is the source. The paper names no time scheme. Its table 4 has 92.04% at this H, with 6 modes and 4 layers.`,
  rows: [
    row("Fine solution at T = 5, L² norm", transientAt("relaxed", 3), 1.80202e-4, SHARE, fineNorm("l2")),
    ...errors(
      "",
      transientAt,
      [3, 4, "all"],
      [
        ["relaxed", [28.96, 26.3, 26.23], [6.649, 6.237, 6.234], [3]],
        ["constrained", [35.6, 26.47, 26.23], [12.2, 6.246, 6.234], [3]],
      ],
    ),
  ],
};

const scalarAt =
  (contrast: number, coarse?: number, fine?: number, modes = 4): Posing =>
  (form, layers) =>
    oneContinuum(contrast, cem(modes, layers, { form }), coarse, fine);
const FROM_ONE = [1, ...FROM_TWO];

const contrast: Experiment = {
  id: "contrast",
  title: "One continuum: layers against contrast",
  about:
    "The first continuum alone, with $H=1/8$, $h=1/64$ and 4 modes. The global basis does not feel the contrast, but the patches must grow with its logarithm, as in the paper's table 3.",
  caveat: `${STAND_IN} The text under table 3 says that layers raise the error. The table shows that they lower it.`,
  rows: [
    ...[["10⁴", 1e4, 3.0426, 2.420782] as const, ["10⁸", 1e8, 3.0409, 2.415958] as const].flatMap(
      ([name, value, gap, product]) => [
        row(`Contrast ${name}, Λ`, scalarAt(value)("relaxed", 3), gap, SHARE, firstLeftOut),
        row(`Contrast ${name}, fine solution, (f, u)`, scalarAt(value)("relaxed", 3), product, SHARE, fineEnergy),
      ],
    ),
    ...errors("Contrast 10⁴", scalarAt(1e4), FROM_ONE, [
      [
        "relaxed",
        [89.72, 39.19, 7.632, 5.206, 5.152, 5.151],
        [81.45, 15.86, 0.7727, 0.5911, 0.5891, 0.5891],
        [2, 3, "all"],
      ],
      ["constrained", [93.22, 87.73, 59.27, 20.18, 7.104, 5.151], [87.69, 77.6, 36.07, 4.212, 0.7288, 0.5891], [3]],
    ]),
    ...errors("Contrast 10⁸", scalarAt(1e8), FROM_ONE, [
      ["relaxed", [92.89, 92.84, 89.62, 54.4, 9.754, 5.159], [], [3, 5, "all"]],
      ["constrained", [93.32, 92.88, 92.83, 89.43, 77.64, 5.159]],
    ]),
  ],
};

const FROM_THREE: Layers[] = [3, 4, 5, 6, "all"];

const convergence: Experiment = {
  id: "convergence",
  title: "One continuum: convergence in H",
  about:
    "With $h=1/128$ and 4 modes, and the layers of the paper's tables 1 and 2. The slow rows also hold $H=1/16$ fixed, as its table 3 does.",
  caveat: `${STAND_IN} Only the trends compare. In some cells the fourth and fifth eigenvalues nearly tie, so these rows test the eigensolver too.`,
  rows: [
    ...[
      [8, 4, 20.13, 4.197],
      [16, 6, 1.581, 0.07564],
      [32, 7, 0.5263, 0.01082],
    ].flatMap(([coarse, layers, energy, l2]) =>
      errors(`H = 1/${coarse}`, scalarAt(1e4, coarse, 128), [layers], [["constrained", [energy], [l2], [4, 6]]]),
    ),
    ...errors("Contrast 10⁴", scalarAt(1e4, 16, 128), FROM_THREE, [
      ["constrained", [55.52, 9.905, 2.44, 1.581, 1.383]],
      ["relaxed", [27.77, 5.38, 1.66, 1.392, 1.383]],
    ]),
    ...errors("Contrast 10⁶", scalarAt(1e6, 16, 128), FROM_THREE, [
      ["constrained", [91.7, 64.2, 11.67, 1.976, 1.165]],
      ["relaxed", [88.18, 45.43, 9.281, 2, 1.165]],
    ]),
  ],
};

/** The tails are known to three digits, so half a unit of the last is allowed besides. */
const toThreeDigits = (expected: number) => SHARE * expected + 0.005 * 10 ** Math.floor(Math.log10(expected));
const tail = (layer: number) => async (study: Study) =>
  Math.sqrt(inspectionNumbers(await inspectSite(study, { site: "cell", at: [7, 8] })).tailEnergy[layer]);

const onSixteen = (modes: number) => scalarAt(1e4, 16, 128, modes)("relaxed", 1);

const tails = (modes: number, values: number[]): Row[] =>
  values.map((expected, k) =>
    row(`${counted(modes, "mode")}, tail beyond layer ${k}`, onSixteen(modes), expected, toThreeDigits, tail(k)),
  );

const eigenvalues = (name: string, scene: SceneInput, at: Pair, values: Record<number, number>) =>
  spectrum((k) => `${name}, eigenvalue ${k}`, scene, { site: "cell", at }, values);

const UNIFORM = scalarAt(1)("relaxed", 1);

const spectra: Experiment = {
  id: "spectra",
  title: "Spectra and decay",
  about: String.raw`Equation 8 on uniform cells of $8\times8$, then on cell (7, 8) at $H=1/16$, which holds two stiff pieces. A tail is the share of the global basis functions' energy norm beyond a layer. It falls fivefold per layer, unless a piece has no mode.`,
  caveat: "The paper proves the decay (lemma 3) and prints no figures for it.",
  rows: withoutReference([
    ...eigenvalues("Uniform inner cell", UNIFORM, [3, 3], { 2: 3.5, 3: 3.5, 4: 6.56, 5: 15.39, 6: 15.39, 7: 17.96 }),
    ...eigenvalues("Uniform corner cell", UNIFORM, [0, 0], { 1: 1.858, 2: 9.505, 3: 9.505, 4: 17.55 }),
    ...slow([
      ...eigenvalues("Cell (7, 8)", onSixteen(4), [7, 8], { 2: 0.001736, 3: 3.586 }),
      ...tails(4, [0.686, 0.13, 0.026, 0.00519, 0.00103]),
      ...tails(1, [0.561, 0.228, 0.193, 0.163, 0.128]),
    ]),
  ]),
};

const fixedLayers: Experiment = {
  id: "fixed-layers",
  title: "With fixed layers, a finer grid is worse",
  about: String.raw`A uniform medium, $h=1/64$ and 3 modes. The global error falls with $H$, and that with 2 layers grows: the paper's theory needs the layers to grow like $\log(1/H)$.`,
  caveat: "This table is not in the paper.",
  rows: [
    [4, 3.213, 2.403, 2.644],
    [8, 17.15, 3.452, 1.26],
    [16, 58.36, 11.08, 0.4685],
  ].flatMap(([coarse, constrained, relaxed, global]) =>
    errors(
      `H = 1/${coarse}`,
      scalarAt(1, coarse, 64, 3),
      [2, "all"],
      [
        ["constrained", [constrained], [], [2]],
        ["relaxed", [relaxed, global], [], [2, "all"]],
      ],
    ),
  ),
};

export default {
  citation:
    "S. W. Cheung, E. T. Chung, Y. Efendiev, W. T. Leung and M. Vasilyeva, Constraint Energy Minimizing Generalized Multiscale Finite Element Method for dual continuum model (2018).",
  idea: String.raw`Fractured rock is modelled as two continua that fill the same space, each with its own pressure and its own $\kappa$, and that exchange fluid at the rate $\sigma(p_1-p_2)$. One eigenproblem per coarse cell, for both pressures together, finds the slow modes. Each mode gets the function of least energy that carries it and no other. These functions decay exponentially, so they are computed on patches, and the error depends on $H$ but not on the contrast.`,
  experiments: [steady, transient, contrast, convergence, spectra, fixedLayers],
  leftOut: [
    "The numbers of tables 1 to 4, at h = 1/256: their media and the source of experiment 2 are only pictured.",
    "Fractures as lines (equation 5): the paper's experiments use channels. The examples have them.",
  ],
} satisfies Paper;
