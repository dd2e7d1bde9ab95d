// The numbering and the coordinates of a mesh file's nodes.
import { Refusal } from "../../../scene/refusal";
import { short } from "../../../scene/wording";
import type { Draft, Elements } from "./draft";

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
