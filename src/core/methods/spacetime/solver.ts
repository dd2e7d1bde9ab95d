// The solver of space-time GMsFEM, and its construction at one node, as space-time functions over the first slabs.

import { type Matrix, pickColumns, sideBySide, sum, zeros } from "../../linalg/matrix";
import { type ConstructionStep, type SpectrumView, subscripted } from "../../multiscale/inspection";
import type { Inspect, Solver } from "../../multiscale/method";
import { reachOf } from "../../multiscale/options";
import { onCoarseCells, type SlabFunctions, spaceTimeFunctions } from "../../multiscale/space-time-functions";
import { placesOf } from "../../multiscale/spectral/modes";
import { firstColumns, plainSpectrum } from "../../multiscale/spectral/step";
import { HARMONIC_TEX } from "../../multiscale/vertex-functions";
import { counted } from "../../scene/wording";
import { heatSlab, slabsIn } from "../../solvers/stepping/heat-slabs";
import { basisInput, basisNodes, localProblems, steadyHat } from "./basis";
import { productsOf, restricted, slabSnapshots, slowestModes } from "./modes";
import type { SpacetimeOptions } from "./options";
import { solveSlabs } from "./solve";

/** The functions that are shown end with the slab that holds this step. */
const MOST_STEPS = 48;
const [SNAPSHOTS_SHOWN, MODES_SHOWN, SPARE_EIGENVALUES] = [4, 8, 8];

/** At most `count` columns, spread evenly over all. */
function spreadColumns(matrix: Matrix, count: number): Matrix {
  const shown = Math.min(count, matrix.columns);
  return pickColumns(
    matrix,
    Array.from({ length: shown }, (_, k) => Math.floor(((k + 0.5) * matrix.columns) / shown)),
  );
}

function snapshotNote(options: SpacetimeOptions): string {
  const { margin, earlierSteps } = reachOf(options);
  const data =
    options.snapshots === "full"
      ? "Each has the value 1 at one node of the first level, or of the outline at one later level. A few are shown."
      : `The data are random${options.withConstant ? ", but for the first snapshot's, which are 1" : ""}. They are rough on the outline and smooth inside.`;
  return options.oversampling
    ? `${data} They start ${counted(margin, "layer")} further out and ${counted(earlierSteps, "step")} earlier.`
    : data;
}

