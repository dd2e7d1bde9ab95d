// Continuous functions: data on the coarse edges, extended into the cells.
import { hashOf } from "../../linalg/hash";
import { sideBySide, zeros } from "../../linalg/matrix";
import { type CoarseEdge, edgesOf, rimNumbers, shareAlong } from "../../mesh/edges";
import { sideOf } from "../../mesh/mesh";
import { type Hats, holeTest, linearHats, multiscaleHats } from "../../multiscale/patches/extension";
import { harmonicLift, hatLift } from "../../multiscale/vertex-functions";
import { sideKappa } from "../../physics/medium/fractures";
import type { Model } from "../../physics/model";
import { distance } from "../../scene/figures";
import { type Basis, type EdgeTreatment, isAdvected, type Unknown } from "./basis";
import type { Recipe } from "./options";

/**
 * Solves −(κg′)′ + σg = 0 along an edge for the end values (1, 0) and (0, 1) (Hou and Wu 1997;
 * Le Bris, Legoll and Lozinski 2014, section 5.1). Each fine edge takes the mean of the cells beside it, so
 * that both neighbours get one trace.
 */
export function edgeSolutions(model: Model, edge: CoarseEdge): Map<number, number[]> {
  const { mesh, whole } = model;
  const [length, onHole] = [distance(...edge.ends), holeTest(model)];
  const [tx, ty] = [0, 1].map((d) => (edge.ends[1][d] - edge.ends[0][d]) / length);
  const [xx, yy, xy] = whole.tensor ?? [];
  const along = (cell: number) =>
    xx ? tx * tx * xx[cell] + ty * ty * yy[cell] + 2 * tx * ty * xy[cell] : whole.kappa[cell];
  const found = [...new Set(edge.facets.flatMap(({ nodes }) => nodes))]
    .map((node) => ({ node, at: shareAlong(edge, mesh, node) }))
    .sort((a, b) => a.at - b.at);
  // An end that lies in a hole is a stop without a node.
  const stops = [
    ...(found[0].at > 1e-8 ? [{ node: -1, at: 0 }] : []),
    ...found,
    ...(found[found.length - 1].at < 1 - 1e-8 ? [{ node: -1, at: 1 }] : []),
  ];
  const facets = new Map(edge.facets.map((facet) => [String(facet.nodes), facet.cells]));
  // The flow goes round a hole without flux, so along the edge the gap conducts, like the weakest of the rest.
  const weakest = edge.facets.reduce((least, { cells }) => Math.min(least, along(cells[0])), Infinity);
  const fractureBetween = (cell: number, ...ends: number[]) => {
    const side = [0, 1, 2].find((k) =>
      [sideOf(mesh, cell, k).a, sideOf(mesh, cell, k).b].every((node) => ends.includes(node)),
    );
    return sideKappa(mesh, whole.lines, cell, side ?? 3);
  };
  const links = stops.slice(1).map((stop, k) => {
    const cells = facets.get(String([stop.node, stops[k].node].sort((a, b) => a - b))) ?? [];
    const mean = (value: (cell: number) => number) =>
      cells.reduce((total, cell) => total + value(cell) / cells.length, 0);
    const [step, sigma] = [(stop.at - stops[k].at) * length, mean((cell) => whole.reaction?.[cell] ?? 0)];
    const fracture = whole.lines ? mean((cell) => fractureBetween(cell, stop.node, stops[k].node)) : 0;
    // With the consistent mass, the element is this conductance between its ends and this leak from each.
    return { conductance: (mean(along) + fracture || weakest) / step - (sigma * step) / 6, leak: (sigma * step) / 2 };
  });
  // Sweeping the far part's conductance to background mesh has no cancellation, at any contrast.
  const decaying = (order: number[]) => {
    const ratios = order.map(() => 0);
    for (let n = order.length - 2, beyond = Infinity; n >= 0; n--) {
      const { conductance, leak } = links[Math.min(order[n], order[n + 1])];
      const { node } = stops[order[n + 1]];
      const grounded = node >= 0 && onHole(node) ? Infinity : beyond + leak;
      ratios[n + 1] = conductance / (conductance + grounded);
      beyond = leak + conductance / (1 + conductance / grounded);
    }
    const values = [1];
    for (let n = 1; n < order.length; n++) values.push(values[n - 1] * ratios[n]);
    return values;
  };
  const [first, second] = [decaying([...stops.keys()]), decaying([...stops.keys()].reverse()).reverse()];
  return new Map(stops.map(({ node }, k) => [node, [first[k], second[k]]]));
}

