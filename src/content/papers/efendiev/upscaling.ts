// Chapter 8: how the local conditions show in an upscaled tensor, and how oversampling removes them.
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { type Method, variant } from "../../scenes/methods";
import { squares } from "../../scenes/shapes";
import type { Measure } from "../measures";
import type { Experiment, Row } from "../paper";
import { absolute, PRINTED, row, withoutReference } from "../rows";
import { bandLimited, obliqueLayers } from "./media";
import { nodalValues, percentOff } from "./nodal";

const NAMES = { dirichlet: "Dirichlet", periodic: "Periodic", noflow: "No-flow" };
type Conditions = keyof typeof NAMES;
const ALL = Object.keys(NAMES) as Conditions[];
const ENTRIES = ["K₁₁", "K₁₂", "K₂₁", "K₂₂"];

/** The layers are normal to (2, −1). K* has the harmonic mean across them, and the arithmetic one along. */
const [ACROSS, ALONG] = [1 / 2, 1 / Math.sqrt(4 - 1.8 ** 2)];
const EXACT = [4 * ACROSS + ALONG, 2 * (ALONG - ACROSS), 2 * (ALONG - ACROSS), ACROSS + 4 * ALONG].map((k) => k / 5);

function entries({ outcome }: Study, entry: number): Float64Array {
  const tensors = outcome?.marks?.().flatMap((mark) => (mark.kind === "tensors" ? mark.tensors : [])) ?? [];
  return Float64Array.from(tensors, (tensor) => tensor?.[entry] ?? Number.NaN);
}

/** |K̃/K* − 1| in an entry of the middle cell's tensor. */
const entryError = (entry: number) => (study: Study) =>
  Math.abs(entries(study, entry)[study.model.cells.length >> 1] / EXACT[entry] - 1);

const block = (conditions: Conditions, eps: number, refine: number): SceneInput => ({
  ...obliqueLayers(eps),
  mesh: squares(1, refine),
  method: { type: "upscaling", conditions },
});

const onePeriod = (conditions: Conditions, errors: number[]): Row[] =>
  errors.map((value, entry) =>
    row(`${ENTRIES[entry]}, relative error`, block(conditions, 1, 128), value, 0.01, entryError(entry), PRINTED),
  );

const oversampled = (conditions: Conditions): SceneInput => ({
  ...obliqueLayers(0.8),
  domain: { origin: [-1, -1], size: [6, 6] },
  mesh: squares(3, 128),
  method: { type: "upscaling", conditions, margin: 0.5 },
});

const HEADING = "The thesis heads its errors as absolute, but they are relative.";
const QUADRATURE = "depend on its quadrature, and are not reproduced";

const LAYERED: Experiment[] = [
  {
    id: "table-8.1",
    title: "Table 8.1: upscaling with a linear pressure all round",
    about: String.raw`One block holds one period of $\kappa=1/(2+1.8\sin 2\pi(2x-y))$, on 128² cells. Periodic conditions would give $K^*$. These leave an error that no finer grid removes.`,
    caveat: `${HEADING} Its rows for coarser grids ${QUADRATURE}.`,
    rows: onePeriod("dirichlet", [0.09055, 0.1101, 0.1107, 0.01408]),
  },
  {
    id: "table-8.2",
    title: "Table 8.2: upscaling with a pressure drop and no flow",
    about: "The same block. Sealed sides hinder the cross flow, and the tensor is no longer symmetric.",
    caveat: HEADING,
    rows: onePeriod("noflow", [0.02097, 0.1949, 0.2269, 0.05708]),
  },
  {
    id: "table-8.3",
    title: "Table 8.3: more periods in the block",
    about: String.raw`With a linear pressure all round, the error falls like $\varepsilon/H$. Each period has 16 cells.`,
    caveat: `On so few cells the thesis's values ${QUADRATURE}. Here the grid's own error has the other sign, so the last rows fall faster.`,
    rows: [
      [0.0902, 0.1021],
      [0.0424, 0.05249],
      [0.0177, 0.02691],
      [0.0052, 0.01397],
      [0.0011, 0.007474],
    ].map(([value, published], k) => {
      const label = `ε = ${k ? `1/${1 << k}` : 1}, K₁₁, relative error`;
      return row(label, block("dirichlet", 2 ** -k, 16 << k), value, absolute(1e-4), entryError(0), { published });
    }),
  },
  {
    id: "table-8.4",
    title: "Table 8.4: upscaling with oversampling",
    about: String.raw`With $\varepsilon=0.8$, the local problems are solved on 256² cells of $(0,4)^2$ and averaged over $(1,3)^2$, the scene's middle cell. All three conditions are then within 0.4% of $K^*$.`,
    caveat: `What is left is mostly the grid's own error, so the thesis's values ${QUADRATURE} digit for digit.`,
    rows: [
      [3.29e-3, 3.745e-3, 8.4e-4, 4.771e-4],
      [3.22e-3, 3.725e-3, 8.3e-4, 4.745e-4],
      [2.61e-3, 3.523e-3, 1.5e-3, 7.351e-4],
    ].flatMap((values, k) =>
      [2, 3].map((entry, m) => {
        const [value, published] = values.slice(2 * m);
        const label = `${NAMES[ALL[k]]}, ${ENTRIES[entry]}, relative error`;
        const digit = absolute(k === 2 && m ? 1e-4 : 1e-5);
        return row(label, oversampled(ALL[k]), value, digit, entryError(entry), { published, full: true });
      }),
    ),
  },
];

