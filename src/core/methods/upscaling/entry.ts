import { isRegular } from "../../mesh/grid";
import { FAMILY, plainDiffusionOnly } from "../../multiscale/effective/limits";
import { defineMethod, variantsWith } from "../../multiscale/method";
import { AVERAGED } from "../../physics/quantities";
import { productOf } from "../../scene/axes";
import { cellsOf, factorCost, total } from "../../solvers/cost";
import { hasStraightSides, type UpscalingOptions, upscalingOptions } from "./options";

const variant = variantsWith<UpscalingOptions>();

export const upscaling = defineMethod({
  label: "Upscaling",
  family: FAMILY,
  summary: "One tensor for each coarse cell, from local flow problems, and then coarse finite elements.",
  citation: "Y. R. Efendiev, PhD thesis, Caltech (1999), chapter 8",
  options: upscalingOptions,
  variants: {
    "upscale-dirichlet": variant("Upscaling, linear pressure", { conditions: "dirichlet", margin: 0, parts: 1 }),
    "upscale-periodic": variant("Upscaling, periodic", { conditions: "periodic", margin: 0, parts: 1 }),
    "upscale-noflow": variant("Upscaling, pressure drop and no flow", { conditions: "noflow", margin: 0, parts: 1 }),
    "upscale-os": variant("Upscaling with oversampling", { margin: 1, parts: 1 }),
    "upscale-os-averaged": variant("Upscaling with averaged oversampling", { margin: 1, parts: 2 }),
  },
  lines: {
    "upscale-dirichlet": "A linear pressure is imposed all round each cell.",
    "upscale-periodic": "The pressure is linear plus periodic in each cell.",
    "upscale-noflow": "The pressure drops between two faces, and the others are sealed.",
    "upscale-os": "The flow is solved on a larger box, and averaged over the cell.",
    "upscale-os-averaged": "Each cell averages the oversampled flows of its parts.",
  },
  inspects: () => ["cell"],
  objection(setup, chosen) {
    if (setup.mesh.cells === "disc") return "its samples are laid out on a grid, which a disc's cells do not follow";
    if (chosen.outside === "periodic" && chosen.margin > 0 && !isRegular(setup.mesh))
      return "Only a regular grid can be wrapped round.";
    if (chosen.conditions === "periodic" && !hasStraightSides(setup, chosen))
      return "Periodic conditions need straight opposite sides: a regular grid, or a mesh fitted to the coarse grid with a whole margin and no sub-blocks.";
    return plainDiffusionOnly(setup);
  },
  quantities: AVERAGED,
  cost(sizes, { conditions, margin, parts, outside }) {
    const counts = sizes.coarse.map(
      (count) => 1 + sizes.refine * Math.min(1 / parts + 2 * margin, outside === "clip" ? count : Infinity),
    );
    const { bytes, work } = factorCost(counts);
    const solves =
      cellsOf(sizes) *
      Math.min(parts, sizes.refine) ** counts.length *
      { dirichlet: 1, noflow: counts.length, periodic: 2 }[conditions];
    // The inspector also solves the periodic problem, whose factor is about twice as large.
    return total(factorCost(sizes.coarse), {
      bytes: 2 * bytes + 300 * productOf(counts),
      work: solves * (work + 6000 * productOf(counts) + 1e6),
    });
  },
  load: async () => (await import("./solver")).upscalingSolver,
});
