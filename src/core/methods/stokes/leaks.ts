// Where a flow that was put together from pieces loses or gains fluid.

import { type Driving, givenIn } from "../../equations/stokes/driving";
import { fluxThrough, velocitySize } from "../../equations/stokes/patch";
import { extremes, sum } from "../../linalg/matrix";

/** A flux below this share of what the greatest speed carries through a coarse cell is rounding. */
const TIGHT = 1e-8;
/** A fluid at rest has no speed to go by. Its rounding is this share of what its greatest pressure could drive. */
const AT_REST = 1e-13;

const largest = (values: Float64Array) => Math.max(...extremes(values).map(Math.abs));

/** All interfaces of the pieces that have a net outflow, or that disagree with a neighbour or the data on a flux. */
export function leakingInterfaces(driving: Driving, solutions: Float64Array[]): Set<number> {
  const { pieces, interfaces, kinds, partition } = driving.fluid;
  const outflow = (id: number, sides: Iterable<number>, values = solutions[id]) =>
    sum(Array.from(sides, (side) => fluxThrough(pieces[id].patch, values, side)));
  const side = Math.sqrt(partition.coarse.cellArea);
  const rounding = pieces.reduce((most, { patch }, id) => {
    const first = velocitySize(patch);
    const [speed, pressure] = [solutions[id].subarray(0, first), solutions[id].subarray(first)].map(largest);
    return Math.max(most, TIGHT * speed, (AT_REST * pressure * side) / patch.mu);
  }, 0);
  const leaks = (flux: number) => Math.abs(flux) > rounding * side;
  const unbalanced = [...pieces.keys()].filter((id) => leaks(outflow(id, pieces[id].patch.outline)));
  const disagreeing = interfaces.filter(({ pieces: [first, second], sides, boundary }) => {
    const own = outflow(first, sides[0]);
    if (boundary < 0) return leaks(own + outflow(second, sides[1]));
    return kinds[boundary] === "dirichlet" && leaks(own - outflow(first, sides[0], givenIn(driving, pieces[first])));
  });
  const ids = [...unbalanced, ...disagreeing.flatMap((face) => face.pieces)];
  return new Set(ids.flatMap((id) => pieces[id].interfaces));
}