const random = (method: Method): SceneInput => ({
  ...bandLimited(16, 256),
  mesh: squares(16, 16),
  method,
});
const upscaled = (conditions: Conditions, margin: number) =>
  random({ type: "upscaling", conditions, margin, outside: "periodic" });

/** The independent values are given to three digits. */
const lastDigit = (value: number) => (value < 10 ? 0.01 : 0.1);

function tensorRow(conditions: Conditions, margin: number, [value, published]: number[]): Row {
  const label = `Margin ${margin}, ${NAMES[conditions]}, K₁₁ against periodic (%)`;
  const scenes = [upscaled(conditions, margin), upscaled("periodic", margin)];
  const measure: Measure = (own, periodic) => percentOff(entries(own, 0), entries(periodic, 0));
  return row(label, scenes, value, lastDigit, measure, { published });
}

function pressureRow(name: string, scene: SceneInput, [value, published]: number[]): Row {
  const measure: Measure = (coarse, fine) => percentOff(nodalValues(coarse), nodalValues(fine));
  return row(`${name}, pressure error (%)`, [scene, random({ type: "fine" })], value, lastDigit, measure, {
    published,
  });
}

const MARGINS = [
  {
    tensors: { dirichlet: [17.1, 17.2754], noflow: [3.13, 2.8384] },
    pressures: { dirichlet: [12.7, 12.7723], periodic: [2.62, 2.2043], noflow: [2.55, 2.036] },
  },
  {
    tensors: { dirichlet: [1.11, 0.5775], noflow: [0.79, 0.5072] },
    pressures: { dirichlet: [2.53, 1.6446], periodic: [2.46, 1.6203], noflow: [2.44, 1.6198] },
  },
];

const RANDOM: Experiment = {
  id: "table-8.5",
  title: "Table 8.5: a log-normal medium",
  about:
    "The blocks are about one correlation length wide, and the contrast is 400. A margin of one block makes the three conditions agree. Pressures are compared at the coarse nodes, and the last rows give MsFEM the same task.",
  caveat:
    "The thesis's field is not published. The stand-in has half its size: 16² blocks, wave numbers up to 16, and the reference on the same 256² grid. Only the trend can match.",
  rows: [
    ...MARGINS.flatMap(({ tensors, pressures }, margin): Row[] => [
      tensorRow("dirichlet", margin, tensors.dirichlet),
      tensorRow("noflow", margin, tensors.noflow),
      ...ALL.map((own) => pressureRow(`Margin ${margin}, ${NAMES[own]}`, upscaled(own, margin), pressures[own])),
    ]),
    pressureRow("MsFEM, linear", random(variant("msfem-linear", { outside: "periodic" })), [10.5]),
    pressureRow("MsFEM, oscillatory", random(variant("msfem-oscillatory", { outside: "periodic" })), [4.35]),
    pressureRow("MsFEM, oversampled", random(variant("msfem-os", { outside: "periodic" })), [1.11]),
  ],
};

export const UPSCALING = [...LAYERED, RANDOM].map((table) => ({ ...table, rows: withoutReference(table.rows) }));
