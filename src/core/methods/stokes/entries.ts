import * as z from "zod";
import { defineMethod, type Site } from "../../multiscale/method";
import { choiceOption, countOption, switchOption } from "../../scene/options";
import { type Cost, cellsOf, factorCost, type Sizes, times, total } from "../../solvers/cost";
import { penaltyOption } from "../fine/entry";
import { gmsfemOptions, isBroken } from "../gmsfem/options";

/** Quadratic velocities and a pressure bring nine unknowns to a fine square, and five to a separator's edge. */
const PER_SQUARE = 9;

/** A Stokes solve on a × b fine squares, for some right-hand sides. */
export function flowCost(a: number, b: number, columns = 1): Cost {
  const unknowns = PER_SQUARE * a * b;
  const factor = times(1.3, factorCost(a, b, 5));
  return total(factor, { bytes: unknowns * (200 + 40 * columns), work: unknowns * 20_000 + columns * factor.bytes });
}

/** `count` local problems, of which one is held at a time, and the `kept` functions of each. */
function localCost(count: number, side: number, columns: number, kept: number): Cost {
  const [{ bytes, work }, unknowns] = [flowCost(side, side, columns), PER_SQUARE * side ** 2];
  return {
    bytes: bytes + 8 * count * unknowns * kept,
    work: count * (work + 3 * unknowns * columns ** 2 + 30 * columns ** 3),
  };
}

const coarseCost = ({ coarse }: Sizes, width: number) => factorCost(coarse[0] + 1, coarse[1] + 1, width);

const crOptions = z.strictObject({
  type: z.literal("stokes-cr"),
  weights: choiceOption({
    label: "Edge weights",
    help: "The moments that must agree across each coarse edge. CR2 has the mean velocity, CR3 adds the normal tilt, and CR4 both tilts.",
    choices: {
      cr3: "CR3",
      cr2: "CR2",
      cr4: "CR4",
      high: "Order n",
    },
  }),
  order: countOption(1, {
    label: "Order n",
    help: "Of the edge and pressure weights. At 1 the velocity is CR4's, and only the pressure gains.",
    range: [1, 4],
    most: 6,
    applies: ({ weights }) => weights === "high",
  }),
  bubbles: switchOption({
    label: "Bubbles",
    help: "Two more functions per cell: the flows that a uniform force drives there.",
    applies: ({ weights }) => weights === "cr2",
  }),
});

export type CrOptions = z.output<typeof crOptions>;

const CR_SUMMARIES = {
  cr2: "Local flows whose mean velocity agrees across coarse edges. Among dense obstacles they slip round the cells' corners.",
  cr3: "Local flows whose mean velocity and linear normal moment agree across coarse edges.",
  cr4: "Local flows whose constant and linear moments agree across coarse edges.",
  high: "Local flows with polynomial moments on edges and cells, and a polynomial coarse pressure. Order 1 has the same velocity as CR4.",
};

export const stokesCr = defineMethod({
  label: "Crouzeix-Raviart MsFEM for Stokes",
  family: "Crouzeix-Raviart for Stokes",
  summary: CR_SUMMARIES.cr3,
  describe: ({ weights }) => CR_SUMMARIES[weights],
  citation:
    "G. Jankowiak and A. Lozinski, Non-conforming multiscale finite element method for Stokes flows, Part II (2023); Q. Feng, G. Allaire and P. Omnes, Multiscale Model. Simul. 20 (2022)",
  options: crOptions,
  variants: {
    "stokes-cr3": { label: "CR3", options: {} },
    "stokes-cr2": { label: "CR2", options: { weights: "cr2" } },
    "stokes-cr2-bubble": { label: "CR2 with bubbles", options: { weights: "cr2", bubbles: true } },
    "stokes-cr4": { label: "CR4", options: { weights: "cr4" } },
    "stokes-cr4-high": { label: "CR4_high", options: { weights: "high", order: 1 } },
    "stokes-cr-high-n": { label: "CR of higher order", options: { weights: "high", order: 2 } },
  },
  solves: "stokes",
  inspects: (): Site[] => ["cell", "edge"],
  cost(sizes, { weights, order }) {
    const [onEdge, inCell] = weights === "high" ? [2 * order + 2, 2 * (order + 1) ** 2] : [4, 3];
    const columns = 4 * onEdge + inCell;
    return total(localCost(cellsOf(sizes), sizes.refine, columns, columns), coarseCost(sizes, 2 * onEdge + inCell));
  },
  load: async () => (await import("./solvers")).crSolver,
});

const { margin, seed, coupling, enrich, iterations, fraction, tolerance } = gmsfemOptions.shape;

