// The entries of coarse finite elements and of MsFEM, which share a solver.

import { followsShapes, isRegular } from "../../mesh/grid";
import { defineMethod, needsScalar, type Variant, variantsWith } from "../../multiscale/method";
import { H1_ERROR, when } from "../../physics/quantities";
import { productOf } from "../../scene/axes";
import type { Traits } from "../../scene/traits";
import {
  type Cost,
  cellsOf,
  factorCost,
  hatsCost,
  nodesPerCell,
  referenceCost,
  type Sizes,
  times,
  total,
} from "../../solvers/cost";
import { femOptions, highOrder, type MsfemOptions, msfemOptions, takesLocalStep } from "./options";

function msfemCost(sizes: Sizes, { edges, margin, order, outside, composed }: MsfemOptions): Cost {
  const { coarse, refine } = sizes;
  const cells = cellsOf(sizes);
  const width = edges === "linear" ? (composed ? order ** 2 : 2 * order - 1) : edges === "crouzeix-raviart" ? 2 : 1;
  const wider =
    width > 1 ? [factorCost(coarse, width), { bytes: 60 * width * cells * nodesPerCell(sizes), work: 0 }] : [];
  if (edges === "crouzeix-raviart")
    return total(hatsCost(sizes), ...wider, { bytes: 400 * refine ** 2, work: 150 * cells * refine ** 3 });
  if (edges === "harmonic") return total(times(3, hatsCost(sizes)), referenceCost(sizes), factorCost(coarse, 1, 2));
  if (edges !== "oversampled") return total(hatsCost(sizes), ...wider);
  const counts = coarse.map((count) => refine * Math.min(1 + 2 * margin, outside === "clip" ? count : Infinity) + 1);
  const patch = factorCost(counts);
  return total(hatsCost(sizes), {
    bytes: patch.bytes + 300 * productOf(counts),
    work: cells * (patch.work + 6000 * productOf(counts)),
  });
}

const FLOW = "advection-diffusion";

export const fem = defineMethod({
  label: "Coarse FEM",
  family: "Single-scale",
  summary: "Ordinary hats on the coarse grid, which know nothing of the medium.",
  options: femOptions,
  variants: {
    "coarse-fem": {
      label: "Coarse FEM",
      aliases: ["coarse-q1", "p1", "fem-p1-unfitted", "q1-coarse-helmholtz"],
      options: {},
    },
    "coarse-q1-bubble": { label: "Coarse FEM with bubbles", options: { bubbles: true } },
    "p1-supg": { label: "Coarse FEM, SUPG", problem: FLOW, options: { stabilization: "supg" } },
  },
  lines: {
    "coarse-fem": "One hat for each coarse node.",
    "coarse-q1-bubble": "The hats, and one more function inside each cell.",
    "p1-supg": "The hats, with diffusion added along the streamlines against oscillations.",
  },
  objection: (setup, { bubbles }) => (bubbles ? needsScalar(setup) : undefined),
  inspects: ({ bubbles }) => (bubbles ? ["node", "edge", "cell"] : ["node", "edge"]),
  cost: hatsCost,
  load: async () => (await import("./solver")).msfemSolver,
});

type Options = Partial<MsfemOptions>;

const PG: Options = { test: "petrov-galerkin" };
const SUPG: Options = { stabilization: "supg" };
const OVERSAMPLED: Options = { edges: "oversampled" };
const CR: Options = { edges: "crouzeix-raviart" };
const B: Options = { bubbles: true };
const BETA: Options = { bubbles: true, bubbleWeight: "mean" };

const variant = variantsWith<MsfemOptions>();
const advective = variantsWith<MsfemOptions>({
  problem: FLOW,
  family: "MsFEM with advection in the basis",
  options: { operator: "full" },
});

