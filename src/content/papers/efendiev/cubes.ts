// Section 8.7.2: the homogenized tensors of four media in three dimensions, and their upscaling with averaged oversampling.
import { upscalingOptions } from "../../../core/methods/upscaling/options";
import { placesIn } from "../../../core/scene/axes";
import type { SceneInput } from "../../../core/study/scene/load";
import { type Measure, summaryOf } from "../measures";
import type { Experiment, Row } from "../paper";
import { PRINTED, row, slow, withoutReference } from "../rows";

/** The period, the side of a block, and the margin by which its sample is wider on every side. */
const [EPS, BLOCK, MARGIN] = [0.15, 0.5, 0.15];
const SAMPLE = BLOCK + 2 * MARGIN;

const [X, Y, Z] = ["x", "y", "z"].map((axis) => `2*pi*${axis}/eps`);
const cube = (value: number) => [value, value, value];

const onePeriod = (background: string, voxels: number): SceneInput => ({
  parameters: { eps: 1 },
  mesh: { coarse: cube(2), refine: voxels / 2 },
  medium: { background },
  method: { type: "homogenization", period: cube(1) },
});

/** The unit cube with the margin around it, on a grid that gives a sample this many voxels a side. */
const withMargin = (background: string, voxels: number): SceneInput => ({
  parameters: { eps: EPS },
  domain: { origin: cube(-MARGIN), size: cube(1 + 2 * MARGIN) },
  mesh: { coarse: cube(2), refine: Math.round((voxels * (BLOCK + MARGIN)) / SAMPLE) },
  medium: { background },
  method: { type: "fem" },
});

const homogenized =
  (entry: number): Measure =>
  (study) =>
    summaryOf(study).basis?.tensor?.[entry];

/** The eight blocks in the thesis's order, in which z runs fastest. */
const BLOCKS = placesIn(cube(2)).map((place) => place.toReversed());

/**
 * The mean of K₁₁ over some blocks. Each is a coarse cell without the margin around the domain. No grid of equal coarse
 * cells has these blocks, so they are handed to upscaling one by one.
 */
const upscaled =
  (places: number[][]): Measure =>
  async ({ model, run }) => {
    const [{ Sampler }, { upscaleParts }] = await Promise.all([
      import("../../../core/methods/upscaling/samples"),
      import("../../../core/methods/upscaling/tensors"),
    ]);
    const sampler = new Sampler(model);
    const parts = places.map((place) =>
      sampler.partWithin(
        model.cells.findIndex((cell) => String(cell.place) === String(place)),
        [0, 1].map((end) => place.map((i) => BLOCK * (i + end))),
      ),
    );
    const options = upscalingOptions.parse({ type: "upscaling", margin: MARGIN / (BLOCK + MARGIN) });
    const { tensorOf } = await upscaleParts(sampler, parts, options, run);
    return tensorOf(parts, parts.length * BLOCK ** 3)[0];
  };

interface Example {
  table: string;
  tex: string;
  kappa: string;
  /** The thesis's a*, and an independent program's on 32³ voxels. */
  effective: [published: number, independent: number];
  /** The thesis's K₁₁ of the eight blocks. */
  blocks: number[];
  /** An independent program's K₁₁ on samples of 48³ voxels. */
  independent: [first: number, mean: number];
  /** Further entries of a* on 32³ voxels, each with its place in the tensor. */
  entries?: [name: string, place: number, value: number][];
  /** Why the printed a* cannot be right. */
  misprint?: string;
}

