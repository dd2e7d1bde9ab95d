// Periodic conditions, by giving the nodes of opposite sides one unknown.

import { componentsIn } from "../../fem/components";
import { axesOf } from "../../fem/forms";
import { connectedPieces, patternOf } from "../../linalg/elements";
import { extremes, gather } from "../../linalg/matrix";
import { cellCount, facetNodes, facetsWhere, type Mesh } from "../../mesh/mesh";
import { meshOfCells } from "../../mesh/unstructured";
import { axisOfSide, domainSide, endOfSide, perforationsOf } from "../../scene/boundary-names";
import type { Box } from "../../scene/figures";
import { mediumAt, type Sample } from "./sample";

/** Nodes of opposite sides face each other if they are this near along the sides, as a share of the sample's size. */
const FACING = 1e-7;

const facetsOn = (mesh: Mesh, side: number): number[] => facetsWhere(mesh, (f) => mesh.facets[f + 2] === side);

const nodesOn = (mesh: Mesh, side: number): number[] => [
  ...new Set(facetsOn(mesh, side).flatMap((f) => facetNodes(mesh, f))),
];

/** The least and the greatest coordinate along each axis. */
const rangesOf = ({ points, dimension }: Mesh) => componentsIn(points, dimension).map(extremes);

/** Splits the cells of a flat mesh along a side wherever a node of the opposite side has none to face. New nodes come last. */
function splitAlong(sample: Sample, side: number, box: Box): Sample {
  const { mesh, block } = sample;
  const { starts, unknowns } = mesh.cells;
  const along = 1 - axisOfSide(side);
  const slack = FACING * (box[along + 2] - box[along]);
  const opposite = nodesOn(mesh, domainSide(1 - along, 1 - endOfSide(side)))
    .map((node) => mesh.points[2 * node + along])
    .sort((a, b) => a - b);
  const added: number[] = [];
  const fans = new Map<number, number[][]>();
  for (const f of facetsOn(mesh, side)) {
    const [cell, corner] = [mesh.facets[f], mesh.facets[f + 1]];
    const ends = facetNodes(mesh, f);
    const [from, to] = ends.map((node) => mesh.points[2 * node + along]);
    const cuts = opposite.filter((at) => at > Math.min(from, to) + slack && at < Math.max(from, to) - slack);
    if (!cuts.length) continue;
    const own = unknowns.subarray(starts[cell], starts[cell + 1]);
    const rest = Array.from(own, (_, k) => own[(corner + k) % own.length]);
    const fan = (from < to ? cuts : cuts.reverse()).map((at) => {
      const level = mesh.points[2 * ends[0] + 1 - along];
      const node = mesh.cells.size + added.push(...(along ? [level, at] : [at, level])) / 2 - 1;
      const triangle = [rest[0], node, rest[rest.length - 1]];
      rest[0] = node;
      return triangle;
    });
    fans.set(cell, [...fan, rest]);
  }
  if (!fans.size) return sample;
  const pieces = Array.from(
    { length: cellCount(mesh) },
    (_, c): ArrayLike<number>[] => fans.get(c) ?? [unknowns.subarray(starts[c], starts[c + 1])],
  );
  const parents = Int32Array.from(pieces.flatMap((own, c) => own.map(() => c)));
  const points = Float64Array.from([...mesh.points, ...added]);
  const cells = patternOf(points.length / 2, pieces.flat());
  const split = meshOfCells({ dimension: 2, points, cells }, Int32Array.from(parents.keys()), box, []);
  return {
    mesh: split,
    ...mediumAt(sample, parents),
    block: block && gather(block, parents),
  };
}

/** The sample, refined until the nodes of its straight sides face each other. Its own nodes keep their numbers. */
export function withFacingNodes(sample: Sample): Sample {
  if (sample.mesh.spacing) return sample;
  const ranges = rangesOf(sample.mesh);
  const sides = axesOf(perforationsOf(sample.mesh));
  // A side that a hole hides entirely has no facets. It is moved away, or it would gain those of the hole's outline.
  for (const side of sides.filter((side) => !facetsOn(sample.mesh, side).length))
    ranges[axisOfSide(side)][endOfSide(side)] += (2 * endOfSide(side) - 1) * (ranges[0][1] - ranges[0][0]);
  const [[left, right], [bottom, top]] = ranges;
  return sides.reduce((refined, side) => splitAlong(refined, side, [left, bottom, right, top]), sample);
}

/** Each node's unknown. A node that faces a hole keeps its own, and so lets no flux through. */
export function periodicUnknowns(mesh: Mesh): { count: number; piece: Int32Array } {
  const { dimension, points } = mesh;
  const slacks = rangesOf(mesh).map(([low, high]) => FACING * (high - low));
  const pairs = axesOf(dimension).flatMap((axis) => {
    /** Orders nodes by their other coordinates. It is 0 for two that face each other. */
    const order = (a: number, b: number) =>
      slacks.reduce((found, slack, d) => {
        const gap = points[dimension * a + d] - points[dimension * b + d];
        return found || (d !== axis && Math.abs(gap) > slack ? gap : 0);
      }, 0);
    const [low, high] = [0, 1].map((end) => nodesOn(mesh, domainSide(axis, end)).sort(order));
    let k = 0;
    return low.flatMap((node) => {
      while (k < high.length && order(high[k], node) < 0) k++;
      return k < high.length && !order(high[k], node) ? [[node, high[k]]] : [];
    });
  });
  return connectedPieces(patternOf(mesh.cells.size, pairs));
}
