import { defineMethod, needsEnergy, needsHeat, variantsWith } from "../../multiscale/method";
import { mostModes, reachOf } from "../../multiscale/options";
import { OVER_TIME, when } from "../../physics/quantities";
import {
  type Cost,
  factorCost,
  hatsCost,
  nodeCount,
  type Sizes,
  times,
  total,
  vertexSystemCost,
} from "../../solvers/cost";
import { options, type SpacetimeOptions } from "./options";

const variant = variantsWith<SpacetimeOptions>({ problem: "diffusion" });

function cost(sizes: Sizes, own: SpacetimeOptions): Cost {
  const { coarse, refine, levels = own.slabSteps + 1 } = sizes;
  const { margin, earlierSteps } = reachOf(own);
  const sites = (coarse[0] + 1) * (coarse[1] + 1);
  const side = Math.min(2 * (refine + margin), refine * Math.max(...coarse)) + 1;
  const [steps, values] = [levels - 1 + earlierSteps, side ** 2 * levels];
  const most = mostModes(own);
  const count = { randomized: most + own.buffer, full: side * (side + 4 * steps), constant: 0 }[own.snapshots];
  const iterations = own.enrich === "none" ? 0 : own.iterations;
  const width = Math.min(values, count ? own.modes : 1) + iterations;
  const entries = 4 * width * nodeCount(sizes) * levels;
  const local = times(iterations ? 2 * sites : 0, factorCost([2 * refine, 2 * refine], levels));
  return total(
    hatsCost(sizes),
    {
      bytes: 64 * count * (values + count),
      work: sites * (steps * factorCost([side, side]).work + count * (values * (8 * count + 1500) + 30 * count ** 2)),
    },
    { bytes: 8 * entries, work: (1 + 4 * iterations) * entries * (4 * width + 400) },
    times(2, vertexSystemCost(sizes, width)),
    // A quarter of the local factors is needed at a time.
    { ...local, bytes: local.bytes / 4 },
  );
}

export const spacetime = defineMethod({
  label: "Space-time GMsFEM",
  family: "Space-time",
  summary: "Basis functions are short films that follow a moving medium through a slab of time steps.",
  citation: "E. T. Chung, Y. Efendiev, W. T. Leung and S. Ye, arXiv:1605.07634 (2016)",
  options,
  variants: {
    "st-gmsfem-random": { label: "Space-time GMsFEM", options: {} },
    "st-gmsfem-random-no-os": variant("Space-time GMsFEM, no oversampling", { oversampling: false }),
    "st-gmsfem-full": variant("Space-time GMsFEM, all snapshots", { snapshots: "full", oversampling: false }),
    "st-gmsfem-full-os": variant("Space-time GMsFEM, all snapshots, oversampled", { snapshots: "full" }),
    "st-gmsfem-online": variant("Space-time GMsFEM, online", { enrich: "uniform" }),
    "st-gmsfem-online-adaptive": variant("Space-time GMsFEM, adaptive online", { enrich: "residual" }),
  },
  lines: {
    "st-gmsfem-random": "Snapshots for random data, on a region that is wider in space and time.",
    "st-gmsfem-random-no-os": "Snapshots for random data, on the neighbourhood and its slab alone.",
    "st-gmsfem-full": "Every snapshot of the neighbourhood and its slab.",
    "st-gmsfem-full-os": "Every snapshot of the wider region, which costs the most.",
    "st-gmsfem-online": "Local solutions for the residual are added in every neighbourhood.",
    "st-gmsfem-online-adaptive": "Local solutions are added only where the residual is large.",
  },
  objection: (setup) =>
    needsHeat(setup) ?? needsEnergy(setup) ?? (setup.fractured ? "its spectral weight knows no fractures" : undefined),
  dimensions: [2],
  inspects: () => ["node"],
  slabSteps: ({ slabSteps }) => slabSteps,
  quantities: when((_, { transient }) => transient, ...OVER_TIME),
  cost,
  load: async () => (await import("./solver")).spacetimeSolver,
});
