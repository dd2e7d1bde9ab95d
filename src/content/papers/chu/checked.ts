import type { Row } from "../paper";

/** The independent values of chapters 2 and 4 hold to half a percent. */
export const checked = (
  expected: number,
  published?: number,
): Pick<Row, "expected" | "source" | "tolerance" | "published"> => ({
  expected,
  source: "independent",
  tolerance: 0.005 * expected,
  published,
});
