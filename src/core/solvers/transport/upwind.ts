// The upwind finite volume scheme for u_t + ∇·(v f(u)) = ∇·(f′(u)² D∇u) on any graph of volumes.
import { fractionalFlow, slopeOf, steepestSlope } from "../../equations/transport/two-phase";
import type { ResidentFaces } from "../../linalg/resident-faces";
import type { Fluxes, Volumes } from "./volumes";
import { adjacencyOf } from "./volumes";

/** "minmod" reconstructs limited face values, and goes with Heun's steps. */
export type Limiter = "minmod" | "none";

/** Steps are this share of the longest that keeps values within their bounds (Chu 2010, section 3.2). */
const SAFETY = 0.9;
/** The cosine of the widest angle at which a neighbour still counts as lying behind a volume. */
const IN_LINE = 0.3;

/**
 * The limiter's stencils, for both directions of each face: the neighbour behind the upwind volume, and the face's
 * distance over that neighbour's. Where there is none, the volume itself stands in, and the face is of first order.
 */
function stencilsOf(volumes: Volumes) {
  const { centres, shares } = volumes;
  const { ends, around } = adjacencyOf(volumes);
  const [behind, reach] = [ends.slice(), new Float64Array(ends.length)];
  for (let k = 0; k < ends.length; k++) {
    const [own, ahead] = [ends[k], ends[k ^ 1]];
    const [x, y] = [centres[2 * ahead] - centres[2 * own], centres[2 * ahead + 1] - centres[2 * own + 1]];
    const share = Math.abs((k % 2) - (shares ? shares[k >> 1] : 0.5));
    for (let n = around.starts[own], best = IN_LINE; n < around.starts[own + 1]; n++) {
      const other = around.unknowns[n];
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

/** The scheme's right-hand side. Faces are stored oriented along the flow, so that the inner loops have no branch. */
export class Upwind {
  /** What came in and went out through the boundary per unit of time, at the last call of `change`. */
  entered = 0;
  left = 0;
  private readonly stencils?: ReturnType<typeof stencilsOf>;
  private boundary: Float64Array = new Float64Array(0);
  private diffusion?: Float64Array;

  constructor(
    private readonly volumes: Volumes,
    readonly arrays: ResidentFaces,
    private readonly ratio: number,
    limiter: Limiter,
  ) {
    this.stencils = limiter === "minmod" ? stencilsOf(volumes) : undefined;
    arrays.weights.set(volumes.sizes.map((size) => (size ? 1 / size : 0)));
  }

  /** Sets the flow, and each face's conductance times its D. Returns the number of stable steps per unit of time. */
  pose({ faces, boundary }: Fluxes, diffusion?: Float64Array): number {
    const { from, to, shares } = this.volumes;
    const { up, down, flux, behind, forward, backward, weights } = this.arrays;
    const steepest = steepestSlope(this.ratio);
    const weight = this.stencils ? 2 * steepest : steepest;
    const drain = new Float64Array(weights.length);
    for (let face = 0; face < faces.length; face++) {
      const back = faces[face] < 0 ? 1 : 0;
      up[face] = back ? to[face] : from[face];
      down[face] = back ? from[face] : to[face];
      flux[face] = Math.abs(faces[face]);
      const spread = diffusion ? steepest ** 2 * diffusion[face] : 0;
      drain[up[face]] += weight * flux[face] + spread;
      drain[down[face]] += spread;
      if (!this.stencils) continue;
      behind[face] = this.stencils.behind[2 * face + back];
      backward[face] = this.stencils.reach[2 * face + back];
      forward[face] = Math.abs(back - (shares ? shares[face] : 0.5));
    }
    for (const [face, leaving] of boundary.entries())
      drain[this.volumes.boundary[face]] += weight * Math.max(0, leaving);
    [this.boundary, this.diffusion] = [boundary, diffusion];
    return drain.reduce((most, rate, k) => Math.max(most, rate * weights[k]), 0) / SAFETY;
  }

  /** Fills the arrays' `gains`, per unit of time, for their `values` or `trial`. `inflow` holds u at each boundary face. */
  change(values: Float64Array, inflow: Float64Array): void {
    const { ratio, boundary } = this;
    const { gains } = this.arrays;
    this.arrays.gather(values, ratio, this.stencils !== undefined);
    if (this.diffusion) this.addDiffusion(values, this.diffusion);
    let [entered, left] = [0, 0];
    for (let face = 0; face < boundary.length; face++) {
      const own = this.volumes.boundary[face];
      const passed = boundary[face] * fractionalFlow(boundary[face] > 0 ? values[own] : inflow[face], ratio);
      gains[own] -= passed;
      if (boundary[face] > 0) left += passed;
      else entered -= passed;
    }
    [this.entered, this.left] = [entered, left];
  }

  private addDiffusion(values: Float64Array, diffusion: Float64Array): void {
    const { up, down, gains } = this.arrays;
    for (let face = 0; face < diffusion.length; face++) {
      const a = values[up[face]];
      const b = values[down[face]];
      const passed = diffusion[face] * slopeOf((a + b) / 2, this.ratio) ** 2 * (a - b);
      gains[up[face]] -= passed;
      gains[down[face]] += passed;
    }
  }
}
