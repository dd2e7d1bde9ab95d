// Periodic homogenization (Efendiev 1999, ch. 3; with holes, Brown and Taralova 2015, section 2).

import { nodeAreas } from "../../fem/nodal";
import { asColumn, extremes, pickRows, sum, transposedProduct } from "../../linalg/matrix";
import { cellProblemTask } from "../../multiscale/effective/cell-problem";
import { solveEffective } from "../../multiscale/effective/coarse";
import { refuseDirichletHoles } from "../../multiscale/effective/limits";
import { eigenvalueRange, scaledTensor } from "../../multiscale/effective/tensor";
import { type ConstructionStep, functionsOf, subscripted, type Tensor } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { raised } from "../../physics/boundary/level";
import { settled } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { productOf } from "../../scene/axes";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { explainHomogenization } from "./causes";
import { bendsAlready, corrected, correctorsOnMesh } from "./correctors";
import type { HomogenizationOptions } from "./options";
import { checkedSizes, countsFor, periodWarnings, porosityOf, sizeText } from "./period";
import { Probe } from "./probe";
import { slowSample } from "./reiterated";

/** A tensor below this share of the least κ is rounding. */
const NOTHING = 1e-9;

function oneScale(model: Model, period: Point, options: HomogenizationOptions) {
  const probe = new Probe(model);
  const sample = probe.sample({ origin: model.grid.origin, size: period, counts: countsFor(model, period, options) });
  return { sample, porosity: porosityOf(sample, period), warnings: periodWarnings(model, probe, period) };
}

async function homogenize(model: Model, options: HomogenizationOptions, context: Context) {
  const { cellSize } = model.partition.coarse;
  const period = checkedSizes(model, options, "period", cellSize);
  const path = ["method", "period"];
  if (new Probe(model).copies && period.some((side, d) => side > 1.000001 * model.grid.size[d]))
    throw new Refusal("this medium ends with the domain, so its period must fit inside.", path);
  const { sample, porosity, warnings } = options.reiterated
    ? await slowSample(model, period, options, context)
    : oneScale(model, period, options);
  const [{ integral, fluctuations }] = await context.map(cellProblemTask, [{ sample, conditions: "periodic" }]);
  // The mean is over the whole period, holes included.
  const tensor = scaledTensor(integral as Tensor, 1 / productOf(period));
  if (!(eigenvalueRange(tensor)[1] > NOTHING * extremes(model.whole.kappa)[0]))
    throw new Refusal(
      `holes leave no way through the lower left period of ${sizeText(period)}, so it conducts nothing.`,
      path,
    );
  const areas = nodeAreas(sample.mesh);
  const means = transposedProduct(fluctuations, areas).map((moment) => moment / sum(areas));
  const values = { ...fluctuations, data: fluctuations.data.map((w, k) => w - means[k % means.length]) };
  return { tensor, porosity, warnings, correctors: { mesh: sample.mesh, period, values } };
}

async function solveSmooth(model: Model, loads: Loads, options: HomogenizationOptions, context: Context) {
  refuseDirichletHoles(model);
  // Whether the correctors are added changes no stage, so all are asked for without them.
  const medium = await context.cached(homogenize, model, { ...options, correctors: false }, context);
  const tensors = model.cells.map(() => medium.tensor);
  return {
    ...medium,
    tensors,
    smooth: await solveEffective(model, loads, tensors, context),
    onMesh: () => context.cached(correctorsOnMesh, model, medium.correctors),
  };
}

function correctorWarnings(model: Model): Warning[] {
  const cells = model.cells.filter((cell) => bendsAlready(model, cell)).map(({ place }) => place);
  const message = `The correctors are left out in ${counted(cells.length, "jagged coarse cell")} with holes, where the hats already bend round them. Use a coarse grid that the fine mesh follows.`;
  return cells.length ? [{ code: "correctors-left-out", message, cells }] : [];
}

/** The cells of a box as large as the period, which holds the given one. */
function cellsOfPeriod({ cells, grid, partition }: Model, id: number, period: Point): number[] {
  const spans = period.map((side, d) => Math.ceil(side / partition.coarse.cellSize[d] - 1e-9));
  const first = cells[id].square.map((i, d) => Math.min(i, grid.coarse[d] - spans[d]));
  return [...cells.keys()].filter((k) => cells[k].square.every((i, d) => i >= first[d] && i < first[d] + spans[d]));
}

export const homogenizationSolver: Solver<HomogenizationOptions> = {
  async solve(model, loads, options, context) {
    const { smooth, tensor, tensors, porosity, warnings, onMesh } = await solveSmooth(model, loads, options, context);
    const correctors = options.correctors && (await onMesh());
    return {
      field: correctors
        ? context.online(() => settled(model, corrected(model, smooth.field, correctors)))
        : smooth.field,
      dofs: smooth.dofs,
      effective: smooth.effective,
      explain: (found) => explainHomogenization({ model, loads, options, context }, warnings, found),
      marks: () => [{ kind: "tensors", tensors }],
      numbers: { basis: { tensor, porosity } },
      warnings: [...warnings, ...smooth.warnings, ...(correctors ? correctorWarnings(model) : [])],
    };
  },

  async inspect(model, loads, id, options, context) {
    const { smooth, tensor, porosity, correctors, onMesh } = await solveSmooth(model, loads, options, context);
    const everywhere = await onMesh();
    const support = cellsOfPeriod(model, id, correctors.period);
    const rows = support.flatMap((k) => Array.from(model.cells[k].nodes, (_, i) => model.cells[k].offset + i));
    const whole = (values: Float64Array, label: string) =>
      functionsOf([...model.cells.keys()], asColumn(raised(model, loads.level, values)), () => label);
    const kappa = options.reiterated ? String.raw`\bar\kappa` : String.raw`\kappa`;
    const construction: ConstructionStep[] = [
      {
        id: "basis",
        title: "Correctors",
        equation: String.raw`\begin{gathered}\nabla\cdot${kappa}(e_k+\nabla\chi_k)=0,\quad\chi_k\text{ periodic}\\a^*e_k=\langle${kappa}(e_k+\nabla\chi_k)\rangle_Y\end{gathered}`,
        note: options.reiterated
          ? "The correctors of the outer period, whose medium is the tensors of the inner one."
          : `How one period, ${sizeText(correctors.period)}, bends a uniform flow along each axis. They have zero mean.`,
        functions: functionsOf(support, pickRows(everywhere, rows), subscripted("εχ")),
      },
      {
        id: "homogenized",
        title: "Homogenized solution",
        equation: String.raw`-\nabla\cdot(a^*\nabla u_0)=${porosity < 1 ? String.raw`\theta ` : ""}f`,
        note: "The limit as the period shrinks, on the coarse grid. Its values are close to u's, but its gradient is not.",
        functions: whole(smooth.field, "u₀"),
      },
      {
        id: "corrected",
        title: "With the correctors",
        equation: String.raw`u_1=u_0+\varepsilon\chi_k(x/\varepsilon)\,\partial_k u_0`,
        note: "The oscillations return, but the boundary data are missed by about a period times the gradient.",
        functions: whole(corrected(model, smooth.field, everywhere), "u₁"),
      },
    ];
    return { construction, support, sections: [{ kind: "tensors", tensors: [{ label: "Homogenized", tensor }] }] };
  },
};
