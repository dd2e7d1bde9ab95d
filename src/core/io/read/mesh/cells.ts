// Checks the nodes and cells of a mesh file, orients the cells, and merges repeated ones.

import { Refusal } from "../../../scene/refusal";
import { counted, placeText, short } from "../../../scene/wording";
import type { Draft, Elements } from "./draft";
import { Sides } from "./sides";

/** A flat mesh may be this thick, as a share of its width, which allows for single precision. */
const FLATNESS = 1e-6;

/** Returns a function that gives, for each corner of some elements, its node's place in the file. */
export function nodeFinder(tags: number[]): (elements: Elements) => Int32Array {
  const consecutive = tags.every((tag, k) => tag === tags[0] + k);
  const places = new Map<number, number>();
  if (!consecutive)
    tags.forEach((tag, k) => {
      if (places.has(tag)) throw new Refusal(`Node ${tag} is listed twice.`);
      places.set(tag, k);
    });
  return (elements) => {
    const { starts, nodeTags } = elements;
    const found = new Int32Array(nodeTags.length);
    for (let e = 0; e + 1 < starts.length; e++)
      for (let k = starts[e]; k < starts[e + 1]; k++) {
        const place = consecutive ? nodeTags[k] - tags[0] : (places.get(nodeTags[k]) ?? -1);
        if (!(place >= 0 && place < tags.length))
          throw new Refusal(`${elements.title(e)} uses node ${nodeTags[k]}, which the file does not list.`);
        found[k] = place;
      }
    return found;
  };
}

/** The two coordinates that vary, of the nodes at these places in the file. */
export function flatPoints({ coordinates, nodeTags, notes }: Draft, nodes: Int32Array): Float64Array {
  const ranges = [2, 1, 0].map((axis) => {
    const at = (node: number) => coordinates[3 * node + axis];
    let [first, last] = [nodes[0], nodes[0]];
    for (const node of nodes) {
      if (at(node) < at(first)) first = node;
      if (at(node) > at(last)) last = node;
    }
    return { axis, first, last, low: at(first), high: at(last), size: at(last) - at(first) };
  });
  const [thin, middle] = ranges.toSorted((a, b) => a.size - b.size);
  if (thin.size > FLATNESS * middle.size) {
    const { first, last, low, high } = ranges[0];
    throw new Refusal(
      `The mesh is a curved or tilted surface: z is ${short(low, 8)} at node ${nodeTags[first]} and ` +
        `${short(high, 8)} at node ${nodeTags[last]}. Only meshes parallel to a coordinate plane can be read.`,
    );
  }
  const [u, v] = [0, 1, 2].filter((axis) => axis !== thin.axis);
  if (thin.axis !== 2) notes.add(`The mesh lies in the ${"xy"[u]}-z plane. Its ${"xy"[u]} and z became x and y.`);
  if (Math.abs(thin.low) > FLATNESS * middle.size)
    notes.add(`Passed over the constant ${"xyz"[thin.axis]} = ${short(thin.low)}.`);
  const points = new Float64Array(2 * nodes.length);
  nodes.forEach((node, k) => {
    points[2 * k] = coordinates[3 * node + u];
    points[2 * k + 1] = coordinates[3 * node + v];
  });
  return points;
}

/** Cells that run anticlockwise. Side k runs from `corners[k]` to the next corner of its cell. */
export interface Tiling {
  points: Float64Array;
  starts: Int32Array;
  corners: Int32Array;
  sides: Sides;
}

/** A corner is straight when its sides' cross product is below this share of the longest side's square. */
const STRAIGHT = 1e-13;

/**
 * Checks each cell's shape, and turns the clockwise ones about their first corner, in place.
 * Returns which were turned.
 */