const inspect: Inspect<SpacetimeOptions> = async (model, loads, id, options, context) => {
  const [place] = placesOf(model, "node", [id]);
  const { cells } = place;
  const hasBasis = basisNodes(model, options).some((other) => other.id === id);
  const all = slabsIn(model, options.slabSteps);
  const slabs = all.filter(({ first }) => first < MOST_STEPS);
  const shown: Record<string, SlabFunctions[]> = { partition: [], snapshots: [], modes: [], basis: [], online: [] };
  let spectrum: SpectrumView | undefined;
  for (const own of slabs) {
    await context.pause();
    const { chi, pose } = await localProblems(basisInput(model, heatSlab(model, own), options), context);
    const show = (step: string, values: Matrix, on = cells) => shown[step].push({ ...own, cells: on, values });
    show("partition", steadyHat(model, chi, id, false, own.steps));
    if (options.snapshots === "constant") {
      show("basis", steadyHat(model, chi, id, true, own.steps));
      continue;
    }
    const { input, wider } = await pose(place);
    const snapshots = slabSnapshots(input);
    const { values, vectors } = slowestModes(input, snapshots, input.modes + SPARE_EIGENVALUES);
    spectrum ??= plainSpectrum(values, input.modes);
    const places = new Map(Array.from(wider.unknowns, (node, k) => [node, k]));
    const some = (options.snapshots === "full" ? spreadColumns : firstColumns)(snapshots, SNAPSHOTS_SHOWN);
    const drawn = onCoarseCells(model, wider.cells, some, own.steps + 1, ({ nodes }, k) => places.get(nodes[k]));
    show("snapshots", drawn.values, drawn.cells);
    show("modes", restricted(input, vectors, MODES_SHOWN));
    show("basis", firstColumns(productsOf(input, vectors), MODES_SHOWN));
  }
  if (options.enrich !== "none") {
    await solveSlabs({ model, loads, options, context }, ({ first, steps }, online) => {
      const none = zeros((steps + 1) * sum(cells.map((cell) => model.cells[cell].nodes.length)), 0);
      const added = sideBySide([none, ...online.filter(({ vertex }) => vertex === id).map(({ values }) => values)]);
      if (first < MOST_STEPS) shown.online.push({ first, steps, cells, values: firstColumns(added, MODES_SHOWN) });
    });
  }

  const ending = slabs.length < all.length ? ` These films stop after slab ${slabs.length}.` : "";
  const omega = options.oversampling ? String.raw`\omega^+` : String.raw`\omega`;
  const construction: ConstructionStep[] = [
    {
      id: "snapshots",
      title: "Snapshots",
      equation: String.raw`\partial_t\psi-\nabla\cdot(\kappa\nabla\psi)=0\ \text{ in }${omega}\times(${options.oversampling ? "T^*" : "T_{n-1}"},T_n)`,
      note: snapshotNote(options),
      functions: spaceTimeFunctions(shown.snapshots, subscripted("ψ")),
    },
    {
      id: "modes",
      title: "Modes",
      equation: String.raw`\begin{gathered}A(\varphi,v)=\lambda\,S(\varphi,v)\\A=\tfrac12\textstyle\int\varphi v|_{T_{n-1}}+\tfrac12\int\varphi v|_{T_n}+\iint\kappa\nabla\varphi\cdot\nabla v\\S=\textstyle\int\varphi v|_{T_{n-1}}+\iint\kappa\sum_j|\nabla\chi_j|^2\varphi v\end{gathered}`,
      note: `The slowest combinations of the snapshots over ${options.oversampling ? "ω⁺ and the slab, cut back to ω" : "ω and the slab"}. Up to ${MODES_SHOWN} are shown, and the eigenvalues above are the first slab's.`,
      functions: spaceTimeFunctions(shown.modes, subscripted("φ"), spectrum?.kept),
    },
    {
      id: "partition",
      title: "Partition of unity",
      equation: HARMONIC_TEX,
      note: "It has the κ of a slab's first step, and stands still until the next slab.",
      functions: spaceTimeFunctions(shown.partition, () => "χ"),
    },
    {
      id: "basis",
      title: "Basis functions",
      equation: options.snapshots === "constant" ? String.raw`\chi_i(x)` : String.raw`\chi_i(x)\,\varphi_j(x,t)`,
      note: hasBasis
        ? `Each is a film with one coefficient for its whole slab, and follows the timeline.${ending}`
        : "This node has Dirichlet data, so these are not in the basis.",
      functions: spaceTimeFunctions(
        shown.basis,
        options.snapshots === "constant" ? () => "χ" : subscripted("χφ"),
        hasBasis ? Infinity : 0,
      ),
    },
    {
      id: "online",
      title: "Online functions",
      equation: String.raw`a(\phi_i,v)=F(v)-a(u_\text{ms},v)\ \text{ for all }v\text{ in }\omega_i\times(T_{n-1},T_n)`,
      note: "Local solutions for the residual, over all levels of a slab. They join the basis without χ.",
      functions: spaceTimeFunctions(shown.online, subscripted("ϕ")),
    },
  ];
  return {
    construction: construction.filter(({ id, functions }) => id === "basis" || functions.length),
    support: cells,
    sections: spectrum ? [{ kind: "spectrum", ...spectrum }] : [],
  };
};

export const spacetimeSolver: Solver<SpacetimeOptions> = {
  solve: (model, loads, options, context) => solveSlabs({ model, loads, options, context }),
  inspect,
};
