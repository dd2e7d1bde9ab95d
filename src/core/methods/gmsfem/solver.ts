// GMsFEM's solver, which chooses between the two couplings, and its construction steps for the inspector.

import { type Matrix, pickColumns, sideBySide } from "../../linalg/matrix";
import {
  type ConstructionStep,
  functionsOf,
  type Inspection,
  type Section,
  subscripted,
} from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { isBroken } from "../../multiscale/options";
import { patchOf } from "../../multiscale/patches/patch";
import { findModes, type LocalModes, spectrumView, weightTex } from "../../multiscale/spectral/modes";
import { snapshotTask } from "../../multiscale/spectral/snapshots";
import { firstColumns, modesByCell, plainSpectrum } from "../../multiscale/spectral/step";
import { HARMONIC_TEX, vertexFunction } from "../../multiscale/vertex-functions";
import type { Model } from "../../physics/model";
import { cellBubbles, facetCells, facetFunctions, modesAndBubble, solveBroken } from "./broken";
import { solveConforming } from "./conforming";
import { byFacets, enriches, type GmsfemOptions } from "./options";
import { products } from "./partition";
import { type GmsfemJob, jobOf, type Pipeline, pipelineOf } from "./pipeline";

/** How many modes are shown beyond those in use, and how many snapshots at most. */
const [EXTRA, SHOWN] = [4, 8];

const tex = String.raw;
const aligned = (...rows: [string, string][]) =>
  tex`\begin{aligned}${rows.map(([equation, where]) => tex`${equation}&&\text{${where}}`).join(tex`\\`)}\end{aligned}`;
const operatorTex = ({ components }: Model, name: string) =>
  components > 1 ? tex`-\nabla\cdot\sigma(${name})` : tex`-\nabla\cdot(\kappa\nabla ${name})`;
const energyTex = ({ components }: Model, domain: string) =>
  components > 1 ? tex`\int_{${domain}}\!\sigma(\psi):\nabla v` : tex`\int_{${domain}}\!\kappa\nabla\psi\cdot\nabla v`;

/** The equation of the snapshots, and a note on them. */
function snapshotWords(model: Model, options: GmsfemOptions, domain: string, trained?: string) {
  if (trained) {
    const reduced = options.offline === "average" ? "reduced by the modes of the mean medium" : "made orthonormal";
    const note = `The snapshots of all training values, ${reduced}. They stay as they are when ${trained} changes.`;
    return [tex`V_\text{off}\subset\textstyle\sum_j V_\text{snap}(\mu_j)`, note];
  }
  const harmonic = (where: string, data: string) =>
    aligned([`${operatorTex(model, "w")}&=0`, `in $${where}$`], [data, tex`on $\partial ${where}$`]);
  const wider = `${domain}^+`;
  const words: Partial<Record<GmsfemOptions["snapshots"], string[]>> = {
    harmonic: [harmonic(domain, tex`w&=\delta_j`), "One for each fine unknown of the outline."],
    flux: [
      harmonic(domain, tex`\text{flux}&=\delta_j-\text{mean}`),
      "With the constant, they span what the harmonic snapshots do.",
    ],
    oversampled: [harmonic(wider, tex`w&=\delta_j`), "Solved on a wider domain, and restricted to this one."],
    randomized: [
      harmonic(wider, tex`w&=\text{random}`),
      "Four more than the modes, and the constant. The margin smooths the noise.",
    ],
    source: [
      aligned([`${operatorTex(model, "w")}&=1_K`, tex`in $\Omega$`]),
      "Fine solutions for a load on each coarse cell outside, and the constant.",
    ],
    eigen: [
      tex`w_j=\psi_j,\quad j\le ${options.snapshotModes}`,
      "The first modes among all fine functions. They pay off when several media are pooled.",
    ],
  };
  return words[options.snapshots] ?? ["w=1", "The constant alone, so the basis is the partition of unity."];
}

