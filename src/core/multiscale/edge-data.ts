// Oscillatory data on the coarse edges of a plane mesh, from one-dimensional problems along them.

import { type CoarseEdge, edgeNodes, edgesOf, rimNumbers, shareAlong } from "../mesh/edges";
import { sideOf } from "../mesh/mesh";
import { sideKappa } from "../physics/medium/fractures";
import type { Model } from "../physics/model";
import { distance } from "../scene/figures";
import { holeTest } from "./patches/extension";
import type { Hats } from "./vertex-functions";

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
  const found = edgeNodes(edge)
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
  // The sweep carries the conductance from the far part to ground. It subtracts nothing, so it keeps its digits at any contrast.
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

/** The hats, with those solutions in place of their values on the coarse edges. */
export function oscillatoryHats(model: Model): Hats {
  const { edges, onCell } = edgesOf(model);
  const solved = edges.map((edge) => edgeSolutions(model, edge));
  return model.cells.map((cell, id) => {
    const values = { ...cell.shape.hats, data: cell.shape.hats.data.slice() };
    for (const [node, i] of rimNumbers(cell)) {
      for (const e of onCell[id])
        for (const [k, value] of solved[e].get(node)?.entries() ?? [])
          values.data[i * values.columns + cell.vertices.indexOf(edges[e].vertices?.[k] ?? 0)] = value;
    }
    return values;
  });
}
