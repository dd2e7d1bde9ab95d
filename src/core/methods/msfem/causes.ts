// Why coarse FEM or MsFEM is far off, and which options may mend it.

import { awayFromOutflow, velocityOf } from "../../equations/advection-diffusion";
import { blame, type Suspect, splitAtEdges } from "../../estimators/causes/blame";
import { coarseGrid, hasFineScale, TO_MSFEM, usualKappa } from "../../estimators/causes/cells";
import { type Crossing, crossingSuspects } from "../../estimators/causes/crossings";
import { laplace, mass } from "../../fem/forms";
import { extremes, sum } from "../../linalg/matrix";
import type { Job } from "../../multiscale/method";
import { type ErrorEstimate, type Explanation, type Fix, INACCURATE } from "../../multiscale/verdict";
import { squareOver } from "../../physics/errors";
import { isZero } from "../../physics/fields";
import type { Model, ModelCell } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { short } from "../../scene/wording";
import { isAdvected } from "./basis";
import { highOrder, type MsfemOptions, type Recipe, takesLocalStep } from "./options";

/** The mean over a cell of its Péclet number |b|H/2κ. Above 1, the flow outweighs diffusion across the cell. */
function pecletOf({ partition }: Model, { operator }: ModelCell): number {
  const [velocity, side] = [velocityOf(operator) ?? [], Math.max(...partition.coarse.cellSize)];
  const numbers = operator.kappa.map((kappa, c) => (Math.hypot(...velocity.map((b) => b[c])) * side) / (2 * kappa));
  return sum(numbers) / (numbers.length || 1);
}

/** The layer at a Dirichlet side where the flow leaves, and the advection itself. Diffusion alone has neither. */
function flowSuspects(model: Model, fixes: Fix[]): Record<"outflow" | "swept", Suspect> {
  const flows = velocityOf(model.whole) !== undefined;
  const swept = model.cells.map((cell) => flows && pecletOf(model, cell) > 1);
  const inner = new Set(flows ? awayFromOutflow(model) : model.cells);
  return {
    outflow: {
      verdict: "outflow-layer",
      title: "The layer at the outflow is thinner than a cell.",
      message:
        "The flow carries the solution up to a side whose value is given, and it drops there within a distance of κ/|b|. The basis cannot drop so fast.",
      fixes,
      isIn: (id) => swept[id] && !inner.has(model.cells[id]) && model.cells[id].operator.fixed.includes(1),
    },
    swept: {
      verdict: "advection-dominates",
      title: "The flow outweighs diffusion within a cell.",
      message: "The Péclet number |b|H/2κ is above 1, so the solution has thin layers and wakes that the basis lacks.",
      fixes,
      isIn: (id) => swept[id],
    },
  };
}

/** Hats lag behind a wave that has fewer cells than this to its length. */
const CELLS_PER_WAVE = 16;

/** The wave's length is read off the solution, as 2π‖u‖/‖∇u‖. */
function waveSuspects(model: Model, field: Float64Array): Suspect[] {
  if (formsOf(model.whole).unknown !== "complex") return [];
  const length =
    2 * Math.PI * Math.sqrt(squareOver(model.cells, mass, field) / squareOver(model.cells, laplace, field));
  const cells = length / Math.max(...model.partition.coarse.cellSize);
  return [
    {
      verdict: "wave-too-short",
      title: "The wave is too short for the hats.",
      message: `It has about ${short(cells, 2)} coarse cells to its length. Hats carry it at the wrong speed, and the error in its phase grows as it travels.`,
      fixes: [],
      isIn: () => cells < CELLS_PER_WAVE,
    },
  ];
}

/** `field` is the solution. */
export function explainHats(model: Model, field: Float64Array, found: ErrorEstimate): Explanation {
  const blind: Suspect = {
    verdict: "hats-miss-medium",
    title: "The hats know nothing of the medium.",
    message:
      "The solution bends wherever κ changes or a hole lies, but a hat runs straight through. Only cells as small as those features would do.",
    fixes: TO_MSFEM,
    isIn: (id) => hasFineScale(model.cells[id]),
  };
  const { outflow, swept } = flowSuspects(model, TO_MSFEM);
  const higher = { label: "Use MsFEM of order 2", method: { type: "msfem", ...highOrder(2) } };
  const suspects = [outflow, blind, swept, ...waveSuspects(model, field), coarseGrid([higher])];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}