const flowGmsfemOptions = z.strictObject({
  type: z.literal("stokes-gmsfem"),
  modes: countOption(3, {
    label: "Modes",
    help: "Per coarse node and edge, or with the DG coupling per cell, which keeps more if it needs them to pass fluid through each edge.",
    range: [1, 32],
    most: 500,
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "The local Stokes flows among which the modes are sought.",
    choices: { harmonic: "For all boundary data", oversampled: "Oversampled", randomized: "Randomized, oversampled" },
    advanced: true,
    group: "Snapshots and modes",
  }),
  margin,
  seed,
  eigenproblem: choiceOption({
    label: "Eigenproblem",
    help: "Restrict the snapshots to the cell first, or the modes afterwards.",
    choices: { cell: "On the cell", wider: "On the wider domain" },
    advanced: true,
    group: "Snapshots and modes",
    applies: (options) => isBroken(options) && options.snapshots !== "harmonic",
  }),
  coupling,
  penalty: penaltyOption(isBroken, 20),
  enrich,
  iterations,
  fraction,
  tolerance,
});

export type FlowGmsfemOptions = z.output<typeof flowGmsfemOptions>;

const DG = { coupling: "dg", modes: 16 } as const;
const ONLINE = { snapshots: "randomized", modes: 2 } as const;

export const stokesGmsfem = defineMethod({
  label: "GMsFEM for Stokes",
  family: "GMsFEM for Stokes",
  summary:
    "The slowest local flows around each coarse node and edge, cut off by quadratic functions and extended into the cells.",
  describe: (options) =>
    isBroken(options)
      ? "The slowest flows of each coarse cell, joined by a penalty. A pressure on each edge conserves mass."
      : `The slowest local flows around each coarse node and edge, cut off and extended into the cells.${options.enrich === "none" ? "" : " Local flows for the residual are then added."}`,
  citation: "Y. Wang, PhD thesis, Texas A&M (2018), chapters 3 and 4",
  options: flowGmsfemOptions,
  variants: {
    "gmsfem-perf-stokes": { label: "GMsFEM for Stokes", options: {} },
    "stokes-randomized": { label: "GMsFEM for Stokes, randomized", options: { snapshots: "randomized" } },
    "stokes-online-uniform": { label: "Online GMsFEM for Stokes, uniform", options: { ...ONLINE, enrich: "uniform" } },
    "stokes-online-residual": {
      label: "Online GMsFEM for Stokes, by residual",
      options: { ...ONLINE, enrich: "residual", iterations: 6 },
    },
    "stokes-online-eigen": {
      label: "Online GMsFEM for Stokes, by residual over λ",
      options: { ...ONLINE, enrich: "eigenvalue", iterations: 6 },
    },
    "dg-gmsfem-stokes": { label: "Conservative DG-GMsFEM", options: DG },
    "dg-oversampled-restrict": {
      label: "Conservative DG, snapshots restricted",
      options: { ...DG, snapshots: "oversampled" },
    },
    "dg-oversampled-spectral": {
      label: "Conservative DG, modes restricted",
      options: { ...DG, snapshots: "oversampled", eigenproblem: "wider" },
    },
  },
  solves: "stokes",
  objection: ({ penalised }, options) =>
    penalised
      ? "it treats holes exactly, and not by a penalty"
      : isBroken(options) && options.enrich !== "none"
        ? "enrichment needs a partition of unity"
        : undefined,
  discontinuity: () => ({ constantPressure: true }),
  inspects: (options): Site[] => [isBroken(options) ? "cell" : "node", "edge"],
  cost(sizes, options) {
    const { modes, snapshots, margin, enrich, iterations } = options;
    const [cells, { refine, coarse }] = [cellsOf(sizes), sizes];
    const around = (count: number, span: number) => {
      const side = Math.min(span * refine + (snapshots === "harmonic" ? 0 : 2 * margin), refine * Math.max(...coarse));
      return localCost(
        count,
        side,
        snapshots === "randomized" ? 2 * modes + 10 : 16 * side,
        Math.min(modes, 16 * side),
      );
    };
    if (isBroken(options)) return total(around(cells, 1), coarseCost(sizes, Math.min(modes, 16 * refine) + 3));
    const [added, width] = [enrich === "none" ? 0 : iterations, Math.min(2 * modes, 8 * refine)];
    const columns = 8 * width + 4 * added;
    return total(
      around(cells, 2),
      around(2 * cells, 1.4),
      localCost(cells, refine, columns, columns),
      localCost(2 * added * cells, 2 * refine, 1, 1),
      coarseCost(sizes, 3 * width + added),
    );
  },
  load: async () => (await import("./solvers")).flowGmsfemSolver,
});
