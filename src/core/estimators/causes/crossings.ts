// What the medium does along the coarse edges, where a multiscale basis must guess the solution.

import { nodesOnBoundary } from "../../fem/nodal";
import { extremes } from "../../linalg/matrix";
import { type CoarseEdge, edgeNodes, edgesOf, shareAlong } from "../../mesh/edges";
import { sideNodes } from "../../mesh/mesh";
import type { CoarseCell } from "../../mesh/partition";
import type { Fix } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { isDomainSide } from "../../scene/boundary-names";
import type { Suspect } from "./blame";
import { usualKappa } from "./cells";

export type Crossing = "channel" | "hole" | "barrier" | "oscillation";

/** A channel or a barrier changes κ by this factor along an edge. */
const CONTRAST = 8;
/** κ oscillates along an edge if it rises and falls by this factor, and never by `CONTRAST` from one fine cell to the next. */
const SWING = 1.2;
/** The medium as a whole oscillates if it does so along this share of the edges. */
const WIDESPREAD = 1 / 3;

/** A coarse edge, or in three dimensions all the faces of a coarse cell. */
interface Border {
  /** Its fine nodes, without those of a side whose values are given, since nothing has to be guessed there. */
  nodes: number[];
  /** The fine cells along it, in order. Where its two sides differ, the better conductor shapes the solution. */
  along: number[];
}

function alongEdge({ mesh, whole }: Model, edge: CoarseEdge): Border {
  const stops = edge.facets.map(({ nodes, cells }) => ({
    at: shareAlong(edge, mesh, nodes[0]) + shareAlong(edge, mesh, nodes[1]),
    cell: cells.reduce((best, cell) => (whole.kappa[cell] > whole.kappa[best] ? cell : best)),
  }));
  const nodes = edgeNodes(edge);
  return {
    nodes: edge.outer && nodes.every((node) => whole.fixed[node]) ? [] : nodes,
    along: stops.sort((a, b) => a.at - b.at).map(({ cell }) => cell),
  };
}

function roundCell({ nodes, cells, sharers, shape: { mesh } }: CoarseCell): Border {
  const { starts, unknowns } = mesh.cells;
  return {
    nodes: [...nodes].filter((_, i) => sharers[i] > 1),
    along: [...cells].filter((_, c) => unknowns.subarray(starts[c], starts[c + 1]).some((i) => sharers[i] > 1)),
  };
}

function oscillates(profile: Float64Array): boolean {
  const ratios = profile.subarray(1).map((value, k) => value / profile[k]);
  if (ratios.some((ratio) => ratio >= CONTRAST || ratio <= 1 / CONTRAST)) return false;
  const [rise, fall] = [Math.max, Math.min].map((pick) => ratios.reduce((total, ratio) => total * pick(ratio, 1), 1));
  return rise >= SWING && fall <= 1 / SWING;
}

/** 1 at the nodes that lie on a fracture. */
function fractureNodes({ mesh, whole: { lines } }: Model): Uint8Array {
  const flags = new Uint8Array(mesh.cells.size);
  for (const [side, values] of lines?.conductance.entries() ?? [])
    for (const [cell, value] of values.entries())
      if (value > 0) for (const node of sideNodes(mesh, cell, side)) flags[node] = 1;
  return flags;
}

const isFlat = ({ mesh }: Model) => mesh.dimension === 2;

/** What crosses each border. */
export function crossingsOf(model: Model): (Crossing | undefined)[] {
  const { mesh, whole, partition } = model;
  const borders = isFlat(model)
    ? edgesOf(model).edges.map((edge) => alongEdge(model, edge))
    : partition.coarseCells.map(roundCell);
  const [onHole, onFracture] = [
    nodesOnBoundary(mesh, (boundary) => !isDomainSide(mesh, boundary)),
    fractureNodes(model),
  ];
  const profiles = borders.map(({ along }) => Float64Array.from(along, (cell) => whole.kappa[cell]));
  const waving = profiles.map(oscillates);
  const widespread = waving.filter(Boolean).length >= WIDESPREAD * borders.length;
  const usual = usualKappa(model);
  return borders.map(({ nodes, along }, k) => {
    if (!nodes.length) return undefined;
    // A penalised hole has a high κ, but it is no channel.
    if (along.some((cell) => whole.reaction?.[cell])) return "hole";
    if (widespread && waving[k]) return "oscillation";
    const [low, high] = extremes(profiles[k]);
    const stands = high >= CONTRAST * low;
    if (nodes.some((node) => onFracture[node]) || (stands && high / usual >= usual / low)) return "channel";
    if (nodes.some((node) => onHole[node])) return "hole";
    return stands ? "barrier" : undefined;
  });
}

/** The cells that have one of some borders, and the means to mark those. */
export function beside(model: Model, wanted: (border: number) => boolean): Pick<Suspect, "isIn" | "places"> {
  if (!isFlat(model)) return { isIn: wanted };
  const { edges, onCell } = edgesOf(model);
  return {
    isIn: (id) => onCell[id].some(wanted),
    places: (ids) => ({
      edges: [...new Set(ids.flatMap((id) => onCell[id]))].filter(wanted).map((k) => edges[k].name),
    }),
  };
}

/** In the order of the harm that they do. */
const wordsFor = (borders: string): Record<Crossing, Pick<Suspect, "verdict" | "title" | "message">> => ({
  channel: {
    verdict: "channel-crosses-edge",
    title: `High κ crosses coarse ${borders}.`,
    message: "The solution is nearly flat in a channel or an inclusion, and steep beside it.",
  },
  hole: {
    verdict: "hole-cuts-edge",
    title: `Holes cut coarse ${borders}.`,
    message: "The solution bends sharply at each hole, and may differ on its two sides.",
  },
  barrier: {
    verdict: "barrier-cuts-edge",
    title: `Low κ cuts coarse ${borders}.`,
    message: "The solution changes steeply in a barrier, and is nearly flat beside it.",
  },
  oscillation: {
    verdict: "resonance",
    title: "The medium resonates with the coarse grid.",
    message: `κ oscillates on a scale that is not far below the cells' size, and so does the solution along their ${borders}.`,
  },
});

/** A suspect for each kind of crossing, for a scalar problem. `limit` is a sentence on why the method cannot follow it. */
export function crossingSuspects(
  model: Model,
  limit: string,
  fixesFor: (crossing: Crossing) => Fix[],
  crossings = crossingsOf(model),
): Suspect[] {
  const words = wordsFor(isFlat(model) ? "edges" : "faces");
  return (Object.keys(words) as Crossing[]).map((kind) => ({
    ...words[kind],
    message: `${words[kind].message} ${limit}`,
    fixes: fixesFor(kind),
    ...beside(model, (border) => crossings[border] === kind),
  }));
}
