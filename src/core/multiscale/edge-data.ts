// Oscillatory data on the coarse edges of a plane mesh, from one-dimensional problems along them.

import { type CoarseEdge, edgeNodes, edgesOf, rimNumbers, shareAlong } from "../mesh/edges";
import { type Mesh, sideOf } from "../mesh/mesh";
import { sideKappa } from "../physics/medium/fractures";
import type { Model } from "../physics/model";
import { distance } from "../scene/figures";
import { holeTest } from "./patches/extension";
import type { Hats } from "./vertex-functions";

/** The nodes along an edge, in order, and for each link between two of them its length and the fine cells beside it. */
function pathAlong(mesh: Mesh, edge: CoarseEdge) {
  const length = distance(...edge.ends);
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
  const links = stops.slice(1).map((stop, k) => ({
    cells: facets.get(String([stop.node, stops[k].node].sort((a, b) => a - b))) ?? [],
    step: (stop.at - stops[k].at) * length,
  }));
  const tangent = [0, 1].map((d) => (edge.ends[1][d] - edge.ends[0][d]) / length);
  return { edge, nodes: stops.map(({ node }) => node), links, tangent };
}

type Path = ReturnType<typeof pathAlong>;

/** With the consistent mass, each link's element is a conductance between its ends and a leak from each. */
function elementsAlong({ mesh, whole }: Model, { edge, nodes, links, tangent: [tx, ty] }: Path) {
  const [xx, yy, xy] = whole.tensor ?? [];
  const along = (cell: number) =>
    xx ? tx * tx * xx[cell] + ty * ty * yy[cell] + 2 * tx * ty * xy[cell] : whole.kappa[cell];
  // The flow goes round a hole without flux, so along the edge the gap conducts, like the weakest of the rest.
  const weakest = edge.facets.reduce((least, { cells }) => Math.min(least, along(cells[0])), Infinity);
  const fractureBetween = (cell: number, ...ends: number[]) => {
    const side = [0, 1, 2].find((k) =>
      [sideOf(mesh, cell, k).a, sideOf(mesh, cell, k).b].every((node) => ends.includes(node)),
    );
    return sideKappa(mesh, whole.lines, cell, side ?? 3);
  };
  return links.map(({ cells, step }, k) => {
    let [kappa, sigma, fracture] = [0, 0, 0];
    for (const cell of cells) {
      kappa += along(cell) / cells.length;
      if (whole.reaction) sigma += whole.reaction[cell] / cells.length;
      if (whole.lines) fracture += fractureBetween(cell, nodes[k + 1], nodes[k]) / cells.length;
    }
    return { conductance: (kappa + fracture || weakest) / step - (sigma * step) / 6, leak: (sigma * step) / 2 };
  });
}

/**
 * Solves −(κg′)′ + σg = 0 along an edge for the end values (1, 0) and (0, 1) (Hou and Wu 1997;
 * Le Bris, Legoll and Lozinski 2014, section 5.1). Each fine edge takes the mean of the cells beside it, so
 * that both neighbours get one trace.
 */
function solutionsAlong(model: Model, path: Path, onHole: (node: number) => boolean): number[][] {
  // The sweep carries the conductance from the far part to ground. It subtracts nothing, so it keeps its digits at any contrast.
  const decaying = (nodes: number[], elements: { conductance: number; leak: number }[]) => {
    const values = nodes.map(() => 1);
    for (let n = nodes.length - 1, beyond = Infinity; n > 0; n--) {
      const { conductance, leak } = elements[n - 1];
      const grounded = nodes[n] >= 0 && onHole(nodes[n]) ? Infinity : beyond + leak;
      values[n] = conductance / (conductance + grounded);
      beyond = leak + conductance / (1 + conductance / grounded);
    }
    for (let n = 1; n < nodes.length; n++) values[n] *= values[n - 1];
    return values;
  };
  const elements = elementsAlong(model, path);
  return [decaying(path.nodes, elements), decaying(path.nodes.toReversed(), elements.toReversed()).reverse()];
}

/** Both solutions at each node of an edge. */
export function edgeSolutions(model: Model, edge: CoarseEdge): Map<number, number[]> {
  const path = pathAlong(model.mesh, edge);
  const [first, second] = solutionsAlong(model, path, holeTest(model));
  return new Map(path.nodes.map((node, k) => [node, [first[k], second[k]]]));
}

/**
 * A maker of the hats that have those solutions in place of their values on the coarse edges. It serves every medium on
 * this model's cells, and finds the way along the edges only once.
 */
export function oscillatoryHatsOn(shaped: Model): (model: Model) => Hats {
  const { edges, onCell } = edgesOf(shaped);
  const paths = edges.map((edge) => pathAlong(shaped.mesh, edge));
  const rows = shaped.cells.map((cell, id) => {
    const numbers = rimNumbers(cell);
    return onCell[id].map((e) => paths[e].nodes.map((node) => numbers.get(node) ?? -1));
  });
  return (model) => {
    const onHole = holeTest(model);
    const solved = paths.map((path) => solutionsAlong(model, path, onHole));
    return model.cells.map(({ shape: { hats }, vertices }, id) => {
      const data = hats.data.slice();
      for (const [n, e] of onCell[id].entries()) {
        for (const [end, values] of solved[e].entries()) {
          const [own, column] = [rows[id][n], vertices.indexOf(edges[e].vertices?.[end] ?? 0)];
          for (let k = 0; k < own.length; k++) if (own[k] >= 0) data[own[k] * hats.columns + column] = values[k];
        }
      }
      return { ...hats, data };
    });
  };
}

export const oscillatoryHats = (model: Model): Hats => oscillatoryHatsOn(model)(model);
