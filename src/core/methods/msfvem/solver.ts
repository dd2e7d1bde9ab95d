// The multiscale finite volume element method (Chu 2010, chapter 3), in which a coarse pressure drives the fine upwind
// scheme: its solve, and its construction steps for the inspector.

import { transportOf } from "../../equations/transport/data";
import { maxNorm, rowRange, sliceColumns, sum } from "../../linalg/matrix";
import { patchAround } from "../../mesh/patches";
import { type ConstructionStep, functionsOf, subscripted } from "../../multiscale/inspection";
import type { Inspect, Solver } from "../../multiscale/method";
import { copiedToCells } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { percent, short } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { stepExplicitly } from "../../solvers/transport/explicit";
import { netOutflows } from "../../solvers/transport/volumes";
import { boxSolutions, flowAxes, SPANS, spanAt, type VolumeBasis } from "./basis";
import { explainPressure } from "./causes";
import type { MsfvemOptions } from "./options";
import { type Prepared, prepare } from "./prepare";

const nodesOf = ({ cells }: Model, ids: number[]) => ids.flatMap((id) => [...cells[id].nodes]);

async function auxiliaryStep(model: Model, id: number, options: MsfvemOptions, prepared: Prepared, context: Context) {
  const { margin, span } = options;
  const patch = patchAround(model.partition, [id], margin === "all" ? Infinity : margin);
  const nodes = nodesOf(model, patch);
  const [box] = await boxSolutions(model, [id], margin, [nodes], context);
  const [{ axis, mirrored }, names] = [flowAxes(model), SPANS[span].slice(0, prepared.basis[id].vertices.length - 1)];
  const values = spanAt(model, names, box, nodes, prepared.flow);
  const [x, z] = ["xy"[axis], mirrored ? `(1 − ${"yx"[axis]})` : "yx"[axis]];
  const data: Record<string, string> = { X: x, Z: z, W: x + z };
  const generic = names.filter((name) => name in data).map((name) => `${name} = ${data[name]}`);
  return {
    id: "auxiliary",
    title: "Auxiliary functions",
    equation: String.raw`\nabla\cdot(\kappa\nabla\psi)=0\ \text{in}\ ${margin === "all" ? String.raw`\Omega` : "K'"}`,
    note: `${generic.length ? `On the outline of ${margin === "all" ? "the whole domain" : "a box around the cell"}, scaled to a unit square, ${generic.join(", ")}. ` : ""}${
      prepared.flow
        ? "Q is the fine pressure of one phase, with the true inlet, outlet and walls."
        : "These data know nothing of the inlet and the outlet."
    }`,
    functions: functionsOf(patch, sliceColumns(values, 1, values.columns), (k) => names[k]),
  };
}

/** An imbalance below this share of the rate is only rounding. */
const ROUNDING = 1e-8;

const EDGE_DATA = {
  linear: "The data g are the coarse hats.",
  oscillatory: "The data g solve the same equation along each edge.",
};

