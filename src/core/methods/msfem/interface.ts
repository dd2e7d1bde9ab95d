// Edge data that obey an interface's jump conditions: the interface MsFEM (Chu 2010, chapter 2), and immersed elements.

import { zeros } from "../../linalg/matrix";
import { type CoarseEdge, edgeNodes, edgesOf, rimNumbers, shareAlong } from "../../mesh/edges";
import { sharesAt } from "../../mesh/grid";
import { hasReaction, vertexUnknowns } from "../../multiscale/cellwise-basis";
import { edgeSolutions } from "../../multiscale/edge-data";
import type { Section } from "../../multiscale/inspection";
import { multiscaleHats } from "../../multiscale/vertex-functions";
import { warningAt } from "../../multiscale/warnings";
import type { Model } from "../../physics/model";
import type { Operator } from "../../physics/operator";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Basis, isAdvected, paddedHats } from "./basis";
import { type Cut, cutsOf, unit } from "./crossings";
import type { Recipe } from "./options";

/** One of the two cut edges, from the corner x₃ that they share. */
interface Leg {
  /** The vector xᵢ − x₃. */
  way: Point;
  /** The share of it in the high material. */
  high: number;
  /** The high κ over the low one. */
  contrast: number;
  normal: Point;
  /** The vector Kn/(n·Kn), where κ is a multiple of a tensor K. */
  conormal?: Point;
}

export const inner = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];

/**
 * The weights of (x₃, x₁, x₂) at each crossing. One gradient g holds in the high material at both, and on the low side
 * its normal part is `contrast` times as large (Chu 2010, equation 2.4.11). Going along both edges gives Dg = (φ₁ − φ₃, φ₂ − φ₃),
 * which is the system of Corollary 2.4.5 with four of its six unknowns eliminated.
 */
export function jumpWeights(legs: Leg[], cornerIsHigh: boolean): number[][] {
  const [[a, b], [c, d]] = legs.map(({ way, high, contrast, normal, conormal = normal }) =>
    way.map((along, k) => along + (1 - high) * (contrast - 1) * inner(way, normal) * conormal[k]),
  );
  const determinant = a * d - b * c;
  const gradients: Point[] = [
    [d / determinant, -c / determinant],
    [-b / determinant, a / determinant],
  ];
  return legs.map(({ way, high }, i) => {
    const [first, second] = gradients.map((g, k) =>
      cornerIsHigh ? high * inner(way, g) : Number(k === i) - high * inner(way, g),
    );
    return [1 - first - second, first, second];
  });
}

/** The values that the functions of some vertices take at each fine node of an edge. */
interface Trace {
  vertices: number[];
  at(node: number): number[];
}

/** The matrix D of `jumpWeights` can be nearly singular at ordinary contrasts, and then gives weights in the hundreds. */
const LARGEST_WEIGHT = 3;
/** An interface that turns by more than 60° in one cell has a corner there, or is too small for the coarse grid. */
const LEAST_COSINE = 0.5;

/** The corner x₃ and the far ends x₁ and x₂ of a cut that the method allows (Assumption 2.4.1). */
function cornersOf(model: Model, id: number, { crossings, through, open }: Cut): number[] | undefined {
  const { kappa } = model.whole;
  const [first, second] = crossings.map(({ edge }): number[] => edgesOf(model).edges[edge].vertices ?? []);
  if (open || crossings.length + through.length !== 2) return undefined;
  // An interface through a vertex is taken to pass it on the low side, so the second edge lies in the high material.
  const [before, after] = crossings[0].cells;
  const corner = second ? first.find((vertex) => second.includes(vertex)) : first[Number(kappa[after] > kappa[before])];
  const far = first.find((vertex) => vertex !== corner);
  const third = model.cells[id].vertices.find((vertex) => !first.includes(vertex));
  const proper = third !== undefined && (second ?? through).includes(third);
  return proper && corner !== undefined && far !== undefined ? [corner, far, third] : undefined;
}

