// Arrays with a count of entries along each axis. They are stored with x running fastest.

export const productOf = (factors: number[]): number => factors.reduce((product, factor) => product * factor, 1);

/** How far apart in number two neighbours along each axis are, in an array of this shape. */
export const stridesOf = (counts: number[]): number[] => counts.map((_, d) => productOf(counts.slice(0, d)));

/** The indices (i, j, …) of each entry of an array of this shape. */
export function placesIn(counts: number[]): number[][] {
  const strides = stridesOf(counts);
  return Array.from({ length: productOf(counts) }, (_, k) =>
    counts.map((count, d) => Math.floor(k / strides[d]) % count),
  );
}
