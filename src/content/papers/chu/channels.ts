// A stand-in for the channelled layers of SPE10 in chapter 3, shared by the rows and the examples.
import type { SceneInput } from "../../../core/study/scene/load";
import { solvedBy } from "../../scenes/methods";
import type { Problem } from "../../scenes/shapes";

/** Two winding channels, a hundred times as permeable as the rippled rock around them, on [0, length] × [0, 1]. */
export function windingChannels(length: number, refine = 10) {
  const s = `x/${length}`;
  const ripples = `10^(0.5*sin(14*pi*${s})*cos(10*pi*y) + 0.3*sin(2*pi*(3*${s} + 2*y)))`;
  const inside = `max(abs(y - 0.25 - 0.15*sin(3*pi*${s})) < 0.04, abs(y - 0.7 - 0.18*sin(4*pi*${s} + 1)) < 0.04)`;
  return {
    domain: { size: [length, 1] },
    mesh: { coarse: [22, 6], refine },
    medium: { background: `${ripples}*(1 + 99*${inside})` },
  } satisfies SceneInput;
}

/** The inlet is one coarse edge at the bottom left, and the outlet one at the top right. */
export const CORNERS = { inletPart: [0, "1/6"], outletPart: ["5/6", 1] } satisfies Partial<Problem>;

/** A flow through that medium from corner to corner, with upwinding of first order. */
export const cornerToCorner = (id: string, problem: object, length: number, refine?: number) =>
  solvedBy({ ...windingChannels(length, refine), problem: { ...problem, ...CORNERS } as Problem }, id, {
    limiter: "none",
  });
