// The constitutive laws of water and oil, for a viscosity ratio M (Chu 2010, section 3.1). A tracer has M = 0 by convention.

/** The total mobility λ(S), relative to that of water. */
export const totalMobility = (s: number, ratio: number): number => s * s + (1 - s) ** 2 / ratio;

/** The fractional flow f(S) = S²/λ(S). For a tracer it is S. */
export const fractionalFlow = (s: number, ratio: number): number =>
  ratio ? (ratio * s * s) / (ratio * s * s + (1 - s) * (1 - s)) : s;

/** The derivative f′(S). */
export const slopeOf = (s: number, ratio: number): number =>
  ratio ? (2 * ratio * s * (1 - s)) / (ratio * s * s + (1 - s) * (1 - s)) ** 2 : 1;

/** The maximum of f′, which lies at the one root in (0, 1) of 3S² − 2S³ = 1/(1 + M). */
export const steepestSlope = (ratio: number): number =>
  slopeOf(0.5 - Math.sin(Math.asin(1 - 2 / (1 + ratio)) / 3), ratio);
