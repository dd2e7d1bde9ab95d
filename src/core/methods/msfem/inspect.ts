// The construction steps that the inspector shows for coarse FEM and MsFEM.

import { multiply } from "../../linalg/dense";
import { asColumn, column, difference, stacked } from "../../linalg/matrix";
import { edgesOf } from "../../mesh/edges";
import { functionSetsOf, hasReaction, plainOf, trialOf, type Unknown } from "../../multiscale/cellwise-basis";
import {
  type ConstructionStep,
  functionsOf,
  type Inspection,
  type Section,
  subscripted,
} from "../../multiscale/inspection";
import { cellsAt, type Job, type Site } from "../../multiscale/method";
import { oversamplingTask } from "../../multiscale/oversampling/box";
import { holeFlags } from "../../multiscale/patches/extension";
import type { FunctionSet } from "../../multiscale/space";
import { hatStep } from "../../multiscale/vertex-functions";
import { raised } from "../../physics/boundary/level";
import { traceOf } from "../../physics/dg/jumps";
import { type Model, solidCells } from "../../physics/model";
import { short } from "../../scene/wording";
import { type Basis, boxesAround, isAdvected, solveOnBoxes } from "./basis";
import type { Recipe } from "./options";
import { nodalCombinations } from "./oversampling";
import { offline, solveRecipe } from "./solve";

const NOTES: Record<Recipe["edges"], string> = {
  none: "One at this node and zero at the others, whatever the medium.",
  linear: "It bends with the medium inside cells, but must stay a polynomial along their edges.",
  oscillatory: "Along each edge it solves the one-dimensional problem, so it bends with the medium there too.",
  oversampled: "Each cell's part comes from a box of its own, so the parts do not quite meet.",
  "crouzeix-raviart":
    "Only its means along the edges are given, so it is free to find its way round holes, and it jumps.",
  interface:
    "Where an interface crosses an edge, its value is the mean of what the jump conditions give in the two cells there. So it can reach one cell beyond the hat, and leave the range from 0 to 1.",
  immersed:
    "Each cell takes its interface for a chord and keeps its own edge data, so the parts do not quite meet. At a refinement of 1 it is affine on either side of the chord.",
  harmonic:
    "It is the hat at the point F(x), so it lives on the pulled-back cells round the node, and not on the coarse ones.",
};

function localTex(model: Model, recipe: Recipe, symbol: string, source: number, condition: string): string {
  if (recipe.edges === "harmonic" && !source) return CONDITIONS.harmonic;
  if (recipe.edges === "linear" && recipe.composed && !source) return String.raw`\chi=\chi^0\circ w`;
  const flow = isAdvected(model, recipe) ? String.raw`+b\cdot\nabla${symbol}` : "";
  const reaction = hasReaction(model.whole) ? String.raw`+\sigma${symbol}` : "";
  const where = recipe.edges === "oversampled" && !source ? String.raw`S\supset K` : "K";
  return String.raw`\begin{gathered}-\nabla\cdot(\kappa\nabla${symbol})${flow}${reaction}=${source}\ \text{ in }${where}\\${condition}\end{gathered}`;
}

const CONDITIONS: Record<Recipe["edges"], string> = {
  none: "",
  linear: String.raw`\chi=\chi^0\ \text{ on }\partial K`,
  oscillatory: String.raw`-(\kappa\chi')'=0\ \text{ along }\partial K`,
  oversampled: String.raw`\chi\ \text{ polynomial on }\partial S`,
  "crouzeix-raviart": String.raw`\operatorname{mean}_{E'}\chi=\delta_{EE'}`,
  interface: String.raw`{}[\partial_t\chi]=[\kappa\,\partial_n\chi]=0\ \text{ at }\Gamma\cap\partial K`,
  immersed: String.raw`{}[\partial_t\chi]=[\kappa\,\partial_n\chi]=0\ \text{ on the chord}`,
  harmonic: String.raw`\chi=\chi^0\circ F`,
};

/** A vertex's function on the whole box of one of its cells, before it is cut down to the cell. */
function boxStep(model: Model, vertex: number, cells: number[], recipe: Recipe): ConstructionStep {
  const functions = boxesAround(model, recipe, (id) => cells.includes(id)).flatMap((box, id) => {
    if (!box) return [];
    const { ids, input } = box;
    const parts = oversamplingTask.run({ ...input, wanted: ids.length });
    const nodal = recipe.normalization === "nodal" ? nodalCombinations(model.cells[id], parts[0]) : undefined;
    const all = stacked(parts.filter((_, k) => ids[k] >= 0));
    const values = column(nodal ? multiply(all, nodal.mixing) : all, model.cells[id].vertices.indexOf(vertex));
    return {
      label: `(${model.cells[id].place.join(", ")})`,
      field: { cells: ids.filter((cell) => cell >= 0), values },
    };
  });
  return {
    id: "box",
    title: "On the box of cell",
    equation: localTex(model, recipe, String.raw`\chi`, 0, CONDITIONS.oversampled),
    note: "The layers that the polynomial data cause lie along the box's outline, and are cut away with the margin.",
    functions,
  };
}

