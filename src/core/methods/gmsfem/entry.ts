import { defineMethod, needsEnergy, needsSimpleFlux, type Variant, variantsWith } from "../../multiscale/method";
import { accuracyOf, expectedModes, isBroken } from "../../multiscale/options";
import { ITERATIONS, when } from "../../physics/quantities";
import type { Setup } from "../../physics/setup";
import { productOf } from "../../scene/axes";
import {
  type Cost,
  cellsOf,
  cubeOf,
  factorCost,
  hatsCost,
  nodesPerCell,
  rimNodes,
  type Sizes,
  spectraCost,
  times,
  total,
} from "../../solvers/cost";
import { byFacets, enriches, type GmsfemOptions, gmsfemOptions, iterationOf, spareOf, trainedOn } from "./options";

const piece = variantsWith<GmsfemOptions>({ family: "GMsFEM, one piece changed" });
const alone = variantsWith<GmsfemOptions>({
  family: "Partitions of unity alone",
  options: { snapshots: "constant", nodes: "free" },
});
const wang = variantsWith<GmsfemOptions>({
  family: "GMsFEM among holes",
  options: { snapshots: "harmonic", partitionOfUnity: "linear", weight: "kappa", eigenBoundary: "inherited" },
});
const broken = variantsWith<GmsfemOptions>({ family: "GMsFEM, discontinuous", options: { coupling: "dg", modes: 12 } });
const trained = variantsWith<GmsfemOptions>({
  family: "GMsFEM with parameters",
  options: { snapshots: "eigen", weight: "kappa" },
});
const solver = variantsWith<GmsfemOptions>({ family: "GMsFEM in a fine solver" });

/** The ids are the names that the papers use. */
const variants: Record<string, Variant<GmsfemOptions>> = {
  gmsfem: { label: "GMsFEM", aliases: ["gmsfem-galerkin", "snap-fine", "pou-ms"], options: {} },
  "gmsfem-thermoelastic": { label: "GMsFEM for thermoelasticity", problem: "thermoelasticity", options: { modes: 16 } },
  "snap-harmonic": piece("GMsFEM, harmonic snapshots", { snapshots: "harmonic" }),
  "snap-flux": piece("GMsFEM, flux snapshots", { snapshots: "flux" }),
  "snap-oversampled": piece("GMsFEM, oversampled snapshots", { snapshots: "oversampled", weight: "extension" }),
  "snap-eigen": piece("GMsFEM, eigenfunction snapshots", { snapshots: "eigen" }),
  "snap-source": piece("GMsFEM, source snapshots", { snapshots: "source" }),
  "pou-lin": piece("GMsFEM, coarse hats", { partitionOfUnity: "linear" }),
  "pou-emf": piece("GMsFEM, energy-minimising χ", { partitionOfUnity: "energy-minimizing" }),
  "gmsfem-pg": { ...piece("GMsFEM, Petrov-Galerkin", { test: "petrov-galerkin" }), problem: "diffusion" },
  "lin-alone": alone("Coarse hats alone", { partitionOfUnity: "linear" }),
  "ms-alone": alone("Multiscale χ alone", {}),
  emf: alone("Energy-minimising χ alone", { partitionOfUnity: "energy-minimizing" }),
  "gmsfem-perf": wang("GMsFEM, perforated", {}, "gmsfem-perf-laplace", "gmsfem-perf-elasticity"),
  "randomized-snapshots": wang("GMsFEM, randomized snapshots", { snapshots: "randomized" }),
  "online-uniform": wang("Online GMsFEM, uniform", { enrich: "uniform", modes: 1 }),
  "online-adaptive-residual": wang("Online GMsFEM, by residual", { enrich: "residual", modes: 1, iterations: 8 }),
  "online-adaptive-eigen": wang("Online GMsFEM, by residual over λ", { enrich: "eigenvalue", modes: 1, iterations: 8 }),
  "gmsfem-dg": broken("GMsFEM, DG coupling", { snapshots: "harmonic", penalty: 4 }),
  "dg-gmsfem-outer": broken("DG-GMsFEM, outer modes", { snapshots: "facets" }),
  "dg-gmsfem-perforation": broken("DG-GMsFEM, with perforation modes", { snapshots: "facets", perforationBasis: true }),
  "offline-average": trained("GMsFEM, averaged offline space", { offline: "average" }, "gmsfem-online"),
  "offline-rb": trained("GMsFEM, reduced-basis offline space", { offline: "reduced-basis" }),
  "gmsfem-picard": trained("GMsFEM for κ(x, u)", {
    offline: "average",
    parameter: "u",
    training: [],
    snapshotModes: 8,
  }),
  "schwarz-two-level": solver("Two-level Schwarz CG", { solver: "schwarz" }),
  "local-correction": solver("GMsFEM with local corrections", { solver: "local-correction" }),
};

