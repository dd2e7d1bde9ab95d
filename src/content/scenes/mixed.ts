// A tracer in a Stokes flow, as in chapter 5 of Wang (2018).
import type { SceneInput } from "../../core/study/scene/load";

const block = (x: number, y: number) => `(abs(x - ${x}) < 0.05)*(abs(y - ${y}) < 0.05)`;

/** The source and the sink each fill a square of a 10 × 10 grid. */
export const DIPOLE = {
  type: "transport",
  flow: "stokes",
  diffusivity: 0.03,
  endTime: 0.5,
  steps: 15,
  inflow: 0,
  source: `${block(0.25, 0.65)} - ${block(0.65, 0.25)}`,
} satisfies SceneInput["problem"];
