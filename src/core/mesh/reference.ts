/** A reference cell with its nodal shape functions and its quadrature rule. */
export interface ReferenceCell {
  dimension: number;
  /** Counter-clockwise. Side s joins corner s to the next. */
  corners: number[][];
  centre: number[];
  shapes(at: number[]): number[];
  gradients(at: number[]): number[][];
  quadrature: { at: number[]; weight: number }[];
}

/** The two-point Gauss rule on [0, 1]; each point has weight ½. */
export const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];

const quad: ReferenceCell = {
  dimension: 2,
  corners: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  centre: [0.5, 0.5],
  shapes: ([s, t]) => [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t],
  gradients: ([s, t]) => [
    [t - 1, s - 1],
    [1 - t, -s],
    [t, s],
    [-t, 1 - s],
  ],
  quadrature: GAUSS.flatMap((t) => GAUSS.map((s) => ({ at: [s, t], weight: 0.25 }))),
};

export const REFERENCE_CELLS = { quad };
export type CellKind = keyof typeof REFERENCE_CELLS;
