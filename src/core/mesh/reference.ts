/** A reference cell with its nodal shape functions and its quadrature rule. */
export interface ReferenceCell {
  dimension: number;
  /** Counter-clockwise. Side s joins corner s to the next. */
  corners: number[][];
  centre: number[];
  area: number;
  shapes(at: number[]): number[];
  gradients(at: number[]): number[][];
  quadrature: { at: number[]; weight: number }[];
}

/** The two-point Gauss rule on [0, 1]; each point has weight ½. */
export const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];

export const QUAD: ReferenceCell = {
  dimension: 2,
  corners: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  centre: [0.5, 0.5],
  area: 1,
  shapes: ([s, t]) => [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t],
  gradients: ([s, t]) => [
    [t - 1, s - 1],
    [1 - t, -s],
    [t, s],
    [-t, 1 - s],
  ],
  quadrature: GAUSS.flatMap((t) => GAUSS.map((s) => ({ at: [s, t], weight: 0.25 }))),
};

const GAUSS_3 = [-1, 0, 1].map((side) => ({ at: 0.5 + side * Math.sqrt(0.15), weight: side ? 5 / 18 : 8 / 18 }));

/** Rules that are exact for quartics, by the count of corners: six points (Dunavant 1985), and Gauss's 3 × 3. */
export const QUARTIC_RULES: Record<number, ReferenceCell["quadrature"]> = {
  3: [
    [0.445948490915965, 0.223381589678011],
    [0.091576213509771, 0.109951743655322],
  ].flatMap(([s, share]) =>
    [
      [s, s],
      [1 - 2 * s, s],
      [s, 1 - 2 * s],
    ].map((at) => ({ at, weight: share / 2 })),
  ),
  4: GAUSS_3.flatMap((t) => GAUSS_3.map((s) => ({ at: [s.at, t.at], weight: s.weight * t.weight }))),
};

export const TRIANGLE: ReferenceCell = {
  dimension: 2,
  corners: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  centre: [1 / 3, 1 / 3],
  area: 0.5,
  shapes: ([s, t]) => [1 - s - t, s, t],
  gradients: () => [
    [-1, -1],
    [1, 0],
    [0, 1],
  ],
  // Exact for quadratics. Its points are inside the cell, where data that jump on its sides are still its own.
  quadrature: [
    [1 / 6, 1 / 6],
    [2 / 3, 1 / 6],
    [1 / 6, 2 / 3],
  ].map((at) => ({ at, weight: 1 / 6 })),
};
