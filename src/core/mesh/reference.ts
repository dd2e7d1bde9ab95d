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