export const inspect: Inspect<MsfvemOptions> = async (model, _loads, id, options, context) => {
  const prepared = await prepare(model, options, context);
  const { basis, dual, volumes, largest, openings } = prepared;
  const { vertices, values, fellBack } = basis[id];
  const basics = { id: "basis", title: "Basis functions" };
  const note = "Holes keep the flow from passing through this cell.";
  const site = { support: [id], sections: [] };
  if (!vertices.length) return { ...site, construction: [{ ...basics, equation: "v=0", note, functions: [] }] };
  const edges = fellBack ? "linear" : options.edges;
  const [all, around] = [[...model.cells.keys()], patchAround(model.partition, [id], 1)];
  const owners = nodesOf(model, around).map((node) => dual.owners[node]);
  const { pressure, fluxes } = await prepared.solve();
  const rate = fluxes.rate ?? 1;
  const excess = netOutflows(volumes, prepared.raw(pressure)).map((flux, node) => (openings[node] ? 0 : flux / rate));
  // Half of all that crosses a volume's outline is what passes through it.
  const passing = new Float64Array(excess.length);
  const area = sum(volumes.sizes);
  const pass = (nodes: Int32Array, through: Float64Array) => {
    for (const [face, node] of nodes.entries()) passing[node] += Math.abs(through[face]) / 2 / area;
  };
  pass(volumes.from, fluxes.faces);
  pass(volumes.to, fluxes.faces);
  pass(volumes.boundary, fluxes.boundary);
  const everywhere = (label: string, field: Float64Array) => [{ label, field: { cells: all, values: field } }];

  const construction: ConstructionStep[] = [
    ...(options.edges === "oversampled" ? [await auxiliaryStep(model, id, options, prepared, context)] : []),
    {
      ...basics,
      equation:
        edges === "oversampled"
          ? String.raw`\varphi_i=\sum_j c_{ij}\psi_j,\quad\varphi_i(x_j)=\delta_{ij}`
          : String.raw`\begin{gathered}\nabla\cdot(\kappa\nabla\varphi_i)=0\ \text{in}\ K\\\varphi_i=g_i\ \text{on}\ \partial K\end{gathered}`,
      note: `${edges === "oversampled" ? "They combine these functions and the constant, and may jump across coarse edges." : EDGE_DATA[edges]} Here max |φ| is ${short(maxNorm(values.data), 3)}, and over all cells ${short(largest, 3)}. They are not updated as water comes in.`,
      functions: functionsOf([id], values, subscripted("φ")),
    },
    {
      id: "volumes",
      title: "Control volumes",
      equation: String.raw`\oint_{\partial V_i}\lambda\kappa\nabla p\cdot n=0`,
      note: "Each coarse node has one equation: no net flux leaves the fine nodes that are nearest to it. The matrix is not symmetric.",
      functions: vertices.map((vertex, k) => ({
        label: subscripted("V")(k),
        field: { cells: around, values: Float64Array.from(owners, (owner) => Number(owner === vertex)) },
      })),
    },
    {
      id: "pressure",
      title: "Pressure",
      equation: String.raw`p=\sum_i p_i\varphi_i`,
      note: `This is for one phase, with λ = 1. The total rate is ${short(rate)}.`,
      functions: everywhere("p", pressure),
    },
    {
      id: "imbalance",
      title: "Imbalance",
      logarithmic: maxNorm(excess) >= ROUNDING,
      equation: String.raw`r_a=\sum_b T_{ab}\,(p_a-p_b)`,
      note: `Darcy's law on this pressure balances the coarse volumes. Around a fine node it gains or loses ${maxNorm(excess) < ROUNDING ? "nothing as long as λ = 1" : `up to ${percent(maxNorm(excess))} of the total rate, and water would pile up there`}.`,
      functions: everywhere("r / rate", copiedToCells(model, excess)),
    },
    {
      id: "fluxes",
      title: "Conservative fluxes",
      logarithmic: true,
      equation: String.raw`\begin{gathered}\nabla\cdot(\lambda\kappa\nabla\tilde p)=0\ \text{in}\ V_i\\\lambda\kappa\,\partial_n\tilde p=\lambda\kappa\,\partial_n p\ \text{on}\ \partial V_i\end{gathered}`,
      note: "A fine problem inside each volume keeps the fluxes on its outline, and balances every node. This is the share of the flow that passes each.",
      functions: everywhere("q / rate", copiedToCells(model, passing)),
    },
  ];
  return { ...site, construction };
};

const NOTABLE_BACKFLOW = 0.01;

/** The largest |φ| at each node of each cell. */
function heightsOf({ cells, partition }: Model, basis: VolumeBasis[]): Float64Array {
  const field = new Float64Array(partition.fieldSize);
  for (const [id, { values }] of basis.entries())
    for (let i = 0; values.columns && i < values.rows; i++)
      field[cells[id].offset + i] = maxNorm(rowRange(values, i, i + 1).data);
  return field;
}

export const msfvemSolver: Solver<MsfvemOptions> = {
  async solve(model, _loads, options, context) {
    const transport = transportOf(model);
    const { volumes, basis, largest, dofs, warnings, solve } = await prepare(model, options, context);
    let backflow = 0;
    const pressure = async (mobility?: Float64Array) => {
      const { fluxes } = await solve(mobility);
      backflow = Math.max(backflow, -sum(fluxes.produced?.filter((flux) => flux < 0) ?? []) / sum(volumes.sizes));
      return fluxes;
    };
    const state = await stepExplicitly({ volumes, pressure, limiter: options.limiter }, transport, context);
    if (backflow > NOTABLE_BACKFLOW)
      warnings.push({
        code: "backflow",
        message: `The coarse pressure draws up to ${percent(backflow)} of the flow in through a part of the outlet, and that carries the inflow value. The curve at the outlet is then too high, so compare with another basis.`,
      });
    const extras = () => [{ id: "height", label: "Largest |φ|", values: heightsOf(model, basis), unsigned: true }];
    return {
      ...state,
      dofs,
      warnings,
      numbers: { basis: { largest } },
      extras,
      explain: (found) => explainPressure(model, options, found),
    };
  },

  inspect,
};
