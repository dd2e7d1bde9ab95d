import type { Row } from "../paper";

type Expectation = Pick<Row, "expected" | "source" | "tolerance" | "published">;

/** `share` is the tolerance, as a share of the value. */
export const printed = (expected: number, share: number): Expectation => ({
  expected,
  source: "published",
  tolerance: share * expected,
});

export const independent = (expected: number, tolerance: number, published?: number): Expectation => ({
  expected,
  source: "independent",
  tolerance,
  published,
});