/** The traces that a cell proposes for its cut edges, or none where the assumptions of the method fail. */
function proposalsOf(model: Model, id: number, cut: Cut, { edges: kind, guarded }: Recipe): Trace[] | undefined {
  const vertices = cornersOf(model, id, cut);
  const { crossings } = cut;
  if (!vertices || crossings.some(({ normal }) => !normal)) return undefined;
  const { edges } = edgesOf(model);
  const { kappa, tensor } = model.whole;
  const [corner, ...ends] = vertices.map((vertex) => model.partition.coarse.vertexPoints[vertex]);
  const ways = ends.map(([x, y]): Point => [x - corner[0], y - corner[1]]);
  const [from, to] = [crossings[0].at, crossings[1]?.at ?? ends[1]];
  const chordNormal = unit([to[1] - from[1], from[0] - to[0]]);

  const seen = crossings.map(({ edge, share, cells, normal = chordNormal }, i) => {
    const outward = edges[edge].vertices?.[0] === vertices[0];
    const [near, far] = outward ? cells : cells.toReversed();
    const away = normal.map((n) => (inner(normal, ways[i]) < 0 ? -n : n)) as Point;
    return { outward, reach: outward ? share : 1 - share, near, ratio: kappa[near] / kappa[far], away };
  });
  const cornerIsHigh = seen[0].ratio > 1;
  if (seen.some(({ ratio, away }) => ratio > 1 !== cornerIsHigh || inner(away, seen[0].away) < LEAST_COSINE))
    return undefined;
  const legs = ways.map((way, i): Leg => {
    if (!seen[i]) return { way, high: 1, contrast: 1, normal: chordNormal };
    const { reach, near, ratio, away } = seen[i];
    const normal = kind === "immersed" ? chordNormal : away;
    const [xx, yy, xy] = tensor?.map((entries) => entries[near]) ?? [1, 1, 0];
    const flux: Point = [xx * normal[0] + xy * normal[1], xy * normal[0] + yy * normal[1]];
    const conormal = flux.map((entry) => entry / inner(flux, normal)) as Point;
    return { way, high: cornerIsHigh ? reach : 1 - reach, contrast: Math.max(ratio, 1 / ratio), normal, conormal };
  });
  const weights = jumpWeights(legs, cornerIsHigh).slice(0, seen.length);
  const largest = guarded && kind === "interface" ? LARGEST_WEIGHT : Number.MAX_VALUE;
  if (!weights.flat().every((weight) => Math.abs(weight) <= largest)) return undefined;

  return seen.map(({ outward, reach }, i) => ({
    vertices,
    at(node) {
      const share = shareAlong(edges[crossings[i].edge], model.mesh, node);
      const s = outward ? share : 1 - share;
      const [end, part] = s < reach ? [0, s / reach] : [i + 1, (1 - s) / (1 - reach)];
      return weights[i].map((weight, k) => part * weight + (k === end ? 1 - part : 0));
    },
  }));
}

function oscillatoryTrace(model: Model, edge: CoarseEdge): Trace {
  const solved = edgeSolutions(model, edge);
  return { vertices: edge.vertices ?? [], at: (node) => solved.get(node) ?? [0, 0] };
}

/** The traces whose mean each cell takes on each of its edges. Where there are none, the data are linear. */
function tracesOf(model: Model, cuts: Cut[], recipe: Recipe) {
  const { edges } = edgesOf(model);
  const proposed = edges.map(() => new Map<number, Trace>());
  const crossed = new Set(cuts.flatMap(({ crossings }) => crossings.map(({ edge }) => edge)));
  const excluded: number[] = [];
  for (const [id, cut] of cuts.entries()) {
    const traces = cut.crossings.length ? proposalsOf(model, id, cut, recipe) : [];
    if (!traces) excluded.push(id);
    for (const [k, trace] of traces?.entries() ?? []) proposed[cut.crossings[k].edge].set(id, trace);
  }
  const tracesOn = (e: number, id: number): Trace[] => {
    const edge = edges[e];
    if (!crossed.has(e) || (edge.outer && edgeNodes(edge).every((node) => model.fixedBy[node] >= 0))) return [];
    const own = recipe.edges === "immersed" ? proposed[e].get(id) : undefined;
    return own ? [own] : proposed[e].size ? [...proposed[e].values()] : [oscillatoryTrace(model, edge)];
  };
  return { tracesOn, excluded };
}

const meanAt = (traces: Trace[], node: number, vertex: number) =>
  traces.reduce((total, { vertices, at }) => total + (at(node)[vertices.indexOf(vertex)] ?? 0), 0) / traces.length;

