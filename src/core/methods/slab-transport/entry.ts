import { defineMethod, variantsWith } from "../../multiscale/method";
import { mostModes, reachOf } from "../../multiscale/options";
import { type Cost, cellsOf, factorCost, referenceCost, type Sizes, times, total } from "../../solvers/cost";
import { marchCost, slabSizes } from "../../solvers/transport/cost";
import { needsPureTracer, SLAB_ELEMENTS } from "../../solvers/transport/schemes";
import { hasModes, options, type SlabTransportOptions } from "./options";

function cost(sizes: Sizes, own: SlabTransportOptions): Cost {
  const { coarse, refine } = sizes;
  const broken = own.elements === "discontinuous";
  const { nodes, levels, slabs } = slabSizes(sizes, broken);
  const { margin, earlierSteps } = reachOf(own);
  const side = Math.min(refine + 2 * margin, refine * Math.max(...coarse));
  const [wide, entering, long] = broken
    ? [4 * side ** 2, 4 * side, levels + 2 * earlierSteps]
    : [(side + 1) ** 2, 2 * side, levels + earlierSteps];
  const most = mostModes(own);
  const snapshots = hasModes(own) && most > 1 ? wide + entering * (long - 1) : 0;
  const width = hasModes(own) ? Math.min(own.modes, snapshots || 1) : Math.min((own.order + 1) ** 3, nodes * levels);
  const values = cellsOf(sizes) * nodes * levels;
  return total(
    referenceCost(sizes),
    marchCost(sizes, broken),
    {
      bytes: 64 * snapshots * (wide * long + snapshots) + (snapshots && 8 * values * (width + 40)),
      work:
        cellsOf(sizes) *
        snapshots *
        (wide * long * (snapshots + 300) + (broken || most > 11 ? 15 : 2) * snapshots ** 2),
    },
    { bytes: 16 * values * width, work: values * width * (4 * width + 500 + 25 * slabs) },
    times(2, factorCost(coarse, width)),
  );
}

const variant = variantsWith<SlabTransportOptions>({ problem: "transport" });

const SUMMARY = "Basis functions are short films that each coarse cell's flow carries through a slab of time steps.";

export const slabTransport = defineMethod({
  label: "Space-time GMsFEM for transport",
  family: "Space-time",
  summary: SUMMARY,
  describe: (own) =>
    hasModes(own) ? SUMMARY : "Polynomials in x, y and t on each coarse cell and slab, joined by upwinding.",
  citation: "E. T. Chung, Y. Efendiev and Y. Li, Space-time multiscale model reduction for transport equations (2018)",
  options,
  variants: {
    "st-transport-cg": variant("Space-time GMsFEM", {}),
    "st-transport-cg-no-os": variant("Space-time GMsFEM, no oversampling", { oversampling: false }),
    "st-transport-dg": variant("Space-time GMsFEM, DG", { elements: "discontinuous" }),
    "st-transport-dg-no-os": variant("Space-time GMsFEM, DG, no oversampling", {
      elements: "discontinuous",
      oversampling: false,
    }),
    "st-transport-poly": variant("Space-time polynomials", { basis: "polynomial" }),
  },
  lines: {
    "st-transport-cg": "Continuous local solutions, from a region that is wider in space and time.",
    "st-transport-cg-no-os": "Continuous local solutions on the cell and its slab alone.",
    "st-transport-dg": "Discontinuous local solutions, from a region that is wider in space and time.",
    "st-transport-dg-no-os": "Discontinuous local solutions on the cell and its slab alone.",
    "st-transport-poly": "Polynomials in x, y and t, which know nothing of the flow.",
  },
  solves: "transport",
  dimensions: [2],
  reference: ({ elements, slabSteps }) => ({ scheme: elements === "continuous" ? "slabs" : "broken-slabs", slabSteps }),
  objection: needsPureTracer,
  discontinuity: ({ elements }) => (elements === "continuous" ? undefined : SLAB_ELEMENTS),
  slabSteps: ({ slabSteps }) => slabSteps,
  inspects: () => ["cell"],
  cost,
  load: async () => (await import("./solver")).slabTransportSolver,
});
