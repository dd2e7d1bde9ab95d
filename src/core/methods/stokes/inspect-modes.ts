// From snapshots to basis functions, for GMsFEM in Stokes flow.

import type { PosedFlow } from "../../equations/stokes/driving";
import { type Fluid, type Part, piecesOfCells } from "../../equations/stokes/fluid";
import { pickRows } from "../../linalg/matrix";
import { type Inspection, type Stage, subscripted } from "../../multiscale/inspection";
import type { Site } from "../../multiscale/method";
import {
  chiOn,
  extended,
  modesAround,
  neighbourhoodOf,
  tracesOf,
  vertexPairs,
} from "../../multiscale/stokes/conforming";
import type { FlowModes } from "../../multiscale/stokes/modes";
import type { Model } from "../../physics/model";
import { Refusal } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { modesOnPieces, solveBroken } from "./dg";
import type { FlowError } from "./online";
import type { FlowGmsfemOptions } from "./options";
import { edgeWithInterfaces, flowsOf, flowTrace, localFlow } from "./showing";

const SHOWN = 8;

const SNAPSHOT_NOTES = {
  harmonic:
    "Some of the flows with a unit velocity at one node of the outline. What enters is spread as a constant divergence.",
  oversampled:
    "Some of the flows with a unit velocity at one node of a wider outline, seen here after their restriction.",
  randomized: "Flows for constant and random velocities on a wider outline, seen here after their restriction.",
};

const snapshotStage = ({ snapshots }: FlowGmsfemOptions, functions: Stage["functions"]): Stage => ({
  id: "snapshots",
  title: "Snapshots",
  equation: String.raw`-\Delta\psi+\nabla\pi=0,\quad\nabla\cdot\psi=c`,
  note: SNAPSHOT_NOTES[snapshots],
  functions,
});

const spectrumOf = ({ values, vectors }: FlowModes) => ({
  values: Array.from(values, (value) => Math.max(0, value)),
  kept: vectors.columns,
  threshold: 0,
});

export async function inspectNeighbourhood(
  model: Model,
  fluid: Fluid,
  site: Site,
  id: number,
  online: FlowError[],
  options: FlowGmsfemOptions,
  context: Context,
): Promise<Inspection> {
  const along = site === "edge" ? edgeWithInterfaces(model, fluid, id) : undefined;
  const [vertices] = along ? vertexPairs(model, fluid, piecesOfCells(fluid, along.edge.cells), along.joints) : [[id]];
  const around = vertices && neighbourhoodOf(model, fluid, vertices);
  if (!around) throw new Refusal("Obstacles block this edge, so it has no basis functions.");
  const { cells, pieces, part, rows } = around;
  const [modes] = await modesAround(model, fluid, [around], options, context, SHOWN);
  const traces = tracesOf(model, fluid, around, modes);
  const spaces = await extended(fluid, pieces, traces, context);
  const each = <T>(values: T[], ids = pieces) => ids.map((piece, k): [Part, T] => [fluid.pieces[piece], values[k]]);
  const products = pieces.map((piece, k) => {
    const chi = chiOn(model, fluid, piece, vertices);
    const own = pickRows(modes.vectors, rows[k].subarray(0, 2 * chi.length));
    return { ...own, data: own.data.map((value, n) => value * chi[Math.floor(n / own.columns) >> 1]) };
  });
  const stages: Stage[] = [
    snapshotStage(options, flowsOf(model, fluid, cells, [[part, modes.snapshots]], subscripted("ψ"))),
    {
      id: "modes",
      title: "Modes",
      equation: String.raw`\textstyle\int\nabla\Phi:\nabla v=\lambda\int|\nabla\chi|^2\,\Phi\cdot v`,
      note: "The slowest among the snapshots. Without an obstacle or a wall, the two uniform flows have λ = 0.",
      functions: flowsOf(model, fluid, cells, [[part, modes.vectors]], subscripted("Φ")),
    },
    {
      id: "products",
      title: "Cut off",
      equation: String.raw`\chi\Phi`,
      note: "χ is the quadratic function of this node or edge. The product is not free of divergence, so only its values on the coarse edges are kept.",
      functions: flowsOf(model, fluid, cells, each(products), subscripted("χΦ")),
    },
    {
      id: "basis",
      title: "Basis functions",
      equation: String.raw`-\mu\Delta\phi+\nabla\pi=0,\quad\nabla\cdot\phi=c_K,\quad\phi|_{\partial K}=\chi\Phi_d\,e_d`,
      note: "Each component of a product is extended into every cell as a Stokes flow, after what repeats earlier ones is taken out.",
      functions: flowsOf(
        model,
        fluid,
        cells,
        each(spaces.map(({ functions }) => functions)),
        subscripted("φ"),
        traces[0].columns,
      ),
    },
    {
      id: "online",
      title: "Online functions",
      equation: String.raw`a(\phi,v)-(\pi,\nabla\cdot v)=r(v),\quad\nabla\cdot\phi=0`,
      note: "The local flows for the residual, in the order in which they were added.",
      functions: online.map((error, k) => ({
        label: subscripted("φ")(traces[0].columns + k),
        field: localFlow(model, fluid, cells, each(error.parts, error.pieces)),
      })),
    },
  ];
  if (!traces[0].columns)
    throw new Refusal(`The velocity is given all round this ${site}, so it has no basis functions.`);
  return { stages: stages.filter(({ functions }) => functions.length), spectrum: spectrumOf(modes), support: cells };
}

export async function inspectBroken(
  model: Model,
  flow: PosedFlow,
  site: Site,
  id: number,
  options: FlowGmsfemOptions,
  context: Context,
): Promise<Inspection> {
  const { fluid } = flow;
  const along = site === "edge" ? edgeWithInterfaces(model, fluid, id) : undefined;
  const cells = along?.edge.cells ?? [id];
  const pieces = piecesOfCells(fluid, cells).sort(
    (a, b) => fluid.pieces[b].triangles.length - fluid.pieces[a].triangles.length,
  );
  const modes = await modesOnPieces(model, fluid, pieces, options, context, SHOWN);
  const shown = (name: "snapshots" | "vectors", symbol: string) =>
    pieces.flatMap((piece, n) =>
      flowsOf(
        model,
        fluid,
        cells,
        [[fluid.pieces[piece], modes[n][name]]],
        (k) => `${subscripted(symbol)(k)}${pieces.length > 1 ? `, part ${n + 1}` : ""}`,
      ),
    );
  const basis: Stage = {
    id: "basis",
    title: "Basis functions",
    equation: String.raw`\textstyle\int_K\nabla\Phi:\nabla v=\frac\lambda H\int_{\partial K}\Phi\cdot v`,
    note: `The slowest Steklov modes${options.snapshots !== "harmonic" && options.eigenproblem === "wider" ? " of the wider domain, restricted" : ""}. There are more than were asked for if fewer could not pass fluid through every edge.`,
    functions: shown("vectors", "Φ"),
  };
  if (!along)
    return {
      stages: [snapshotStage(options, shown("snapshots", "ψ")), basis],
      spectrum: spectrumOf(modes[0]),
      support: cells,
    };
  const { flow: values } = await solveBroken(model, flow, options, context);
  const imposed = { normal: 0, tangential: -1, cell: -1, pressure: 0 };
  return {
    stages: [basis],
    flowTrace: flowTrace(model, fluid, values, along.edge, along.joints, imposed),
    support: cells,
  };
}
