// Explicit upwind finite volumes for u_t + ∇·(v f(u)) = ∇·(f′(u)² D∇u) on any graph, where f(u) is u or water's share.
import type { ResidentFaces } from "../../linalg/resident-faces";
import { cellsAtNodes } from "../../mesh/neighbours";
import type { Fluxes, Volumes } from "./volumes";

/** "minmod" reconstructs limited face values, and goes with Heun's steps. */
export type Limiter = "minmod" | "none";

/** f(S) = S²/λ(S) for a viscosity ratio M, and S for a tracer, whose ratio is given as 0. */
export const carriedShare = (s: number, ratio: number): number =>
  ratio ? (ratio * s * s) / (ratio * s * s + (1 - s) * (1 - s)) : s;

const slopeOf = (s: number, ratio: number): number =>
  ratio ? (2 * ratio * s * (1 - s)) / (ratio * s * s + (1 - s) * (1 - s)) ** 2 : 1;

/** max f′, which lies at the one root in (0, 1) of 3S² − 2S³ = 1/(1 + M). */
export const steepestSlope = (ratio: number): number =>
  slopeOf(0.5 - Math.sin(Math.asin(1 - 2 / (1 + ratio)) / 3), ratio);

/** Steps are this share of the longest that keeps values within their bounds (Chu 2010, section 3.2). */
const SAFETY = 0.9;
/** The cosine of the widest angle at which a neighbour still counts as lying behind a volume. */
const IN_LINE = 0.3;

/**
 * For each face and either way through it, the upwind volume's neighbour on its far side, and the face's distance over
 * that neighbour's. Without one, it is the volume itself, and the face is of first order.
 */
function linesOf({ sizes, centres, from, to, shares }: Volumes) {
  const ends = new Int32Array(2 * from.length).map((_, k) => (k % 2 ? to : from)[k >> 1]);
  const starts = new Int32Array(from.length + 1).map((_, face) => 2 * face);
  const faces = cellsAtNodes({ size: sizes.length, starts, unknowns: ends });
  const [behind, reach] = [ends.slice(), new Float64Array(ends.length)];
  for (let k = 0; k < ends.length; k++) {
    const [own, ahead] = [ends[k], ends[k ^ 1]];
    const [x, y] = [centres[2 * ahead] - centres[2 * own], centres[2 * ahead + 1] - centres[2 * own + 1]];
    const share = Math.abs((k % 2) - (shares ? shares[k >> 1] : 0.5));
    for (let n = faces.starts[own], best = IN_LINE; n < faces.starts[own + 1]; n++) {
      const other = from[faces.unknowns[n]] + to[faces.unknowns[n]] - own;
      const [dx, dy] = [centres[2 * own] - centres[2 * other], centres[2 * own + 1] - centres[2 * other + 1]];
      const cosine = (dx * x + dy * y) / Math.sqrt((dx * dx + dy * dy) * (x * x + y * y));
      if (!(cosine > best)) continue;
      best = cosine;
      behind[k] = other;
      // Beyond 1, half the first-order step would no longer keep the bounds.
      reach[k] = Math.min(1, (share * (x * x + y * y)) / (dx * x + dy * y));
    }
  }
  return { behind, reach };
}

/** The scheme's right-hand side. Faces are kept turned along the flow, so that the inner loops need not ask. */
export class Upwind {
  /** What came in and went out through the ports per unit of time, at the last call of `change`. */
  entered = 0;
  left = 0;
  private readonly lines?: ReturnType<typeof linesOf>;
  private ports: Float64Array = new Float64Array(0);
  private spreading?: Float64Array;

  constructor(
    private readonly volumes: Volumes,
    readonly arrays: ResidentFaces,
    private readonly ratio: number,
    limiter: Limiter,
  ) {
    this.lines = limiter === "minmod" ? linesOf(volumes) : undefined;
    arrays.weights.set(volumes.sizes.map((size) => (size ? 1 / size : 0)));
  }

  /** Sets the flow, and each face's conductance times its D. Returns the stable steps that a unit of time then takes. */
  pose({ faces, ports }: Fluxes, spreading?: Float64Array): number {
    const { from, to, shares } = this.volumes;
    const { up, down, flux, behind, forward, backward, weights } = this.arrays;
    const steepest = steepestSlope(this.ratio);
    const weight = this.lines ? 2 * steepest : steepest;
    const drain = new Float64Array(weights.length);
    for (let face = 0; face < faces.length; face++) {
      const back = faces[face] < 0 ? 1 : 0;
      up[face] = back ? to[face] : from[face];
      down[face] = back ? from[face] : to[face];
      flux[face] = Math.abs(faces[face]);
      const spread = spreading ? steepest ** 2 * spreading[face] : 0;
      drain[up[face]] += weight * flux[face] + spread;
      drain[down[face]] += spread;
      if (!this.lines) continue;
      behind[face] = this.lines.behind[2 * face + back];
      backward[face] = this.lines.reach[2 * face + back];
      forward[face] = Math.abs(back - (shares ? shares[face] : 0.5));
    }
    for (const [port, leaving] of ports.entries()) drain[this.volumes.ports[port]] += weight * Math.max(0, leaving);
    [this.ports, this.spreading] = [ports, spreading];
    return drain.reduce((most, rate, k) => Math.max(most, rate * weights[k]), 0) / SAFETY;
  }

  /** Fills the arrays' `gains`, per unit of time, for their `values` or `trial`. `inflow` holds u outside each port. */
  change(values: Float64Array, inflow: Float64Array): void {
    const { ratio, ports } = this;
    const { gains } = this.arrays;
    this.arrays.gather(values, ratio, this.lines !== undefined);
    if (this.spreading) this.addSpread(values, this.spreading);
    let [entered, left] = [0, 0];
    for (let port = 0; port < ports.length; port++) {
      const own = this.volumes.ports[port];
      const passed = ports[port] * carriedShare(ports[port] > 0 ? values[own] : inflow[port], ratio);
      gains[own] -= passed;
      if (ports[port] > 0) left += passed;
      else entered -= passed;
    }
    [this.entered, this.left] = [entered, left];
  }

  private addSpread(values: Float64Array, spreading: Float64Array): void {
    const { up, down, gains } = this.arrays;
    for (let face = 0; face < spreading.length; face++) {
      const a = values[up[face]];
      const b = values[down[face]];
      const passed = spreading[face] * slopeOf((a + b) / 2, this.ratio) ** 2 * (a - b);
      gains[up[face]] -= passed;
      gains[down[face]] += passed;
    }
  }
}