/** Why each treatment of the edges may miss the solution there. */
function limitOf({ edges, order }: Recipe): string {
  if (edges === "linear" && order > 1) return `Polynomials of degree ${order} along the edges cannot follow that.`;
  const interfaces = "The edge data allow for one plain interface in a cell, and no more.";
  return {
    none: "",
    linear: "The basis has linear data there, which cannot follow that.",
    oscillatory: "The edge data see κ on the edge alone, and not where the medium leads from there.",
    oversampled: "Neighbouring cells take their functions from different boxes, and these disagree on the edge.",
    "crouzeix-raviart": "One mean for each edge cannot describe that.",
    interface: interfaces,
    immersed: interfaces,
    harmonic: "The harmonic coordinates follow two uniform flows, and this solution is unlike both.",
  }[edges];
}

const EDGE_FIXES = {
  oscillatory: "Let the edge data follow κ",
  oversampled: "Oversample",
  "crouzeix-raviart": "Give only the edges' means",
} satisfies Partial<Record<MsfemOptions["edges"], string>>;

/** The treatments that the literature has for each crossing. */
const TREATMENTS: Record<Crossing, (keyof typeof EDGE_FIXES)[]> = {
  channel: ["oscillatory", "oversampled"],
  barrier: ["oscillatory"],
  hole: ["crouzeix-raviart"],
  oscillation: ["oversampled", "oscillatory"],
};

/** κ counts as low below this share of the medium's usual one. */
const LOW = 1 / 8;

/** What leaves an error inside the cells. Functions that solve the local problem exactly leave only the source's part. */
function insideSuspects({ model, options }: Job<Recipe>, bubbles: Fix[]): Suspect[] {
  const usual = usualKappa(model);
  const lacking = options.bubbles
    ? "One bubble in each cell answers only a uniform source."
    : "The basis solves the equation without its source, so it has no such bulge.";
  const coarseMesh: Suspect = {
    verdict: "coarse-local-mesh",
    title: "The local mesh is too coarse.",
    message: "The basis is solved for on cells that are larger than the medium's features, so it cannot bend at them.",
    fixes: [{ label: "Solve on the fine mesh", method: { localStep: 1 } }],
    isIn: (id) => options.localStep > 1 && takesLocalStep(options) && hasFineScale(model.cells[id]),
  };
  return [
    coarseMesh,
    {
      verdict: "source-in-low-kappa",
      title: "The source lies in low κ.",
      message: `What it puts in can hardly flow away, so the solution bulges inside the cells. ${lacking}`,
      fixes: bubbles,
      isIn: (id) => extremes(model.cells[id].operator.kappa)[0] < LOW * usual,
    },
    {
      verdict: "source-inside-cells",
      title: "The basis does not answer the source.",
      message: `A source, or a change in time, makes the solution bulge inside each cell. ${lacking}`,
      fixes: bubbles,
    },
  ];
}

export async function explainMsfem(job: Job<Recipe>, found: ErrorEstimate): Promise<Explanation> {
  if (found.error <= INACCURATE) return { causes: [] };
  const { model, loads, options, context } = job;
  const flows = velocityOf(model.whole) !== undefined;
  // Better edges cannot halve an error of which much lies inside the cells, so each fix mends the inside too.
  const addsBubbles = !options.bubbles && !isZero(loads.source);
  const inner = { ...(addsBubbles && { bubbles: true }), ...(flows && { operator: "full", stabilization: "none" }) };
  const fixOf = (label: string, method: Fix["method"]): Fix => ({
    label: addsBubbles ? `${label}, with bubbles` : label,
    method: { ...inner, ...method },
  });
  const order = (options.edges === "linear" ? options.order : 1) + 2;
  const higher = { label: `Use order ${order}, with bubbles`, method: highOrder(order) };
  const onEdges = (crossing: Crossing) => [
    ...TREATMENTS[crossing].map((edges) => fixOf(EDGE_FIXES[edges], { edges })),
    higher,
  ];
  const bubbles = addsBubbles ? [{ label: "Add bubbles", method: inner }] : [];
  const advected = isAdvected(model, options);
  const { outflow, swept } = flowSuspects(model, [
    ...(advected ? bubbles : [fixOf("Put the flow into the basis", {})]),
    higher,
  ]);
  const split = await splitAtEdges(model, found, context);
  const crossings = crossingSuspects(model, limitOf(options), onEdges);
  const causes = blame(
    model,
    found,
    { squares: split.inside, suspects: [outflow, swept, ...insideSuspects(job, bubbles)] },
    { squares: split.onEdges, suspects: [outflow, ...crossings, swept, coarseGrid([higher])] },
  );
  return { causes, fixes: [higher] };
}