export function orientCells({ cells, notes }: Draft, points: Float64Array, corners: Int32Array): Uint8Array {
  const turned = new Uint8Array(cells.numbers.length);
  const [dx, dy] = [new Float64Array(4), new Float64Array(4)];
  const refuse = (c: number, fault: string): never => {
    const node = corners[cells.starts[c]];
    throw new Refusal(`${cells.title(c)}, at ${placeText(points[2 * node], points[2 * node + 1])}, ${fault}.`);
  };
  let straight = 0;
  for (let c = 0; c < turned.length; c++) {
    const start = cells.starts[c];
    const size = cells.starts[c + 1] - start;
    let [longest, shortest, farthest] = [0, Infinity, 0];
    for (let k = 0; k < size; k++) {
      const [a, b] = [corners[start + k], corners[start + ((k + 1) % size)]];
      for (let j = 0; j < k; j++)
        if (corners[start + j] === a) refuse(c, `uses node ${cells.nodeTags[start + k]} twice`);
      dx[k] = points[2 * b] - points[2 * a];
      dy[k] = points[2 * b + 1] - points[2 * a + 1];
      const length = Math.abs(dx[k]) + Math.abs(dy[k]);
      longest = Math.max(longest, length);
      shortest = Math.min(shortest, length);
      farthest = Math.max(farthest, Math.abs(points[2 * a]), Math.abs(points[2 * a + 1]));
    }
    // Far from the origin, the coordinates' own rounding can bend a straight line.
    const noise = longest * (STRAIGHT * longest + 2 * Number.EPSILON * farthest);
    let [left, right] = [0, 0];
    for (let k = 0; k < size; k++) {
      const cross = dx[k] * dy[(k + 1) % size] - dy[k] * dx[(k + 1) % size];
      if (cross > noise) left++;
      else if (cross < -noise) right++;
    }
    if (left && right) refuse(c, left === right ? "crosses itself" : "is not convex");
    if (left + right && !shortest) refuse(c, "has two corners in one place");
    if (left + right < 3) refuse(c, "has no area");
    if (left + right < size) straight++;
    if (right) {
      turned[c] = 1;
      corners.subarray(start + 1, start + size).reverse();
    }
  }
  if (straight) notes.add(`Kept ${counted(straight, "quadrilateral")} with a corner of 180 degrees.`);
  return turned;
}

/**
 * Keeps one of each set of equal cells, and refuses cells that overlap along an edge.
 * `listed` are the draft's corners, anticlockwise. `keptAs` gives each listed cell's new number.
 */
export function joinCells({ cells }: Draft, points: Float64Array, listed: Int32Array, turned: Uint8Array) {
  // A side's number is also its first node's place in the corners.
  const sides = new Sides(listed.length);
  const owners = new Int32Array(listed.length);
  const keptAs = new Int32Array(turned.length);
  const starts = [0];
  let clockwise = 0;
  const cornersOf = (c: number) => listed.subarray(cells.starts[c], cells.starts[c + 1]);

  function refuseOverlap(first: number, second: number, a: number, b: number): never {
    const edge = `from ${[a, b].map((node) => placeText(points[2 * node], points[2 * node + 1])).join(" to ")}`;
    const pair = `${cells.title(first)} and ${cells.title(second).toLowerCase()}`;
    const third = turned.findIndex((_, c) =>
      cornersOf(c).some((n, k, all) => n === b && all.at(k + 1 - all.length) === a),
    );
    if (third < 0) throw new Refusal(`${pair} overlap: they lie on the same side of their edge ${edge}.`);
    throw new Refusal(
      `${pair} share the edge ${edge} with ${cells.title(third).toLowerCase()}. An edge cannot be in more than two cells.`,
    );
  }

  for (let c = 0; c < turned.length; c++) {
    const start = cells.starts[c];
    const size = cells.starts[c + 1] - start;
    let twin = -1;
    for (let k = 0; k < size && twin < 0; k++) {
      const [a, b] = [listed[start + k], listed[start + ((k + 1) % size)]];
      const side = sides.find(a, b);
      if (side < 0) continue;
      twin = owners[side];
      const [mine, theirs] = [cornersOf(c), cornersOf(twin)];
      if (size !== theirs.length || !mine.every((node) => theirs.includes(node))) refuseOverlap(twin, c, a, b);
    }
    keptAs[c] = twin < 0 ? starts.length - 1 : keptAs[twin];
    if (twin >= 0) continue;
    for (let k = 0; k < size; k++) {
      owners[sides.count] = c;
      sides.add(listed[start + k], listed[start + ((k + 1) % size)]);
    }
    starts.push(sides.count);
    clockwise += turned[c];
  }
  const tiling: Tiling = { points, starts: Int32Array.from(starts), corners: sides.from.slice(0, sides.count), sides };
  return { tiling, keptAs, clockwise };
}
