// A stand-in for the medium of Chung, Efendiev and Li (2018), which the paper only draws, and its two sets of data.
import type { SceneInput } from "../../core/study/scene/load";
import { type Method, variant } from "./methods";
import { rectangle, squares } from "./shapes";

/** Three winding channels with κ = 1000, which stop short of the inlet and the outlet. */
function windingChannels(halfWidth: number): SceneInput["medium"] {
  const offsets = [0.2, 0.5, 0.8].map((c) => `abs(y - ${c} - 0.06*sin(2*pi*(2*x + ${c})))`);
  const nearest = offsets.reduce((all, offset) => `min(${all}, ${offset})`);
  return { background: `1 + 999*(abs(x - 0.5) < 0.45)*(${nearest} < ${halfWidth})` };
}

const DATA = {
  1: { initial: "sin(2*x + 2*y)", inflow: "sin(2*x + 2*y - 4*t)" },
  2: { initial: "1 - x*y", inflow: 1 },
};

/** The paper's grids and end time, in 80 slabs of five steps. */
export const paperExample = (example: 1 | 2, method: Method): SceneInput => ({
  mesh: squares(10, 10),
  medium: windingChannels(0.015),
  problem: { type: "transport", drive: "flux", endTime: 0.08, steps: 400, ...DATA[example] },
  method,
});

/** Example 1 on fewer cells, in a tenth of the steps. */
export const smallExample = (method: Method): SceneInput => ({
  mesh: squares(7, 5),
  medium: windingChannels(0.03),
  problem: { type: "transport", drive: "flux", endTime: 0.08, steps: 40, ...DATA[1] },
  method,
});

/** A tracer enters clean rock, and runs ahead in one layer. */
export const SHARP_FRONT: SceneInput = {
  mesh: squares(5, 4),
  medium: { features: [{ shape: rectangle([0, 0.45], [1, 0.7]), value: 4 }] },
  problem: { type: "transport", endTime: 0.4, steps: 40 },
  method: variant("st-transport-cg"),
};
