// A resistor network, through which every equilibration moves the excess flux of its cells.

import { withPins } from "../../fem/nodal";
import { solveSystem } from "../../linalg/cholesky";
import { connectedPieces, patternOf } from "../../linalg/elements";
import { asColumn, positionsOf } from "../../linalg/matrix";
import { analyse, FIXED } from "../../linalg/plan";
import type { Point } from "../../scene/figures";

/** The end of a link at which any amount can enter or leave. */
export const GROUND = -1;

/** Nodes joined by conductances. The flow that balances it is the one that dissipates least. */
export class Network {
  private readonly links = new Map<number, { ends: number[]; weight: number }>();

  /** `places` only order the elimination. */
  constructor(private readonly places: Point[]) {}

  join(a: number, b: number, weight: number): void {
    if (a === b || !(weight > 0)) return;
    const [low, high] = [Math.min(a, b), Math.max(a, b)];
    const key = (low + 1) * this.places.length + high;
    const link = this.links.get(key);
    if (link) link.weight += weight;
    else this.links.set(key, { ends: low === GROUND ? [high] : [low, high], weight });
  }

  /**
   * The potentials z at which each node's excess, plus weight × (z − z′) over its links, is zero. A part that is cut
   * off from ground keeps its total excess, and `unmet` is the largest such total.
   */
  balance(excess: Float64Array): { potential(node: number): number; unmet: number } {
    const links = [...this.links.values()];
    const pattern = patternOf(
      this.places.length,
      links.map(({ ends }) => ends),
    );
    const [degrees, grounded] = [excess.map(() => 0), excess.map(() => 0)];
    for (const { ends, weight } of links) {
      for (const end of ends) degrees[end] += weight;
      if (ends.length === 1) grounded[ends[0]] = 1;
    }
    const roles = withPins(pattern, new Uint8Array(pattern.size), grounded, degrees);
    const { count, piece } = connectedPieces(pattern);
    const totals = new Float64Array(count);
    for (const [node, part] of piece.entries()) totals[part] += excess[node];
    const write = (k: number, out: Float64Array, offset: number) => {
      const { ends, weight } = links[k];
      out.set(ends.length === 1 ? [weight] : [weight, -weight, -weight, weight], offset);
    };
    const centres = Float64Array.from(links.flatMap(({ ends }) => this.places[ends[0]]));
    const z = links.length
      ? solveSystem(analyse(pattern, centres, roles), { pattern, write }, asColumn(excess)).data
      : degrees;
    return {
      potential: (node) => (node === GROUND ? 0 : -z[node]),
      unmet: positionsOf(roles, FIXED).reduce((most, pin) => Math.max(most, Math.abs(totals[piece[pin]])), 0),
    };
  }
}
