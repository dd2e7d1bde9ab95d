// Reference cells: the triangle, and the unit segment, square and cube, which are products of one interval.

export type Quadrature = { at: number[]; weight: number }[];

/** A reference cell with its facets, its nodal shape functions and its quadrature rules. */
export interface ReferenceCell {
  dimension: number;
  corners: number[][];
  /**
   * The corners of each facet, anticlockwise as seen from outside. A facet's place in this list is called its side.
   * In a plane, side s joins corner s to the next.
   */
  facets: number[][];
  centre: number[];
  shapes(at: number[]): number[];
  gradients(at: number[]): number[][];
  /** A rule that is exact for products of two shape functions. It has as many points as the cell has corners. */
  quadrature: Quadrature;
  /** A rule that is exact for products of two of their gradients. */
  gradientRule: Quadrature;
  quarticRule: Quadrature;
}

/** The points of the two-point Gauss rule on [0, 1]. Each has the weight ½. */
export const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];

const GAUSS_2 = GAUSS.map((t) => ({ at: [t], weight: 0.5 }));
const GAUSS_3 = [-1, 0, 1].map((side) => ({ at: [0.5 + side * Math.sqrt(0.15)], weight: side ? 5 / 18 : 8 / 18 }));

/** A rule on [0, 1] applied along every axis, with the first axis running fastest. */
const productRule = (rule: Quadrature, dimension: number): Quadrature =>
  dimension === 1
    ? rule
    : rule.flatMap((last) =>
        productRule(rule, dimension - 1).map(({ at, weight }) => ({
          at: [...at, ...last.at],
          weight: weight * last.weight,
        })),
      );

/** The unit box. Its corners go anticlockwise round z = 0 and then round z = 1, as in VTK and Gmsh. */
function boxCell(dimension: number, facets: number[][]): ReferenceCell {
  const corners = Array.from({ length: 2 ** dimension }, (_, k) =>
    [(k ^ (k >> 1)) & 1, (k >> 1) & 1, k >> 2].slice(0, dimension),
  );
  /** The shape functions, or their derivatives along the axis `along`. */
  const products = (at: number[], along: number) => {
    const values = [];
    for (let k = 0; k < corners.length; k++) {
      let value = 1;
      for (let d = 0; d < dimension; d++)
        value *= d === along ? 2 * corners[k][d] - 1 : corners[k][d] ? at[d] : 1 - at[d];
      values.push(value);
    }
    return values;
  };
  return {
    dimension,
    corners,
    facets,
    centre: corners[0].map(() => 0.5),
    shapes: (at) => products(at, -1),
    gradients: (at) => corners.map((corner, k) => corner.map((_, d) => products(at, d)[k])),
    quadrature: productRule(GAUSS_2, dimension),
    gradientRule: productRule(GAUSS_2, dimension),
    quarticRule: productRule(GAUSS_3, dimension),
  };
}

const polygonSides = (count: number) => Array.from({ length: count }, (_, s) => [s, (s + 1) % count]);

const SEGMENT = boxCell(1, [[0], [1]]);
export const QUAD = boxCell(2, polygonSides(4));
const HEXAHEDRON = boxCell(3, [...QUAD.facets.map(([a, b]) => [a, b, b + 4, a + 4]), [0, 3, 2, 1], [4, 5, 6, 7]]);

/** The three points of a triangle that have the barycentric coordinates s, s and 1 − 2s. */
const orbit = (s: number, weight: number, far = 1 - 2 * s): Quadrature => [
  { at: [s, s], weight },
  { at: [far, s], weight },
  { at: [s, far], weight },
];

export const TRIANGLE: ReferenceCell = {
  dimension: 2,
  corners: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  facets: polygonSides(3),
  centre: [1 / 3, 1 / 3],
  shapes: ([s, t]) => [1 - s - t, s, t],
  gradients: () => [
    [-1, -1],
    [1, 0],
    [0, 1],
  ],
  // These points lie inside the cell, so data that jump across its sides are sampled on the right side of the jump.
  quadrature: orbit(1 / 6, 1 / 6, 2 / 3),
  gradientRule: [{ at: [1 / 3, 1 / 3], weight: 0.5 }],
  // Dunavant (1985).
  quarticRule: [...orbit(0.445948490915965, 0.223381589678011 / 2), ...orbit(0.091576213509771, 0.109951743655322 / 2)],
};

/** The cell of a regular grid with this many axes. */
export const boxCellOf = (dimension: number): ReferenceCell => [SEGMENT, QUAD, HEXAHEDRON][dimension - 1];

/** The reference cell of every facet of a mesh. */
export const facetCellOf = ({ dimension }: { dimension: number }): ReferenceCell => boxCellOf(dimension - 1);

/** The kinds of cell that a mesh may have. Within one dimension, their counts of corners differ. */
export const CELL_TYPES = [TRIANGLE, QUAD, HEXAHEDRON];

const TYPE_TABLE: number[][] = [[], [], [], []];
for (const [type, { dimension, corners }] of CELL_TYPES.entries()) TYPE_TABLE[dimension][corners.length] = type;

/** The place in `CELL_TYPES` of the cell with this many corners. */
export const cellTypeOf = (dimension: number, corners: number): number => TYPE_TABLE[dimension][corners];
