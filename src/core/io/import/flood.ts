// A water flood through an imported medium.
import type { Point } from "../../scene/figures";

/** The inlet and the outlet of a flow along a domain's longer side. */
export const lengthwise = ([width, height]: Point) =>
  height > 1.2 * width ? ({ inlet: "bottom", outlet: "top" } as const) : ({ inlet: "left", outlet: "right" } as const);

/** Measured rock has very fast channels, and so very many steps. The first-order scheme takes a quarter of the work. */
export const floodOn = (size: Point) => ({
  problem: { type: "two-phase" as const, endTime: 0.5, steps: 20, ...lengthwise(size) },
  method: { type: "fine" as const, limiter: "none" as const },
});