/** A function's boundary layer: its difference from the oversampled one, which is χ⁰ + εN·∇χ⁰ with the homogenized normalization. */
async function layerStep({ model, options: recipe, context }: Job<Recipe>, vertex: number, own: FunctionSet) {
  const margin = Math.max(1, recipe.margin) + Number(recipe.edges === "oversampled");
  const solved = await solveOnBoxes(context, model, { ...recipe, margin }, (id) => own.cells.includes(id));
  const inner = solved.flatMap((values, id) =>
    values ? asColumn(column(values, model.cells[id].vertices.indexOf(vertex))) : [],
  );
  const values = difference(own.values, stacked(inner));
  return {
    id: "layer",
    title: "Boundary layer",
    equation: String.raw`\theta=\chi-(\chi^0+\varepsilon N\cdot\nabla\chi^0)`,
    note: `What is left after the hat and the medium's own oscillation, which is taken from a larger box. ${recipe.edges === "oversampled" && recipe.margin > 0 ? "The layer has gone with the margin, and the rest is smooth." : "It causes the resonance error."}`,
    functions: functionsOf(own.cells, values, () => "θ"),
  };
}

function basisNote(basis: Basis, recipe: Recipe, site: Site, own: number[], cells: number[]): string {
  if (!own.length) return "No function belongs to this edge: those of its two nodes run along it.";
  if (own.every((unknown) => !basis.unknowns[unknown].free))
    return `This ${site} has Dirichlet data or lies in a hole, so its function carries no unknown.`;
  const worst = Math.max(0, ...cells.map((id) => basis.cells[id].condition ?? 0));
  return (
    NOTES[recipe.edges] +
    (worst ? ` The matrix of corner values has a condition number of up to ${short(worst, 2)}.` : "")
  );
}

export async function inspectRecipe(job: Job<Recipe>, site: Site, id: number): Promise<Inspection> {
  const { model, loads, options: recipe, context } = job;
  const { basis } = await offline(model, recipe, context);
  const edge = site === "edge" ? edgesOf(model).edges[id] : undefined;
  const support = cellsAt(model, site, id);
  const solid = solidCells(model, support);
  const matching = (test: (unknown: Unknown) => boolean) =>
    [...basis.unknowns.keys()].filter((k) => test(basis.unknowns[k]));
  const [trial, plain] = [trialOf, plainOf].map((pick) => functionSetsOf(basis, pick));
  const own = matching((unknown) => unknown.site === site && unknown.id === id);
  const listed = own.length
    ? own
    : matching((unknown) => unknown.site === "node" && Boolean(edge?.vertices?.includes(unknown.id)));
  const functions = (sets: FunctionSet[], chosen: number[], symbol: string) =>
    chosen.flatMap((unknown, k) => {
      const [{ cells, values }, { free, site }] = [sets[unknown], basis.unknowns[unknown]];
      const label = chosen.length > 1 ? subscripted(symbol)(k) : symbol;
      return cells.length ? functionsOf(cells, values, () => label, Number(free || site === "cell")) : [];
    });

  const ownBubbles = matching((unknown) => unknown.site === "cell" && support.includes(unknown.id));
  const byMeans = recipe.edges === "crouzeix-raviart";
  const onEdges = byMeans ? String.raw`\operatorname{mean}_E\Psi=0` : String.raw`\Psi=0\ \text{ on }\partial K`;
  const bubbles: ConstructionStep = {
    id: site === "cell" ? "basis" : "bubble",
    title: "Bubble",
    equation: localTex(model, recipe, String.raw`\Psi`, 1, onEdges),
    note: `It answers the source inside the cell, which no function without one can. ${byMeans ? "Only its means vanish on the edges." : "It is pinched to zero on the edges."}`,
    functions: functions(trial, ownBubbles, "Ψ"),
  };
  if (site === "cell") return { construction: [bubbles], support, sections: [] };

  const solves = recipe.edges !== "none";
  const construction: ConstructionStep[] = [];
  if (solves && site === "node") construction.push(hatStep(model, id));
  else if (solves && model.lattice.followed)
    construction.push({
      id: "hat",
      title: "Polynomial",
      equation: byMeans
        ? String.raw`\operatorname{mean}_{E'}\chi^0=\delta_{EE'}`
        : String.raw`\chi^0\ \text{ polynomial on each }K`,
      note: "What the function would be in a uniform medium, or near it.",
      functions: functions(plain, listed, "χ⁰"),
    });
  construction.push(...(basis.construction?.() ?? []));
  if (site === "node" && recipe.edges === "oversampled") construction.push(boxStep(model, id, solid, recipe));
  construction.push({
    id: "basis",
    title: "Basis function",
    equation: solves
      ? localTex(model, recipe, String.raw`\chi`, 0, CONDITIONS[recipe.edges])
      : hatStep(model, 0).equation,
    note: basisNote(basis, recipe, site, own, solid),
    functions: functions(trial, listed, "χ"),
  });
  if (recipe.bubbles) construction.push(bubbles);
  // Holes that hold u at zero and advection leave no oscillating part to take away.
  const oscillates =
    !["interface", "immersed", "harmonic"].includes(recipe.edges) &&
    model.lattice.followed &&
    !isAdvected(model, recipe) &&
    !hasReaction(model.whole) &&
    !holeFlags(model).some((flags) => flags.includes(1));
  if (solves && site === "node" && oscillates) construction.push(await layerStep(job, id, trial[id]));
  if (!edge) return { construction, support, sections: [] };
  const solution = await solveRecipe(job);
  const trace = traceOf(model, edge, raised(model, loads.level, solution.field));
  const fluxes = (await import("../../estimators/bound/estimate")).fluxesAlong(model, loads, solution, edge);
  const sections: Section[] = [{ kind: "trace", ...trace }];
  if (fluxes) sections.push({ kind: "fluxes", ...fluxes });
  return { construction, support, sections: [...sections, ...(basis.edgeData?.(id) ?? [])] };
}
