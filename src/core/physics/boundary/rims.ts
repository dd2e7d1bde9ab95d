// The true length, or area, of a drawn hole's rim. On a mesh that does not follow the hole, the rim is a staircase of facets,
// which is up to 41% longer than the outline however fine the mesh is. A flux, a Robin term or a traction must act on
// the outline, so each facet counts only with its projection on it: its length times n·ν, where n is the facet's
// normal and ν the outline's.

import { facetOfSample } from "../../fem/facets";
import { centreOf, finderOf } from "../../mesh/finder";
import { facetNodes, facetPoint, type Mesh, pointOf } from "../../mesh/mesh";
import { neighboursOf } from "../../mesh/neighbours";
import { bodiesOf } from "../../scene/bodies";
import { perforationsOf } from "../../scene/boundary-names";
import type { Piece, Point } from "../../scene/figures";
import { covers } from "../../scene/figures";
import { type Geometry, settingOf } from "../../scene/geometry";
import type { Region } from "../region";

/** A facet on a hole, with the centres of its own cell and of the cell that the hole took away. */
interface Step {
  name: number;
  length: number;
  normal: number[];
  /** Its corners, as text, since discontinuous elements do not share their nodes. */
  ends: string[];
  outside: Point;
  inside: Point;
  /** The pieces of holes that come near, body by body. */
  near: Map<number, Piece[]>;
}

const facetName = (cell: number, side: number) => 6 * cell + side;

function stepsOf({ mesh, backgroundMesh, kept }: Region): Map<number, Step[]> {
  const finder = finderOf(backgroundMesh);
  const across = backgroundMesh.all && neighboursOf(backgroundMesh.all.cells);
  const steps = new Map<number, Step[]>();
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const [cell, side, boundary] = mesh.facets.subarray(f, f + 3);
    if (boundary !== perforationsOf(mesh)) continue;
    const other = backgroundMesh.all && across?.[backgroundMesh.all.cells.starts[kept[cell]] + side];
    // An imported mesh's own holes have no cell behind them, and their facets are their outline.
    if (other !== undefined && other < 0) continue;
    const nodes = facetNodes(mesh, f);
    const { point, measure: length, normal } = facetPoint(mesh, nodes);
    const outside = centreOf(finder, kept[cell]);
    const inside = other === undefined ? outside.map((x, d) => 2 * point[d] - x) : centreOf(finder, other);
    const ends = nodes.map((node) => String(pointOf(mesh, node)));
    const step = { name: facetName(cell, side), length, normal, ends, outside, inside, near: new Map() };
    steps.set(kept[cell], [...(steps.get(kept[cell]) ?? []), step]);
  }
  return steps;
}

function findNearPieces(scene: Geometry, { backgroundMesh }: Region, steps: Map<number, Step[]>): void {
  const finder = finderOf(backgroundMesh);
  let reach = 0;
  for (const { outside, inside } of [...steps.values()].flat())
    reach = Math.max(reach, Math.hypot(...outside.map((x, d) => x - inside[d])));
  // The margin lets a centre that lies on an outline count as inside, as it did when the hole was cut.
  const bodies = scene.perforations.flatMap((shape) => bodiesOf(shape, settingOf(scene), 1e-9 * reach));
  for (const [id, { pieces }] of bodies.entries()) {
    for (const piece of pieces) {
      const grown = piece.box.map((at, k, { length }) => at + (k < length / 2 ? -reach : reach));
      finder.within(grown, (cell) => {
        for (const { near } of steps.get(cell) ?? []) near.get(id)?.push(piece) ?? near.set(id, [piece]);
      });
    }
  }
}

const HALVINGS = 12;

/** n·ν, with ν taken where the line between the two centres enters the hole. It is 1 where no drawn outline lies between. */
function projectionOf({ normal, outside, inside, near }: Step): number {
  const at = (t: number) => outside.map((x, d) => x + t * (inside[d] - x));
  const holds = ({ contains }: Piece, [x, y, z]: Point) => contains(x, y, z);
  const bodies = [...near.values()];
  const inHole = (point: Point) => bodies.some((pieces) => covers(pieces, point));
  if (!inHole(inside)) return 1;
  let [before, after] = [0, 1];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (before + after) / 2;
    if (inHole(at(middle))) after = middle;
    else before = middle;
  }
  const crossed = bodies.flat().findLast((piece) => holds(piece, at(before)) !== holds(piece, at(after)));
  // A little way back, the direction from the outline is not lost in rounding.
  const [x, y, z] = at(before - 2 ** -HALVINGS);
  const direction = crossed?.normalAt(x, y, z) ?? normal;
  const along = (vector: Point) => vector.reduce((total, entry, d) => total + entry * direction[d], 0);
  const share = (Math.sign(along(inside.map((x, d) => x - outside[d]))) * along(normal)) / Math.hypot(...direction);
  return share < 1 - 1e-9 ? share : 1;
}

/**
 * The teeth of triangles run backwards along the outline in places. A negative length would make a Robin term
 * indefinite, so it is taken off the facets beside it instead, which keeps the sum.
 */
function withoutBacktracking(steps: Step[], lengths: number[]): number[] {
  const atEnds = new Map<string, number[]>();
  for (const [k, { ends }] of steps.entries()) for (const end of ends) atEnds.get(end)?.push(k) ?? atEnds.set(end, [k]);
  const settled = lengths.slice();
  for (const [k, { ends }] of steps.entries()) {
    if (lengths[k] >= 0) continue;
    const beside = ends.flatMap((end) => atEnds.get(end) ?? []).filter((other) => lengths[other] > 0);
    const room = beside.reduce((total, other) => total + lengths[other], 0);
    for (const other of beside) settled[other] += (lengths[k] * lengths[other]) / room;
  }
  return settled.map((length) => Math.max(0, length));
}

/** Regions with the same mesh and holes share their list of cells, so that list is the key. */
const known = new WeakMap<Int32Array, Map<number, number>>();

/** The share of its length with which each facet counts, for those that do not count in full. */
export function rimShares(scene: Geometry, region: Region): Map<number, number> {
  let shares = known.get(region.kept);
  if (shares) return shares;
  const byCell =
    region.backgroundMesh.fitted || !scene.perforations.length ? new Map<number, Step[]>() : stepsOf(region);
  if (byCell.size) findNearPieces(scene, region, byCell);
  const steps = [...byCell.values()].flat();
  const lengths = withoutBacktracking(
    steps,
    steps.map((step) => step.length * projectionOf(step)),
  );
  shares = new Map(
    steps.flatMap(({ name, length }, k) => (lengths[k] === length ? [] : [[name, lengths[k] / length]])),
  );
  known.set(region.kept, shares);
  return shares;
}

/** Weights facet samples by their facets' shares, in place. `cells` are the numbers of `mesh`'s cells, if it is a part. */
export function alongOutlines(
  samples: Float64Array,
  scene: Geometry,
  region: Region,
  mesh: Mesh,
  cells?: Int32Array,
): Float64Array {
  const { facets } = mesh;
  for (let k = 0; k < samples.length; k++) {
    if (!samples[k]) continue;
    const f = facetOfSample(mesh, k);
    if (facets[f + 2] === perforationsOf(mesh))
      samples[k] *= rimShares(scene, region).get(facetName(cells?.[facets[f]] ?? facets[f], facets[f + 1])) ?? 1;
  }
  return samples;
}
