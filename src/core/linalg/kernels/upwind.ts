// AssemblyScript. The inner loops of explicit upwind steps. Faces run from the volume `up` to the volume `down`.
import { clear, get, int, set } from "./dense";

/** Water's share of the flow, for a viscosity ratio. A ratio of 0 stands for a tracer. */
function share(s: f64, ratio: f64): f64 {
  return ratio === 0 ? s : (ratio * s * s) / (ratio * s * s + (1 - s) * (1 - s));
}

function pass(gains: usize, from: i32, to: i32, amount: f64): void {
  set(gains, from, get(gains, from) - amount);
  set(gains, to, get(gains, to) + amount);
}

/** What each volume gains when a face has its upwind volume's value. */
export function plainGains(
  volumes: i32,
  faces: i32,
  ratio: f64,
  values: usize,
  gains: usize,
  up: usize,
  down: usize,
  flux: usize,
): void {
  clear(volumes, gains);
  for (let k = 0; k < faces; k++) {
    const from = int(up, k);
    pass(gains, from, int(down, k), get(flux, k) * share(get(values, from), ratio));
  }
}

/** The same with the smaller of two rises added: towards `down` times `forward`, and from `behind` times `backward`. */
export function limitedGains(
  volumes: i32,
  faces: i32,
  ratio: f64,
  values: usize,
  gains: usize,
  up: usize,
  down: usize,
  flux: usize,
  behind: usize,
  forward: usize,
  backward: usize,
): void {
  clear(volumes, gains);
  for (let k = 0; k < faces; k++) {
    const from = int(up, k);
    const to = int(down, k);
    const own = get(values, from);
    const a = f64x2.splat(get(forward, k) * (get(values, to) - own));
    const b = f64x2.splat(get(backward, k) * (own - get(values, int(behind, k))));
    // The median of a, b and 0. Only the vector instructions find it without a branch, which no processor could predict.
    const rise = f64x2.pmax(f64x2.pmin(a, b), f64x2.pmin(f64x2.pmax(a, b), f64x2.splat(0)));
    pass(gains, from, to, get(flux, k) * share(own + f64x2.extract_lane(rise, 0), ratio));
  }
}

/** out = kept·base + (1 − kept)(values + step·weights·gains). */
export function addGains(
  volumes: i32,
  step: f64,
  kept: f64,
  base: usize,
  values: usize,
  out: usize,
  weights: usize,
  gains: usize,
): void {
  for (let k = 0; k < volumes; k++) {
    const next = get(values, k) + step * get(weights, k) * get(gains, k);
    const value = kept * get(base, k) + (1 - kept) * next;
    // Ahead of a front, values fall until their squares are subnormal, and those are slow.
    set(out, k, Math.abs(value) < 1e-120 ? 0 : value);
  }
}