function trainingObjection(setup: Setup, options: GmsfemOptions): string | undefined {
  const name = trainedOn(options, setup);
  if (byFacets(options)) return "snapshots from facets have no trained offline space";
  if (name === "u") return setup.nonlinear ? undefined : "it is trained on u, and the medium does not depend on u";
  if (!name) return "it is trained on a parameter, and the scene has none";
  if (!setup.parameters.includes(name)) return `it is trained on "${name}", and the scene has no such parameter`;
  return options.training.length ? undefined : `it needs training values for ${name}`;
}

/** Why it cannot be asked for an accuracy. Enrichment gets there, or else more modes of a conforming Galerkin space. */
function accuracyObjection({ nonlinear, equation }: Setup, options: GmsfemOptions): string | undefined {
  if (isBroken(options) || options.test !== "galerkin" || options.solver !== "direct")
    return "an accuracy needs a partition of unity, Galerkin test functions and the direct solver";
  if ((nonlinear || equation.thermal) && enriches(options))
    return `it enriches for an accuracy, which ${nonlinear ? "Picard iteration" : "the sweeps of thermoelasticity"} cannot follow. Ask CEM for the accuracy`;
}

function objection(setup: Setup, options: GmsfemOptions): string | undefined {
  const { solver, test, snapshots, weight, offline } = options;
  const iterated = enriches(options) || solver !== "direct";
  const asked = accuracyOf(options);
  if (setup.equation.unknown === "pair" || setup.equation.unknown === "complex")
    return "its partition of unity knows one real medium only";
  if (asked && accuracyObjection(setup, options)) return accuracyObjection(setup, options);
  if (isBroken(options) && needsSimpleFlux(setup)) return needsSimpleFlux(setup);
  if (byFacets(options) && !isBroken(options)) return 'snapshots from facets jump, so they need the coupling "dg"';
  if (iterated && isBroken(options)) return "enrichment and the iterative solvers need a partition of unity";
  if (iterated && test !== "galerkin") return "enrichment and the iterative solvers need Galerkin test functions";
  if (enriches(options) && solver !== "direct") return "it either enriches its space or iterates with a fixed one";
  if (iterated && !asked && (setup.transient || setup.nonlinear))
    return "its iteration is for one steady, linear problem";
  if (
    weight === "extension" &&
    !isBroken(options) &&
    (offline !== "current" || (snapshots !== "oversampled" && snapshots !== "randomized"))
  )
    return "the energy on a wider domain needs oversampled snapshots of this one medium";
  return needsEnergy(setup) ?? (offline === "current" ? undefined : trainingObjection(setup, options));
}

/** Dense eigenproblems among `count` snapshots of `unknowns` values, at each of `sites`. Only one is held at a time on a thread. */
const denseCost = (sites: number, unknowns: number, count: number): Cost => ({
  bytes: 64 * count * (unknowns + count),
  work: sites * count * (unknowns * (6 * count + 300) + 30 * count ** 2),
});

function cost(sizes: Sizes, options: GmsfemOptions): Cost {
  const { coarse, refine, components = 1 } = sizes;
  const [{ snapshots, offline, margin }, { enrich, iterations }] = [options, iterationOf(options)];
  const onCells = isBroken(options);
  const counts = coarse.map((count) => count + Number(!onCells));
  const [sites, side] = [productOf(counts), (onCells ? 1 : 2) * refine];
  const copies = components * (byFacets(options) ? 6 : 1);
  const unknowns = copies * (side + 1) ** coarse.length;
  // The automatic choice keeps at least the constant or the rigid motions. On cells a count is for each component.
  const automatic = ((components * (components + 1)) / 2 + spareOf(options, components)) / (onCells ? components : 1);
  const modes = typeof options.modes === "number" ? options.modes : Math.ceil(automatic);
  const { usual, most } = expectedModes({ ...options, modes }, unknowns);
  const width = components * (usual * (options.perforationBasis ? 2 : 1) + (enrich === "none" ? 0 : iterations));
  const entries = (onCells ? 1 : 2 ** coarse.length) * width * cellsOf(sizes) * copies * nodesPerCell(sizes);
  const reach =
    snapshots === "oversampled" || snapshots === "randomized"
      ? Math.min(side + 2 * margin, refine * Math.max(...coarse))
      : side;
  const count =
    components *
    (snapshots === "source" ? cellsOf(sizes) : snapshots === "randomized" ? usual + 5 : rimNodes(sizes, reach));
  const trainings = offline === "current" ? 1 : options.training.length || 10;
  const lanczos = snapshots === "fine" || snapshots === "eigen";
  const local = [
    times(components ** 2, spectraCost(sizes, sites, side, snapshots === "eigen" ? options.snapshotModes : usual)),
    ...(lanczos || snapshots === "constant" ? [] : [denseCost(sites, copies * (reach + 1) ** coarse.length, count)]),
  ];
  const pooled = offline === "current" ? 0 : trainings * (lanczos ? options.snapshotModes : count);
  const distant = snapshots === "source" ? trainings * count * cellsOf(sizes) * components * nodesPerCell(sizes) : 0;
  const overlapped = refine * Math.min(1 + 2 * options.overlap, Math.max(...coarse));
  const sweeps = enrich !== "none" ? 2 * iterations : options.solver === "local-correction" ? iterations : 0;
  return total(
    hatsCost(sizes),
    times(trainings, total(...local)),
    spectraCost(sizes, options.overrides.length, side, most),
    denseCost(sites, unknowns, pooled),
    { bytes: 8 * (pooled * sites * unknowns + 2 * distant), work: 1000 * distant },
    factorCost(counts, width),
    {
      bytes: 8 * entries,
      work: (1 + sweeps) * entries * (2 ** coarse.length * width + 50) + sweeps * sites * unknowns * 3000,
    },
    times(options.solver === "schwarz" ? 2 * cellsOf(sizes) : 0, factorCost(cubeOf(sizes, overlapped), components)),
  );
}

