// From snapshots to basis functions, for GMsFEM in Stokes flow.

import { type Part, piecesOfCells } from "../../equations/stokes/fluid";
import { repeated } from "../../fem/components";
import { pickRows, scaledRows } from "../../linalg/matrix";
import { type ConstructionStep, type Section, subscripted } from "../../multiscale/inspection";
import type { Inspect } from "../../multiscale/method";
import { firstColumns, plainSpectrum } from "../../multiscale/spectral/step";
import {
  chiOn,
  flowExtensionTask,
  neighbourhoodOf,
  tracesOf,
  vertexPairs,
  weightedSite,
} from "../../multiscale/stokes/conforming";
import { type FlowModes, flowModes } from "../../multiscale/stokes/modes";
import { Refusal } from "../../scene/refusal";
import { modesOnPieces, solveDg } from "./dg";
import { solveConforming } from "./online";
import type { FlowGmsfemOptions } from "./options";
import { flowSite, flowTrace, shownFlow, shownFlows } from "./showing";

const SHOWN = 8;

const SNAPSHOT_NOTES = {
  harmonic:
    "Some of the flows with a unit velocity at one node of the outline. What enters is spread as a constant divergence.",
  oversampled:
    "Some of the flows with a unit velocity at one node of a wider outline, seen here after their restriction.",
  randomized: "Flows for constant and random velocities on a wider outline, seen here after their restriction.",
};

const snapshotStep = ({ snapshots }: FlowGmsfemOptions) => ({
  id: "snapshots",
  title: "Snapshots",
  equation: String.raw`-\Delta\psi+\nabla\pi=0,\quad\nabla\cdot\psi=c`,
  note: SNAPSHOT_NOTES[snapshots],
});

function spectrumOf({ values, vectors }: FlowModes): Section {
  const clamped = values.map((value) => Math.max(0, value));
  return { kind: "spectrum", ...plainSpectrum(clamped, vectors.columns) };
}

export const inspectNeighbourhood: Inspect<FlowGmsfemOptions> = async (model, loads, id, options, context, site) => {
  const { driving, fluid, edge } = flowSite(model, loads, site, id);
  const enriched =
    edge || options.enrich === "none" ? undefined : await solveConforming(model, driving, options, context);
  const online = enriched?.online.filter((error) => error.id === id) ?? [];
  const [vertices] = edge ? vertexPairs(fluid, piecesOfCells(fluid, edge.cells), edge.interfaces) : [[id]];
  const around = vertices && neighbourhoodOf(fluid, vertices);
  if (!around) throw new Refusal("Obstacles block this edge, so it has no basis functions.");
  const { cells, pieces, part, rows } = around;
  const [modes] = await flowModes(fluid, [{ ...weightedSite(fluid, around), shown: SHOWN }], options, context);
  const traces = tracesOf(fluid, around, modes);
  const count = traces[0].columns;
  if (!count) throw new Refusal(`The velocity is given all round this ${site}, so it has no basis functions.`);
  const inputs = pieces.map((piece, k) => ({ patch: fluid.pieces[piece].patch, traces: traces[k] }));
  const basis = (await context.map(flowExtensionTask, inputs)).map(({ functions }) => firstColumns(functions, count));
  const each = <T>(values: T[], ids = pieces) => ids.map((piece, k): [Part, T] => [fluid.pieces[piece], values[k]]);
  const products = pieces.map((piece, k) => {
    const chi = chiOn(fluid, piece, vertices);
    return scaledRows(pickRows(modes.vectors, rows[k].subarray(0, 2 * chi.length)), repeated(chi, 2));
  });
  const steps: ConstructionStep[] = [
    { ...snapshotStep(options), functions: shownFlows(fluid, cells, [[part, modes.snapshots]], "ψ") },
    {
      id: "modes",
      title: "Modes",
      equation: String.raw`\textstyle\int\nabla\Phi:\nabla v=\lambda\int|\nabla\chi|^2\,\Phi\cdot v`,
      note: "The slowest among the snapshots. Without an obstacle or a wall, the two uniform flows have λ = 0.",
      functions: shownFlows(fluid, cells, [[part, modes.vectors]], "Φ"),
    },
    {
      id: "products",
      title: "Cut off",
      equation: String.raw`\chi\Phi`,
      note: "χ is the quadratic function of this node or edge. The product is not free of divergence, so only its values on the coarse edges are kept.",
      functions: shownFlows(fluid, cells, each(products), "χΦ"),
    },
    {
      id: "basis",
      title: "Basis functions",
      equation: String.raw`-\mu\Delta\phi+\nabla\pi=0,\quad\nabla\cdot\phi=c_K,\quad\phi|_{\partial K}=\chi\Phi_d\,e_d`,
      note: "Each component of a product is extended into every cell as a Stokes flow, after what repeats earlier ones is taken out.",
      functions: shownFlows(fluid, cells, each(basis), "φ"),
    },
    {
      id: "online",
      title: "Online functions",
      equation: String.raw`a(\phi,v)-(\pi,\nabla\cdot v)=r(v),\quad\nabla\cdot\phi=0`,
      note: "The local flows for the residual, in the order in which they were added.",
      functions: online.map(({ parts, pieces }, k) =>
        shownFlow(fluid, cells, subscripted("φ")(count + k), each(parts, pieces)),
      ),
    },
  ];
  const construction = steps.filter(({ functions }) => functions.length);
  return { construction, support: cells, sections: [spectrumOf(modes)] };
};

export const inspectDg: Inspect<FlowGmsfemOptions> = async (model, loads, id, options, context, site) => {
  const { driving, fluid, edge, cells } = flowSite(model, loads, site, id);
  const pieces = piecesOfCells(fluid, cells).sort(
    (a, b) => fluid.pieces[b].triangles.length - fluid.pieces[a].triangles.length,
  );
  const modes = await modesOnPieces(fluid, pieces, options, context, SHOWN);
  const shown = (name: "snapshots" | "vectors", symbol: string) =>
    pieces.flatMap((piece, n) =>
      shownFlows(
        fluid,
        cells,
        [[fluid.pieces[piece], modes[n][name]]],
        symbol,
        pieces.length > 1 ? `, part ${n + 1}` : "",
      ),
    );
  const basis: ConstructionStep = {
    id: "basis",
    title: "Basis functions",
    equation: String.raw`\textstyle\int_K\nabla\Phi:\nabla v=\frac\lambda H\int_{\partial K}\Phi\cdot v`,
    note: `The slowest Steklov modes${options.snapshots !== "harmonic" && options.eigenproblem === "wider" ? " of the wider domain, restricted" : ""}. There are more than were asked for if fewer could not pass fluid through every edge.`,
    functions: shown("vectors", "Φ"),
  };
  if (!edge) {
    const construction = [{ ...snapshotStep(options), functions: shown("snapshots", "ψ") }, basis];
    return { construction, support: cells, sections: [spectrumOf(modes[0])] };
  }
  const { flow } = await solveDg(driving, options, context);
  const imposed = { normal: 0, tangential: -1, cell: -1, pressure: 0 };
  return { construction: [basis], support: cells, sections: flowTrace(fluid, flow, edge, imposed) };
};