/** The ids are the names that the papers use. */
const variants: Record<string, Variant<MsfemOptions>> = {
  "msfem-lin": variant("MsFEM, linear", {}, "msfem-linear", "msfem-lin-neumann"),
  "msfem-lin-bubble": variant("MsFEM, linear, with bubbles", B),
  "msfem-lin-supg": { label: "MsFEM-lin SUPG", problem: FLOW, options: SUPG },
  "pg-msfem-lin-supg": { label: "PG MsFEM-lin SUPG", problem: FLOW, options: { ...PG, ...SUPG } },
  "msfem-high-order": variant("MsFEM, high order", { order: 2 }),
  "msfem-allaire-brizzi": variant("Allaire-Brizzi MsFEM", { composed: true, order: 2 }),
  "msfem-osc": variant("MsFEM, oscillatory", { edges: "oscillatory" }, "msfem-oscillatory"),
  "msfem-osc-bubble": variant("MsFEM, oscillatory, with bubbles", { edges: "oscillatory", ...B }),
  "msfem-os": variant("MsFEM, oversampled", OVERSAMPLED),
  "msfem-os-bubble": variant("MsFEM, oversampled, with bubbles", { ...OVERSAMPLED, ...B }),
  "msfem-os-homogenized": variant(
    "MsFEM, oversampled, homogenized normalization",
    { ...OVERSAMPLED, normalization: "homogenized" },
    "msfem-oversampling",
  ),
  "msfem-os-pg": variant("MsFEM, oversampled, Petrov-Galerkin", { ...OVERSAMPLED, ...PG }),
  "msfem-oversampling-pg": variant("MsFEM, oversampled, homogenized, Petrov-Galerkin", {
    ...OVERSAMPLED,
    normalization: "homogenized",
    ...PG,
  }),
  "msfem-os-averaged": variant("MsFEM, oversampled, averaged", {
    ...OVERSAMPLED,
    averaged: true,
    normalization: "homogenized",
    margin: 2,
  }),
  "msfem-cr": variant("Crouzeix-Raviart MsFEM", CR),
  "msfem-cr-bubble": variant("Crouzeix-Raviart MsFEM with bubbles", { ...CR, ...B }),
  "msfem-interface": variant("Interface MsFEM", { edges: "interface" }),
  ife: variant("Immersed finite elements", { edges: "immersed" }),
  "msfem-harmonic-coords": variant("MsFEM in harmonic coordinates", { edges: "harmonic" }),
  "adv-msfem-lin": advective("Adv-MsFEM-lin"),
  "adv-msfem-lin-b": advective("Adv-MsFEM-lin-B", B),
  "pg-adv-msfem-lin-beta": advective("PG Adv-MsFEM-lin-β", { ...PG, ...BETA }),
  "adv-msfem-high-order-b": advective("Adv-MsFEM-B, high order", { order: 3, ...B }),
  "adv-msfem-cr": advective("Adv-MsFEM-CR", CR),
  "adv-msfem-cr-b": advective("Adv-MsFEM-CR-B", { ...CR, ...B }),
  "adv-msfem-cr-beta": advective("Adv-MsFEM-CR-β", { ...CR, ...BETA }),
  "pg-adv-msfem-cr": advective("PG Adv-MsFEM-CR", { ...PG, ...CR }),
  "pg-adv-msfem-cr-b": advective("PG Adv-MsFEM-CR-B", { ...PG, ...CR, ...B }),
  "pg-adv-msfem-cr-beta": advective("PG Adv-MsFEM-CR-β", { ...PG, ...CR, ...BETA }),
};

const EDGE_WORDS: Record<Exclude<MsfemOptions["edges"], "harmonic">, string> = {
  interface: "bend on its edges as the jump conditions at an interface ask",
  immersed: "bend on its edges as if the interface were its chord, so they jump",
  linear: "are polynomials on its edges",
  oscillatory: "follow the medium along its edges too",
  oversampled: "come from a larger box, so they jump",
  "crouzeix-raviart": "are given only their means on its edges",
};

function describe(
  { edges, operator, test, bubbles, bubbleWeight, composed }: MsfemOptions,
  { advective }: Traits,
): string {
  if (composed && edges === "linear")
    return "The functions are polynomials, in coordinates that solve the equation in each cell.";
  const equation = !advective
    ? "the equation"
    : operator === "full"
      ? "the equation with its advection"
      : "diffusion alone";
  return [
    edges === "harmonic"
      ? "The functions are the coarse hats, in coordinates that solve diffusion on the whole domain."
      : `The functions solve ${equation} in each cell, and ${EDGE_WORDS[edges]}.`,
    test !== "galerkin" && "Petrov-Galerkin (PG) tests with polynomials.",
    bubbles &&
      advective &&
      (bubbleWeight === "mean"
        ? "β weights each bubble by its cell's mean source."
        : "B solves for each bubble's weight."),
  ]
    .filter(Boolean)
    .join(" ");
}

const jumps = ({ edges }: Record<string, unknown>) =>
  edges === "oversampled" || edges === "crouzeix-raviart" || edges === "immersed";