async function snapshotSteps(
  { model, options, context }: GmsfemJob,
  { local, rule, trained }: Pipeline,
  own: LocalModes,
) {
  const snapshots = rule.snapshots?.(own);
  if (!snapshots) return [];
  const patch = patchOf(local, own.cells);
  const [all] = await context.map(snapshotTask, [{ patch, snapshots, natural: rule.natural }]);
  const count = Math.min(SHOWN, all.columns);
  // Neighbours on the outline look alike, so those are sampled all round.
  const spread = !trained && ["harmonic", "flux", "oversampled", "source"].includes(options.snapshots);
  const picked = Array.from({ length: count }, (_, k) => (spread ? Math.floor((k * all.columns) / count) : k));
  const [equation, about] = snapshotWords(model, options, rule.site === "cell" ? "K" : tex`\omega_i`, trained);
  const values = modesByCell({ maps: own.spectrum.maps, vectors: pickColumns(all, picked) }, count);
  const note = `${about} There are ${all.columns}${count < all.columns ? `, of which ${count} are shown` : ""}.`;
  const functions = functionsOf(own.cells, values, (k) => subscripted("w")(picked[k]));
  return [{ id: "snapshots", title: trained ? "Offline space" : "Snapshots", equation, note, functions }];
}

function modeStep({ model, options }: GmsfemJob, { rule, trained }: Pipeline, { cells, kept, spectrum }: LocalModes) {
  const omega = tex`\omega_i`;
  const equations = {
    outline: tex`${energyTex(model, "K")}=\lambda\int_{\partial K}\!\kappa\,\psi v`,
    products: tex`a_{${omega}}(\psi,v)=\lambda\textstyle\sum_k a_{${omega}}(\chi_k\psi,\chi_k v)`,
    extension: tex`a_{\omega_i^+}(\psi,v)=\lambda\,a_{${omega}}(\psi,v)`,
    mass: tex`\begin{gathered}${energyTex(model, omega)}=\lambda\int_{${omega}}\!\tilde\kappa\,\psi v\\${weightTex(rule.options)}\end{gathered}`,
  };
  const among = trained
    ? `Found in the offline space, for the present ${trained}.`
    : options.snapshots === "fine"
      ? `Every fine function of the ${rule.site === "cell" ? "cell" : "cells around the node"} is a snapshot.`
      : "Found among the snapshots.";
  const small =
    model.components > 1
      ? "Rigid motions that nothing holds are always kept. Each stiff piece adds three more that cost little."
      : "Each channel adds a mode that is constant along it.";
  return {
    id: "modes",
    title: trained ? "Online modes" : "Modes",
    equation: equations[rule.form ?? "mass"],
    note: rule.form === "extension" ? `${among} The first keep most of their energy inside.` : `${among} ${small}`,
    functions: functionsOf(cells, modesByCell(spectrum, kept + EXTRA), subscripted("ψ"), kept),
  };
}

const PARTITIONS = {
  multiscale: { equation: HARMONIC_TEX, note: "The MsFEM function of this node." },
  linear: { equation: tex`\chi_i=\chi^0_i`, note: "The coarse hat, whatever the medium." },
  "energy-minimizing": {
    equation: tex`\min\textstyle\sum_i\int\kappa|\nabla\chi_i|^2,\quad\sum_i\chi_i=1`,
    note: "Its values on coarse edges adapt to the medium too.",
  },
};

/** The last two steps of the DG coupling. */
const bubbleAndBasis = (model: Model, cells: number[], bubble: Matrix, basis: Matrix): ConstructionStep[] => [
  {
    id: "bubble",
    title: "Bubble",
    equation: aligned([`${operatorTex(model, tex`\phi`)}&=1`, "in $K$"], [tex`\phi&=0`, tex`on $\partial K$`]),
    note: "The snapshots know nothing of a source. This carries it.",
    functions: functionsOf(cells, bubble, () => "φ"),
  },
  {
    id: "basis",
    title: "Basis function",
    equation: tex`V_K=\operatorname{span}\{\psi_j,\phi\}`,
    note: "They end at the cell's outline, where the penalty ties them to their neighbours.",
    functions: functionsOf(cells, basis, subscripted("v")),
  },
];

