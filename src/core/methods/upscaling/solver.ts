// Upscaling (Efendiev 1999, chapter 8): a tensor for each coarse cell, and then coarse finite elements.
import { cellAreas, solveEffective } from "../../multiscale/effective/coarse";
import { refuseDirichletHoles } from "../../multiscale/effective/limits";
import type { Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { conductivityOf } from "./conductivity";
import { inspectCell } from "./inspect";
import type { UpscalingOptions } from "./options";
import { type Part, Sampler } from "./samples";
import { upscaleParts } from "./tensors";

function fallbackWarnings(model: Model, failed: Part[]): Warning[] {
  const cells = [...new Set(failed.map(({ id }) => id))].map((id) => model.cells[id].place);
  const names = cells.slice(0, 3).map((place) => `(${place.join(", ")})`);
  const message = `These local problems give no positive definite tensor in ${counted(cells.length, "coarse cell")}: ${names.join(", ")}${cells.length > names.length ? " and others" : ""}. Dirichlet conditions without oversampling were used there.`;
  return cells.length ? [{ code: "upscaling-fallback", message, cells }] : [];
}

async function upscale(model: Model, options: UpscalingOptions, context: Context) {
  const sampler = new Sampler(model);
  const parts = model.cells.map((_, id) => sampler.partsOf(id, options.parts));
  const { failed, tensorOf } = await upscaleParts(sampler, parts.flat(), options, context);
  const areas = cellAreas(model);
  const tensors = parts.map((own, id) => (own.length ? tensorOf(own, areas[id]) : undefined));
  return { tensors, overall: conductivityOf(model, tensors, areas), warnings: fallbackWarnings(model, failed) };
}

export const upscalingSolver: Solver<UpscalingOptions> = {
  async solve(model, loads, options, context) {
    refuseDirichletHoles(model);
    const { tensors, overall, warnings } = await context.cached(upscale, model, options, context);
    const solved = await solveEffective(model, loads, tensors, context);
    return {
      ...solved,
      marks: () => [{ kind: "tensors", tensors }],
      numbers: { basis: { tensor: overall } },
      warnings: [...warnings, ...solved.warnings],
    };
  },

  inspect: (model, _loads, id, options, context) => inspectCell(model, id, options, context),
};