function describe(options: GmsfemOptions): string {
  const { snapshots, solver, offline } = options;
  const space = byFacets(options)
    ? `The slowest modes of each cell for data on its outline${options.perforationBasis ? ", and others for data on its holes" : ""}, joined by a penalty.`
    : isBroken(options)
      ? "The slowest modes of each coarse cell, joined by a penalty."
      : snapshots === "constant"
        ? "One function per coarse node: the partition of unity itself."
        : "The slowest modes around each coarse node, glued by a partition of unity.";
  return [
    space,
    offline !== "current" && "They come from a small space that serves every value of a parameter.",
    enriches(options) && "Local solutions for the residual are then added.",
    solver === "schwarz" && "They are the coarse space of a preconditioner for the fine problem.",
    solver === "local-correction" && "Local corrections then alternate with coarse solves.",
  ]
    .filter(Boolean)
    .join(" ");
}

export const gmsfem = defineMethod({
  label: "GMsFEM",
  family: "Spectral and localised",
  summary: "The slowest modes around each coarse node, glued by a partition of unity.",
  describe,
  citation:
    "Y. Efendiev, J. Galvis and T. Y. Hou, J. Comput. Phys. 251 (2013); Y. Wang, PhD thesis, Texas A&M (2018); V. Alekseev, M. Vasilyeva, U. Kalachikova and E. T. Chung, Computation 9 (2021)",
  options: gmsfemOptions,
  variants,
  lines: {
    gmsfem: "The standard method: modes among all fine functions, times the multiscale χ.",
    "gmsfem-thermoelastic": "Enough modes to follow a load that the temperature spreads through every cell.",
    "snap-harmonic": "Modes among the local solutions for a value at each node of the outline.",
    "snap-flux": "Modes among the local solutions for a flux at each node of the outline.",
    "snap-oversampled": "Modes among the local solutions on a wider domain.",
    "snap-eigen": "Modes among the first eigenfunctions of the neighbourhood.",
    "snap-source": "Modes among the fine solutions for a load on each coarse cell outside.",
    "pou-lin": "The modes are glued by the ordinary hats.",
    "pou-emf": "The modes are glued by the partition of unity of least energy.",
    "gmsfem-pg": "The same trial space, with other test functions.",
    "lin-alone": "No modes: one ordinary hat for each node.",
    "ms-alone": "No modes: one multiscale function χ for each node.",
    emf: "No modes: the partition of unity of least energy.",
    "gmsfem-perf": "Harmonic snapshots that obey the condition on the holes, glued by the hats.",
    "randomized-snapshots": "A few local solutions for random data stand in for all the snapshots.",
    "online-uniform": "Each step adds a local solution for the residual in every neighbourhood.",
    "online-adaptive-residual": "Each step enriches only where the residual is large.",
    "online-adaptive-eigen": "Each step enriches where the residual over the first eigenvalue left out is large.",
    "gmsfem-dg": "The slowest modes of each coarse cell, joined by a penalty.",
    "dg-gmsfem-outer": "The modes of each cell for data on its outline, joined by a penalty.",
    "dg-gmsfem-perforation": "The outer modes, and others for data on the cell's holes.",
    "offline-average": "One offline space, from the averaged medium, serves every value of a parameter.",
    "offline-rb": "One offline space, a reduced basis from training values, serves every value of a parameter.",
    "gmsfem-picard": "One offline space serves every Picard iteration of a nonlinear problem.",
    "schwarz-two-level": "The modes are the coarse space of a preconditioner for the fine problem.",
    "local-correction": "Local corrections alternate with coarse solves, towards the fine solution.",
  },
  objection,
  inspects: (options) => [isBroken(options) ? "cell" : "node"],
  discontinuity: (options) => (byFacets(options) ? { penalty: options.penalty } : undefined),
  broken: isBroken,
  countsByComponent: isBroken,
  training: (options, setup) =>
    options.offline === "current" ? undefined : { parameter: trainedOn(options, setup), values: options.training },
  untrained: { offline: "current" },
  modesAdvice: (options) =>
    isBroken(options)
      ? "They must also match across the cell's edges, which takes many more than one for each channel."
      : undefined,
  solvesEachStep: enriches,
  quantities: when((options) => options.solver !== "direct" || enriches(options as GmsfemOptions), ...ITERATIONS),
  cost,
  load: async () => (await import("./solver")).gmsfemSolver,
});