export function oscillatoryData(model: Model): Hats {
  const { edges, onCell } = edgesOf(model);
  const solved = edges.map((edge) => edgeSolutions(model, edge));
  return model.cells.map((cell, id) => {
    const values = { ...cell.shape.hats, data: cell.shape.hats.data.slice() };
    for (const [node, i] of rimNumbers(cell)) {
      for (const e of onCell[id])
        for (const [k, value] of solved[e].get(node)?.entries() ?? [])
          values.data[i * values.columns + cell.vertices.indexOf(edges[e].vertices?.[k] ?? 0)] = value;
    }
    return { key: hashOf(values.data), values };
  });
}

/** The hats, and for each edge λₐλᵦ times Chebyshev polynomials, which span the traces of Lagrange elements (Efendiev 1999, equation 4.74). */
export function polynomialData(
  model: Model,
  order: number,
  unknowns: Unknown[],
  plain = linearHats(model),
): { data: Hats; lists: number[][] } {
  const lists = model.cells.map(({ vertices }) => [...vertices]);
  if (order === 1) return { data: plain, lists };
  const { edges, onCell } = edgesOf(model);
  const first = unknowns.length;
  for (const [id, { facets }] of edges.entries()) {
    const inner = new Set(
      facets
        .flatMap(({ nodes }) => nodes)
        .filter(
          (node) => model.fixedBy[node] < 0 && Math.abs(shareAlong(edges[id], model.mesh, node) - 0.5) < 0.5 - 1e-8,
        ),
    );
    for (let degree = 0; degree < order - 1; degree++) unknowns.push({ site: "edge", id, free: degree < inner.size });
  }
  const data = model.cells.map(({ vertices }, id) => {
    const hats = plain[id].values;
    const columns = onCell[id].flatMap((e) => {
      const [a, b] = (edges[e].vertices ?? []).map((vertex) => vertices.indexOf(vertex));
      return Array.from({ length: order - 1 }, (_, degree) => {
        lists[id].push(first + e * (order - 1) + degree);
        const values = zeros(hats.rows, 1);
        for (let i = 0; i < hats.rows; i++) {
          const [p, q] = [hats.data[i * hats.columns + a], hats.data[i * hats.columns + b]];
          values.data[i] = p * q && 4 * p * q * Math.cos(degree * Math.acos(Math.max(-1, Math.min(1, q - p))));
        }
        return values;
      });
    });
    const values = sideBySide([hats, ...columns]);
    return { key: hashOf(values.data), values };
  });
  return { data, lists };
}

/** One for each coarse vertex, in their order. */
export const vertexUnknowns = ({ cells, partition, vertexFixedBy }: Model): Unknown[] =>
  Array.from(vertexFixedBy, (boundary, id) => ({
    site: "node",
    id,
    free: boundary < 0 && partition.cellsAtVertex[id].some((cell) => cells[cell].nodes.length > 0),
  }));

export const givenAtVertices = ({ unknowns }: Basis, atVertices: Float64Array) =>
  Float64Array.from(unknowns, ({ site, id }) => (site === "node" ? atVertices[id] : 0));

const vertexData = (model: Model, { edges }: Recipe) =>
  edges === "oscillatory" ? oscillatoryData(model) : linearHats(model);

export const conforming: EdgeTreatment = {
  async build(model, recipe, context) {
    const unknowns = vertexUnknowns(model);
    const { data: plain, lists } = polynomialData(model, recipe.edges === "linear" ? recipe.order : 1, unknowns);
    const data = recipe.edges === "oscillatory" ? oscillatoryData(model) : plain;
    const trial =
      recipe.edges === "none" ? plain : await multiscaleHats(model, context, data, isAdvected(model, recipe));
    const cells = model.cells.map(({ operator }, id) => ({
      unknowns: lists[id],
      trial: trial[id].values,
      plain: plain[id].values,
      held: operator.fixed,
    }));
    return { unknowns, cells, broken: false, warnings: [] };
  },

  async lift(model, basis, loads, recipe, context) {
    const onEdges = hatLift(model, loads, () => vertexData(model, recipe));
    const field =
      recipe.edges === "none" ? onEdges : await harmonicLift(model, onEdges, context, isAdvected(model, recipe));
    return { field, given: givenAtVertices(basis, loads.atVertices) };
  },
};
