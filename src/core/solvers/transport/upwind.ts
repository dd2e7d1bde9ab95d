// The upwind finite volume scheme for u_t + ∇·(v f(u)) = ∇·(f′(u)² D∇u) on any graph of volumes.
import { fractionalFlow, slopeOf, steepestSlope } from "../../equations/transport/two-phase";
import type { ResidentFaces } from "../../linalg/resident-faces";
import { adjacencyOf, type Fluxes, type Volumes } from "./volumes";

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

/**
 * The scheme as a function of the flow and of each face's conductance times D. Each call overwrites the arrays' faces,
 * which are oriented along the flow so that the inner loops have no branch. `frequency` counts the stable steps in
 * a unit of time.
 */
export function upwindSchemes(volumes: Volumes, arrays: ResidentFaces, ratio: number, limiter: Limiter) {
  const { sizes, from, to, shares } = volumes;
  const { up, down, flux, behind, forward, backward, weights, gains } = arrays;
  const [stencils, steepest] = [limiter === "minmod" ? stencilsOf(volumes) : undefined, steepestSlope(ratio)];
  weights.set(sizes.map((size) => (size ? 1 / size : 0)));
  return ({ faces, boundary }: Fluxes, diffusion?: Float64Array) => {
    const [weight, drain] = [stencils ? 2 * steepest : steepest, new Float64Array(sizes.length)];
    for (let face = 0; face < faces.length; face++) {
      const back = faces[face] < 0 ? 1 : 0;
      up[face] = back ? to[face] : from[face];
      down[face] = back ? from[face] : to[face];
      flux[face] = Math.abs(faces[face]);
      const spread = diffusion ? steepest ** 2 * diffusion[face] : 0;
      drain[up[face]] += weight * flux[face] + spread;
      drain[down[face]] += spread;
      if (!stencils) continue;
      behind[face] = stencils.behind[2 * face + back];
      backward[face] = stencils.reach[2 * face + back];
      forward[face] = Math.abs(back - (shares ? shares[face] : 0.5));
    }
    for (const [face, own] of volumes.boundary.entries()) drain[own] += weight * Math.max(0, boundary[face]);
    /** Fills `gains` for the arrays' `values` or `trial`, and returns the rates of inflow and outflow. */
    function change(values: Float64Array, inflow: Float64Array) {
      arrays.gather(values, ratio, stencils !== undefined);
      if (diffusion) addDiffusion(arrays, values, diffusion, ratio);
      let [entered, left] = [0, 0];
      for (let face = 0; face < boundary.length; face++) {
        const own = volumes.boundary[face];
        const passed = boundary[face] * fractionalFlow(boundary[face] > 0 ? values[own] : inflow[face], ratio);
        gains[own] -= passed;
        if (boundary[face] > 0) left += passed;
        else entered -= passed;
      }
      return [entered, left];
    }
    return { change, frequency: drain.reduce((most, rate, k) => Math.max(most, rate * weights[k]), 0) / SAFETY };
  };
}

function addDiffusion({ up, down, gains }: ResidentFaces, u: Float64Array, diffusion: Float64Array, ratio: number) {
  for (let face = 0; face < diffusion.length; face++) {
    const a = u[up[face]];
    const b = u[down[face]];
    const passed = diffusion[face] * slopeOf((a + b) / 2, ratio) ** 2 * (a - b);
    gains[up[face]] -= passed;
    gains[down[face]] += passed;
  }
}