async function inspectFacets({ model, options, context }: GmsfemJob, id: number): Promise<Inspection> {
  const [cell] = await facetCells(model, options, context, id, EXTRA);
  const { outer, perforation, samples, kept, skipped } = cell;
  const modes = ({ vectors }: typeof outer, count: number, symbol: string) =>
    functionsOf([id], firstColumns(vectors, count + EXTRA), subscripted(symbol), count);
  const view = ({ values }: typeof outer, count: number) => plainSpectrum(values, count, Math.max(8, count + EXTRA));
  const equation = tex`a_K(\psi,v)=${model.components > 1 ? tex`\eta` : tex`\lambda`}\int_{\Gamma_g\cup\Gamma_p}\!${model.components > 1 ? tex`(\lambda+2\mu)\,\psi\cdot v` : tex`\kappa\,\psi v`}`;
  const holed = perforation.values.length > 0;
  return {
    support: [id],
    sections: [
      { kind: "spectrum", ...view(outer, kept[0]) },
      ...(holed ? [{ kind: "otherSpectrum" as const, ...view(perforation, kept[1]), label: "Perforation modes" }] : []),
    ],
    construction: [
      {
        id: "snapshots",
        title: "Snapshots",
        equation: aligned(
          [`${operatorTex(model, "w")}&=0`, "in $K$"],
          [tex`\text{data}&${options.traces === "linear" ? tex`\text{ linear}` : "=1"}`, "on one facet"],
        ),
        note: "Each has data on a single facet of the outline (w) or of the holes (p). The first few are shown.",
        functions: ["w", "p"].flatMap((symbol, k) => functionsOf([id], samples[k], subscripted(symbol))),
      },
      {
        id: "modes",
        title: "Outer modes",
        equation,
        note: "Among the snapshots of the outline. They assume that the holes have no data.",
        functions: modes(outer, kept[0], "ψ"),
      },
      {
        id: "perforation",
        title: "Perforation modes",
        equation,
        note: holed
          ? "Among the snapshots of the holes. The first is no constant, and matters most."
          : "This cell touches no hole.",
        functions: modes(perforation, kept[1], "π").map((mode, k) => (k < skipped ? { ...mode, leftOut: true } : mode)),
      },
      ...bubbleAndBasis(model, [id], cell.bubble, facetFunctions(cell)),
    ],
  };
}

async function onlineStep(job: GmsfemJob, { id, cells }: LocalModes): Promise<ConstructionStep> {
  const { online = [] } = await solveConforming(job);
  const own = online.filter(({ vertex }) => vertex === id).map(({ values }) => values);
  return {
    id: "online",
    title: "Online function",
    equation: tex`a(\phi,v)=(f,v)-a(u_\text{ms},v),\quad v\in H^1_0(\omega_i)`,
    note: own.length
      ? "One for each step that marked this node. They serve this load alone."
      : "No step marked this node.",
    functions: own.length ? functionsOf(cells, sideBySide(own), subscripted("φ")) : [],
  };
}

async function inspectPipeline(job: GmsfemJob, id: number): Promise<Inspection> {
  const { model, options, context } = job;
  if (byFacets(options)) return inspectFacets(job, id);
  const pipeline = await pipelineOf(model, options, context);
  const { local, rule, chi } = pipeline;
  const [own] = await findModes(local, rule, context, id, EXTRA);
  const { cells, kept, spectrum, weights } = own;
  const construction = [...(await snapshotSteps(job, pipeline, own)), modeStep(job, pipeline, own)];
  if (isBroken(options)) {
    const [bubble] = await cellBubbles(model, [own], context);
    construction.push(...bubbleAndBasis(model, cells, bubble, modesAndBubble(spectrum.vectors, kept, bubble)));
  } else {
    const hat = vertexFunction(model, chi, id, false).values;
    // For a vector, χ is drawn as a displacement along x.
    const drawn = { ...hat, data: hat.data.map((value, k) => (k % model.components ? 0 : value)) };
    const [basis] = await products(model, options, chi, [own], context);
    const unused = rule.sites && !rule.sites.includes(id);
    construction.push(
      {
        id: "partition",
        title: "Partition of unity",
        ...PARTITIONS[options.partitionOfUnity],
        functions: functionsOf(cells, drawn, () => "χ"),
      },
      {
        id: "basis",
        title: "Basis function",
        equation: tex`\chi_i\,\psi_j,\quad j\le ${kept}`,
        note: unused
          ? "This is a Dirichlet node, so none of these is used."
          : "The products vanish at the neighbourhood's edge and on Dirichlet nodes.",
        functions: functionsOf(cells, basis.values, subscripted("χψ"), unused ? 0 : Infinity),
      },
    );
    if (enriches(options)) construction.push(await onlineStep(job, own));
  }
  const sections: Section[] = [{ kind: "spectrum", ...spectrumView(local, rule, own) }];
  if (rule.form !== "extension" && !isBroken(options))
    sections.push({ kind: "eigenproblem", spectrum, weights, natural: rule.natural });
  return { construction, support: cells, sections };
}

export const gmsfemSolver: Solver<GmsfemOptions> = {
  solve: async (model, loads, options, context) =>
    (isBroken(options) ? solveBroken : solveConforming)(await jobOf(model, loads, options, context)),
  inspect: async (model, loads, id, options, context) =>
    inspectPipeline(await jobOf(model, loads, options, context), id),
};
