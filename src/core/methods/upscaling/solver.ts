// Upscaling (Efendiev 1999, chapter 8): a tensor for each coarse cell, and then coarse finite elements. The inspector
// shows a cell's local solutions, and its tensor under each of the conditions.

import { type Matrix, rowRange, zeros } from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import { type Conditions, cellProblemTask } from "../../multiscale/effective/cell-problem";
import { cellAreas, solveEffective } from "../../multiscale/effective/coarse";
import { refuseDirichletHoles } from "../../multiscale/effective/limits";
import { type ConstructionStep, functionsOf, subscripted } from "../../multiscale/inspection";
import type { Inspect, Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { explainUpscaling } from "./causes";
import { CONDITIONS, hasStraightSides, type UpscalingOptions } from "./options";
import { type Part, Sampler } from "./samples";
import { conductivityOf, FALLBACK, upscaleParts } from "./tensors";

const ON_SIDES: Record<Conditions, string> = {
  dirichlet: String.raw`w_i=0\text{ on }\partial S`,
  periodic: String.raw`w_i\text{ periodic on }S`,
  noflow: String.raw`w_i=0\text{ where }n=\pm e_i,\ \text{else no flux}`,
};

/** The wᵢ by node of the whole mesh. Where there are several parts, each gives its own nodes alone. */
async function fluctuationsAt(
  sampler: Sampler,
  parts: Part[],
  optionsOf: (part: Part) => UpscalingOptions,
  context: Context,
): Promise<Map<number, Float64Array>> {
  const { cells } = sampler.model.mesh;
  const found = new Map<number, Float64Array>();
  for (const part of parts) {
    const { sample, nodes } = sampler.sampleOf(part, optionsOf(part));
    const [{ fluctuations }] = await context.map(cellProblemTask, [{ sample, conditions: optionsOf(part).conditions }]);
    const own = new Set(
      [...part.cells].flatMap((c) => [...cells.unknowns.subarray(cells.starts[c], cells.starts[c + 1])]),
    );
    for (const i of sample.mesh.cells.unknowns)
      if (parts.length === 1 || own.has(nodes[i])) found.set(nodes[i], rowRange(fluctuations, i, i + 1).data);
  }
  return found;
}

function onCells({ cells, mesh }: Model, ids: number[], valuesAt: (node: number) => Float64Array | undefined): Matrix {
  const nodes = ids.flatMap((id) => [...cells[id].nodes]);
  const values = zeros(nodes.length, mesh.dimension);
  for (const [row, node] of nodes.entries()) values.data.set(valuesAt(node) ?? [], mesh.dimension * row);
  return values;
}

/** The tensor in use, and then those of the other conditions that can be posed here. */
async function comparedTensors(sampler: Sampler, parts: Part[], options: UpscalingOptions, context: Context) {
  const { model } = sampler;
  const straight = hasStraightSides({ mesh: model.geometry.mesh, followed: model.lattice.followed }, options);
  const all = new Set([options.conditions, ...(Object.keys(CONDITIONS) as Conditions[])]);
  const area = cellAreas(model)[parts[0].id];
  const found = [];
  for (const conditions of all) {
    if (conditions === "periodic" && !straight) continue;
    const { failed, tensorOf } = await upscaleParts(sampler, parts, { ...options, conditions }, context);
    found.push({
      label: CONDITIONS[conditions] + (failed.length ? " (fell back)" : ""),
      tensor: tensorOf(parts, area),
      failed,
    });
  }
  return found;
}

const inspect: Inspect<UpscalingOptions> = async (model, _loads, id, options, context) => {
  refuseDirichletHoles(model);
  const sampler = new Sampler(model);
  const parts = sampler.partsOf(id, options.parts);
  const tensors = await comparedTensors(sampler, parts, options, context);
  const { failed } = tensors[0];
  const optionsOf = (part: Part) => (failed.includes(part) ? { ...options, ...FALLBACK } : options);
  const fluctuations = await fluctuationsAt(sampler, parts, optionsOf, context);
  const support = [...model.cells.keys()].filter(
    (other) =>
      other === id ||
      model.cells[other].nodes.some((node, i) => model.cells[other].sharers[i] === 1 && fluctuations.has(node)),
  );
  const { origin } = model.cells[id];
  const fluctuationAt = (node: number) => fluctuations.get(node);
  const pressures = (node: number) =>
    fluctuations.get(node)?.map((w, d) => w + pointOf(model.mesh, node)[d] - origin[d]);
  const { conditions, margin } = failed.length === parts.length ? FALLBACK : options;
  const construction: ConstructionStep[] = [
    {
      id: "fluctuation",
      title: "Local problems",
      equation: String.raw`\begin{gathered}\nabla\cdot\kappa\nabla(x_i+w_i)=0\text{ in }S\\${ON_SIDES[conditions]}\end{gathered}`,
      note: failed.length
        ? "The chosen conditions give no positive definite tensor here, so Dirichlet conditions without oversampling stand in."
        : parts.length > 1
          ? "Each part of the cell has a sample S of its own, and shows its own solution."
          : margin > 0
            ? "The sample S reaches past the cell V, so the layer along its sides stays out of the means."
            : "How the medium bends a uniform flow along each axis. The conditions leave a layer along the sides.",
      functions: functionsOf(support, onCells(model, support, fluctuationAt), subscripted("w")),
    },
    {
      id: "basis",
      title: "Local pressures",
      equation: String.raw`p_i=x_i+w_i,\quad\langle\kappa\nabla p_i\rangle_V=\tilde K\langle\nabla p_i\rangle_V`,
      note: "The tensor turns their mean gradients into their mean fluxes. The coarse problem keeps nothing else of them.",
      functions: functionsOf([id], onCells(model, [id], pressures), subscripted("p")),
    },
  ];
  const compared = tensors.map(({ label, tensor }) => ({ label, tensor }));
  return { construction, support, sections: [{ kind: "tensors", tensors: compared }] };
};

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
      explain: (found) => explainUpscaling(model, found),
    };
  },

  inspect,
};