export const msfem = defineMethod({
  label: "MsFEM",
  family: "MsFEM",
  summary: "Coarse functions that solve the equation inside each cell.",
  citation:
    "T. Y. Hou and X.-H. Wu, J. Comput. Phys. 134 (1997); Y. Efendiev, PhD thesis, Caltech (1999); C.-C. Chu, PhD thesis, Caltech (2010); C. Le Bris, F. Legoll and A. Lozinski, Multiscale Model. Simul. 12 (2014); R. Biezemans, C. Le Bris, F. Legoll and A. Lozinski (2024)",
  describe,
  options: msfemOptions,
  variants,
  lines: {
    "msfem-lin": "The original method: each function is linear along the cell's edges.",
    "msfem-lin-bubble": "Linear edges, and a bubble in each cell for its source. Bubbles matter among holes.",
    "msfem-lin-supg": "The basis sees diffusion alone, and SUPG stabilises the advection.",
    "pg-msfem-lin-supg": "MsFEM-lin SUPG, tested with the ordinary hats.",
    "msfem-high-order": "Further polynomials on each edge give more functions for each cell.",
    "msfem-allaire-brizzi": "Polynomials, in coordinates that solve the equation in each cell.",
    "msfem-osc": "A one-dimensional problem along each edge lets the edge data follow the medium.",
    "msfem-osc-bubble": "Edge data that follow the medium, and a bubble in each cell.",
    "msfem-os": "Solved on a larger box, to leave the boundary layer outside. The functions jump.",
    "msfem-os-bubble": "Oversampled functions, and a bubble in each cell.",
    "msfem-os-homogenized": "Oversampled functions that are 1 and 0 at the corners only on average.",
    "msfem-os-pg": "Oversampled functions, tested with the ordinary hats.",
    "msfem-oversampling-pg": "The homogenized normalization, tested with the ordinary hats.",
    "msfem-os-averaged": "The cells share their averaged matrix, for a statistically uniform medium.",
    "msfem-cr": "Only the mean on each edge is given, so holes may cross the edges.",
    "msfem-cr-bubble": "Means on the edges and a bubble in each cell, for dense perforations.",
    "msfem-interface": "The edge data bend as the jump conditions at an interface ask.",
    ife: "Each cell's interface is replaced by its chord. The functions jump.",
    "msfem-harmonic-coords": "The coarse hats, in coordinates that solve diffusion on the whole domain.",
    "adv-msfem-lin": "The local problems include the advection, and have linear edges.",
    "adv-msfem-lin-b": "Linear edges, and bubbles whose weights are solved for.",
    "pg-adv-msfem-lin-beta": "Linear edges, bubbles weighted by the mean source, and polynomial test functions.",
    "adv-msfem-high-order-b": "Further polynomials on each edge, and bubbles whose weights are solved for.",
    "adv-msfem-cr": "The local problems include the advection, and are given means on the edges.",
    "adv-msfem-cr-b": "Means on the edges, and bubbles whose weights are solved for.",
    "adv-msfem-cr-beta": "Means on the edges, and bubbles weighted by each cell's mean source.",
    "pg-adv-msfem-cr": "Means on the edges, and polynomial test functions.",
    "pg-adv-msfem-cr-b": "Means on the edges, bubbles that are solved for, and polynomial test functions.",
    "pg-adv-msfem-cr-beta": "Means on the edges, bubbles weighted by the mean source, and polynomial test functions.",
  },
  objection(setup, options) {
    const { edges, order, test, outside, averaged, composed, localStep } = options;
    const { followed, mesh, transient } = setup;
    const byAxis = (edges === "linear" || edges === "oversampled") && order === 1 && !composed && localStep === 1;
    if (setup.dimension > 2 && !byAxis) return "in 3 dimensions it has linear data or oversampling, on the fine grid";
    if (setup.fractured && edges === "oversampled") return "its boxes cannot see a fracture";
    if (
      localStep > 1 &&
      takesLocalStep(options) &&
      (!isRegular(mesh) || (mesh.partition ?? "grid") !== "grid" || setup.fractured)
    )
      return "a coarser local mesh needs rectangles of a regular fine grid, without fractures";
    if (transient && averaged && edges === "oversampled")
      return "its averaged matrices have no mass to step in time with";
    if (edges === "oversampled" && outside === "periodic" && !isRegular(mesh))
      return "a periodic margin needs a regular fine grid, whose opposite sides match";
    if (edges === "harmonic" && mesh.cells === "disc") return needsScalar(setup);
    if (edges === "interface" || edges === "immersed") {
      if (!followsShapes(mesh) || mesh.partition !== "triangles")
        return "it needs a cut or fitted fine mesh, and a grid of triangles as the partition";
      if (setup.fractured) return "a fracture is no interface between two materials";
    }
    const polynomial = edges === "crouzeix-raviart" ? test !== "galerkin" : edges !== "linear" || order > 1 || composed;
    return polynomial && !followed ? "it needs straight coarse edges that the fine mesh follows" : needsScalar(setup);
  },
  inspects: ({ edges, bubbles }) => [
    ...(edges === "crouzeix-raviart" ? [] : ["node" as const]),
    "edge",
    ...(bubbles ? ["cell" as const] : []),
  ],
  broken: jumps,
  // No spectral method takes advection, so the edges' polynomials must follow the channels.
  suitedTo: ({ advective }) => (advective ? { order: 8 } : undefined),
  // The spectral methods mend all other scenes with fewer unknowns.
  remedies: ({ equation, penalised }) =>
    (equation.advective || penalised ? [3, 5, 8] : []).map((order) => ({
      label: `Use MsFEM of order ${order}, with bubbles`,
      method: highOrder(order),
    })),
  readsMobility: ({ edges }) => edges === "harmonic",
  quantities: when(jumps, H1_ERROR),
  cost: msfemCost,
  load: async () => (await import("./solver")).msfemSolver,
});