/** The first node's data along an edge, beside what other methods would give it, and the data of the nodes across the cells. */
function edgeDataOf(model: Model, edge: CoarseEdge, traces: Trace[], { edges: kind }: Recipe): Section[] {
  if (!traces.length || !edge.vertices) return [];
  const [first, last] = edge.vertices;
  const share = (node: number) => shareAlong(edge, model.mesh, node);
  const nodes = edgeNodes(edge).sort((a, b) => share(a) - share(b));
  const curve = (label: string, from: Trace[], vertex: number) => ({
    label,
    points: nodes.map((node): Point => [share(node), meanAt(from, node, vertex)]),
  });
  const named = (vertex: number) => `node (${model.partition.coarse.vertexPlaces[vertex].join(", ")})`;
  const across = traces.flatMap(({ vertices }) => vertices).filter((vertex) => vertex !== first && vertex !== last);
  const curves = [
    curve(`${kind} data of ${named(first)}`, traces, first),
    curve("oscillatory", [oscillatoryTrace(model, edge)], first),
    { label: "linear", points: [0, 1].map((at): Point => [at, 1 - at]) },
    ...across.map((vertex) => curve(`of ${named(vertex)}, opposite`, traces, vertex)),
  ];
  return [{ kind: "edgeData", curves }];
}

/** A short stroke along the normal at each crossing. */
function normalStrokes({ grid, partition }: Model, cuts: Cut[]): Float32Array {
  const crossings = cuts.flatMap((cut) => cut.crossings);
  const reach = 0.14 * Math.min(...partition.coarse.cellSize);
  return Float32Array.from(
    crossings.flatMap(({ at: [x, y], normal }) =>
      normal ? [-reach, reach].flatMap((by) => sharesAt(grid, [x + by * normal[0], y + by * normal[1]])) : [],
    ),
  );
}

/** Whether the medium is constant in a cell, so that the hats solve the local problem already. */
function isUniform(operator: Operator): boolean {
  const { mesh, kappa, tensor } = operator;
  return !mesh.facets.length && !tensor && !hasReaction(operator) && kappa.every((value) => value === kappa[0]);
}

export async function acrossInterfaces(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const { edges, onCell } = edgesOf(model);
  const cuts = cutsOf(model);
  const { tracesOn, excluded } = tracesOf(model, cuts, recipe);
  const advected = isAdvected(model, recipe);
  const posed = model.cells.map((cell, id) => {
    const traces = onCell[id].map((e) => tracesOn(e, id));
    const unknowns = [...new Set([...cell.vertices, ...traces.flat().flatMap(({ vertices }) => vertices)])];
    const plain = paddedHats(cell, unknowns.length);
    const values = { ...plain, data: plain.data.slice() };
    for (const [k, e] of onCell[id].entries()) {
      if (!traces[k].length) continue;
      const rows = rimNumbers(cell);
      for (const node of edgeNodes(edges[e]).filter((node) => rows.has(node)))
        for (const [j, vertex] of unknowns.entries())
          values.data[(rows.get(node) as number) * values.columns + j] = meanAt(traces[k], node, vertex);
    }
    const solved = advected || traces.flat().length > 0 || !isUniform(cell.operator);
    return { unknowns, plain, solved, values: solved ? values : zeros(0, 0) };
  });
  const data = posed.map(({ values }) => values);
  const trial = await multiscaleHats(model, context, data, advected);
  const what =
    "the interface is not one gentle curve across two edges, or its edge data are ill-conditioned. Their edges take a neighbour's data, or else oscillatory ones";
  return {
    unknowns: vertexUnknowns(model),
    cells: posed.map(({ unknowns, plain, solved }, id) => ({
      unknowns,
      plain,
      trial: solved ? trial[id] : plain,
      fixed: model.cells[id].operator.fixed,
    })),
    broken: recipe.edges === "immersed",
    warnings: warningAt(model, excluded, what, "irregular-interface"),
    marks: () => [{ kind: "lines", ends: normalStrokes(model, cuts) }],
    edgeData: (e) => edgeDataOf(model, edges[e], tracesOn(e, edges[e].cells[0]), recipe),
  };
}
