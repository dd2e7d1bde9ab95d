// The basis of a Crouzeix-Raviart method at one coarse cell or edge.

import { type Part, piecesOfCells, sidesOf } from "../../equations/stokes/fluid";
import { column, product } from "../../linalg/matrix";
import { type ConstructionStep, type ShownFunction, subscripted } from "../../multiscale/inspection";
import type { Inspect } from "../../multiscale/method";
import { Refusal } from "../../scene/refusal";
import { degreesOf, momentSpaces, solveByMoments, weightsInUse } from "./crouzeix-raviart";
import type { CrOptions } from "./options";
import { flowSite, flowTrace, shownFlow } from "./showing";
import { edgePoints, edgeWeights } from "./weights";

const localProblem = (cellWeights: boolean) =>
  String.raw`\begin{gathered}-\mu\Delta\Phi+\nabla\pi${cellWeights ? String.raw`\in\operatorname{span}\varphi` : "=0"},\quad\nabla\cdot\Phi\in\operatorname{span}\varpi\\\tfrac1{|F|}\textstyle\int_F\Phi_{E,i}\cdot\omega_{F,j}=\delta_{EF}\delta_{ij}\end{gathered}`;

const COMPASS = ["right", "top right", "top", "top left", "left", "bottom left", "bottom", "bottom right"];

/** Obstacles that split a cell or an edge give several functions the same name. */
const toldApart = (functions: ShownFunction[]) =>
  functions.map((own) => {
    const alike = functions.filter(({ label }) => label === own.label);
    return alike.length > 1 ? { ...own, label: `${own.label}, part ${alike.indexOf(own) + 1}` } : own;
  });

export const inspectMoments: Inspect<CrOptions> = async (model, loads, id, options, context, site) => {
  const { driving, fluid, edge, cells } = flowSite(model, loads, site, id);
  const degrees = degreesOf(options);
  const [weights, used] = [edgeWeights(degrees), await context.cached(weightsInUse, fluid, degrees)];
  const ids = piecesOfCells(fluid, cells);
  const spaces = await momentSpaces(fluid, ids, degrees, used, context);
  /** A piece's functions from the edges, with the way that each edge faces. */
  const onEdges = ids.map((piece) =>
    fluid.pieces[piece].interfaces.flatMap((face) => {
      const [{ patch }, own] = [fluid.pieces[piece], fluid.interfaces[face]];
      const [, outward] = edgePoints(patch, { sides: sidesOf(own, piece) }).chord;
      return used[face].map((weight) => ({ face, weight, outward, sign: own.pieces[0] === piece ? 1 : -1 }));
    }),
  );
  const shown = (label: string, parts: [Part, Float64Array][]) => shownFlow(fluid, cells, label, parts);
  const one = (n: number, k: number): [Part, Float64Array] => [fluid.pieces[ids[n]], column(spaces[n].functions, k)];
  const basis = {
    id: "basis",
    title: "Edge functions",
    equation: localProblem(degrees.cell >= 0),
    note: "Each has one unit moment and no other. It is free along the edges, so it jumps there, and it vanishes on obstacles.",
  };

  if (edge) {
    const partsOf = (face: number, weight: number) =>
      onEdges.flatMap((list, n) =>
        list.flatMap((own, k) => (own.face === face && own.weight === weight ? [one(n, k)] : [])),
      );
    const functions = edge.interfaces.flatMap((face, part) => {
      const suffix = edge.interfaces.length > 1 ? `, part ${part + 1}` : "";
      return used[face].map((weight) => shown(weights[weight].label + suffix, partsOf(face, weight)));
    });
    if (!functions.length) throw new Refusal("Obstacles block this edge, so it has no basis functions.");
    const sections = flowTrace(fluid, (await solveByMoments(driving, options, context)).flow, edge, degrees);
    return { construction: [{ ...basis, functions }], support: cells, sections };
  }

  const facing = ([x, y]: number[]) => COMPASS[(Math.round((4 * Math.atan2(y, x)) / Math.PI) + 8) % 8];
  const through = (d: number) =>
    ids.map((piece, n): [Part, Float64Array] => {
      const moments = new Float64Array(spaces[n].functions.columns);
      for (const [k, { weight, outward, sign }] of onEdges[n].entries()) if (!weight) moments[k] = sign * outward[d];
      return [fluid.pieces[piece], product(spaces[n].functions, moments)];
    });
  const inner = spaces.flatMap(({ functions, pressures }, n) =>
    Array.from({ length: functions.columns - pressures - onEdges[n].length }, (_, k) =>
      shown(subscripted("Ψ")(k), [one(n, onEdges[n].length + k)]),
    ),
  );
  const steps: ConstructionStep[] = [
    {
      id: "through",
      title: "Flow through the cell",
      equation: String.raw`\Phi_{\text{in},n}+\Phi_{\text{out},n}`,
      note: "The functions for a unit flux in by one side and out by the other. Where there are obstacles, too few weights let the flow avoid them by way of the corners.",
      functions: [shown("along x", through(0)), shown("along y", through(1))],
    },
    {
      ...basis,
      functions: onEdges.flatMap((list, n) =>
        list.map(({ weight, outward }, k) => shown(`${facing(outward)}: ${weights[weight].label}`, [one(n, k)])),
      ),
    },
    {
      id: "bubbles",
      title: "Cell functions",
      equation: String.raw`\tfrac1{|T|}\textstyle\int_T\Psi_k\cdot\varphi_l=\delta_{kl},\quad\int_F\Psi_k\cdot\omega_{F,j}=0`,
      note: "A polynomial force drives them. They have no moments on the edges, so each belongs to its cell alone.",
      functions: inner,
    },
  ];
  const filled = steps.filter(({ id, functions }) => id === "basis" || functions.length);
  const construction = filled.map((step) => ({ ...step, functions: toldApart(step.functions) }));
  return { construction, support: cells, sections: [] };
};