const EXAMPLES: Example[] = [
  {
    table: "8.8",
    tex: String.raw`\frac{2+\cos X}{2+\cos Y}+\frac{2+\cos Y}{2+\cos Z}+\frac{2+\cos Z}{2+\cos X}`,
    kappa: `(2 + cos(${X}))/(2 + cos(${Y})) + (2 + cos(${Y}))/(2 + cos(${Z})) + (2 + cos(${Z}))/(2 + cos(${X}))`,
    effective: [3.4599, 3.452465],
    blocks: [3.4467, 3.462, 3.4614, 3.4696, 3.458, 3.4699, 3.4692, 3.4741],
    independent: [3.435269, 3.460192],
  },
  {
    table: "8.10",
    tex: String.raw`1/[(2+\sin X)(2+\sin Y)(2+\sin Z)]`,
    kappa: `1/((2 + sin(${X}))*(2 + sin(${Y}))*(2 + sin(${Z})))`,
    effective: [0.1667, 1 / 6],
    blocks: [0.1553, 0.1569, 0.1569, 0.1584, 0.1581, 0.1597, 0.1597, 0.1613],
    independent: [0.149467, 0.156861],
  },
  {
    table: "8.12",
    tex: String.raw`4+\sin X+\sin Y+\sin Z`,
    kappa: `4 + sin(${X}) + sin(${Y}) + sin(${Z})`,
    effective: [4.0227, 3.868086],
    blocks: [4.0227, 3.9971, 3.9971, 3.9715, 3.9905, 3.9648, 3.9648, 3.9391],
    independent: [4.089805, 3.982561],
    misprint: "The printed a* repeats the first block. It exceeds the mean of κ, which is 4, and so cannot be right.",
  },
  {
    table: "8.14",
    tex: String.raw`4+\sin(X-Y)+\sin(Y-Z)`,
    kappa: `4 + sin(${X} - ${Y}) + sin(${Y} - ${Z})`,
    effective: [3.9358, 3.935572],
    blocks: [3.941, 3.9344, 3.944, 3.9375, 3.9438, 3.9379, 3.9469, 3.941],
    independent: [3.938792, 3.938386],
    entries: [
      ["a*₂₂", 4, 3.870035],
      ["a*₁₂", 1, 0.064983],
    ],
  },
];

/** The thesis's own grid is not known, and a single block depends on it more than a mean does. */
const [OF_MEAN, OF_BLOCK] = [0.01, 0.04];
/** The independent values have six decimals. */
const LAST_DIGIT = () => 1e-6;

function quickRow({ kappa, effective: [published, independent], misprint }: Example): Row {
  const [expected, origin] = misprint ? [independent, { published }] : [published, PRINTED];
  return row("16³ voxels, a*₁₁", onePeriod(kappa, 16), expected, OF_MEAN, homogenized(0), origin);
}

/** Even one block takes a second or two, so only the first table has one among its default rows. */
const quickBlock = ({ kappa, blocks }: Example): Row =>
  row("32³ voxels, first block, K₁₁", withMargin(kappa, 32), blocks[0], OF_BLOCK, upscaled([BLOCKS[0]]), PRINTED);

function fullRows({ kappa, effective, entries = [], blocks, independent: [first, mean] }: Example): Row[] {
  const [period, whole] = [onePeriod(kappa, 32), withMargin(kappa, 48)];
  const printedMean = Number((blocks.reduce((total, value) => total + value) / blocks.length).toFixed(4));
  const blockRow = (place: number[], k: number) =>
    row(`48³ voxels, block (${place.map((i) => i + 1)}), K₁₁`, whole, blocks[k], OF_BLOCK, upscaled([place]), PRINTED);
  return [
    row("32³ voxels, a*₁₁", period, effective[1], LAST_DIGIT, homogenized(0), { published: effective[0] }),
    ...entries.map(([name, place, value]) => row(`32³ voxels, ${name}`, period, value, LAST_DIGIT, homogenized(place))),
    ...BLOCKS.map(blockRow),
    row("48³ voxels, mean of the blocks", whole, printedMean, OF_MEAN, upscaled(BLOCKS), PRINTED),
    row("48³ voxels, first block, all digits", whole, first, LAST_DIGIT, upscaled([BLOCKS[0]])),
    row("48³ voxels, mean, all digits", whole, mean, LAST_DIGIT, upscaled(BLOCKS)),
  ];
}

const UNSTATED =
  "The thesis gives neither its grid nor its local conditions. Here the pressure is linear all round each sample.";

export const CUBES = EXAMPLES.map(
  (example, k): Experiment => ({
    id: `table-${example.table}`,
    title: `Table ${example.table}: averaged oversampling in three dimensions, example ${k + 1}`,
    about: String.raw`Section 8.7.2 takes $\kappa=${example.tex}$, with $(X,Y,Z)=2\pi(x,y,z)/\varepsilon$ and $\varepsilon=0.15$. The unit cube is cut into eight blocks, and each is upscaled on a sample that is 0.15 wider on every side. The mean of their tensors stands for $a^*$. The first block is also the thesis's whole cube at $\varepsilon=0.3$.`,
    caveat: [UNSTATED, example.misprint ?? []].flat().join(" "),
    rows: withoutReference([quickRow(example), ...(k ? [] : [quickBlock(example)]), ...slow(fullRows(example))]),
  }),
);
