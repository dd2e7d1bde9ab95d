// Chapter 3: multiscale finite volumes with flow-based oversampling.
import { atOutlet, percentErrorAt } from "../measures";
import type { Experiment } from "../paper";
import { row, rowsOf, slow } from "../rows";
import { cornerToCorner } from "./channels";

const METHODS = {
  fine: "two-phase-impes",
  local: "msfvem",
  "standard oversampling": "msfvem-os",
  "flow-based": "msfvem-flow-os",
};
type Name = keyof typeof METHODS;

const STAND_IN =
  "The thesis prints only curves, for layers of SPE10. The stand-in is two winding channels in rippled rock. Its inlet and outlet are one coarse edge high, where the thesis has 0.1.";

const RATES = { 5: [1.154336, 2.021373, 1.834463, 1.154336], 20: [0.571003, 0.689777, 0.687185, 0.571003] };

const ONE_PHASE: Experiment = {
  id: "figure-3.4",
  title: "Figures 3.4 and 3.6: the rate of one phase",
  about: String.raw`A unit pressure drop drives a flow from corner to corner of $[0,L]\times[0,1]$, on 220 × 60 fine and 22 × 6 coarse cells. Local and standard oversampled functions overestimate the rate. The flow-based ones contain the fine pressure, and give it exactly.`,
  caveat: `${STAND_IN} In the thesis, standard oversampling gets worse as L grows. That is not reproduced: here its error falls from 59% to 20%.`,
  rows: ([5, 20] as const).flatMap((length) =>
    (Object.keys(METHODS) as Name[]).map((method, k) => {
      // The rate is known before any step, so a short one will do.
      const scene = cornerToCorner(METHODS[method], { type: "transport", endTime: 0.001, steps: 1 }, length);
      const more = { reference: false, full: length === 20 };
      return row(`L = ${length}, ${method}, rate`, scene, RATES[length][k], 1e-5, atOutlet("rate"), more);
    }),
  ),
};

/** L, the method, the rate and the oil cut at 0.5 PVI, and the saturation's error in % at 0.1, 0.3 and 0.5 PVI. */
const FLOODS: [number, Name, number, number, number[]][] = [
  [5, "fine", 0.5597, 0.2678, []],
  [5, "local", 0.8078, 0.2422, [34.51, 30.74, 29.05]],
  [5, "standard oversampling", 0.7346, 0.245, [28.9, 24.6, 22.59]],
  [5, "flow-based", 0.629, 0.258, [10.08, 10.83, 8.9]],
  [20, "fine", 0.2235, 0.2923, []],
  [20, "standard oversampling", 0.2366, 0.3055, [15.88, 15.54, 15.23]],
  [20, "flow-based", 0.2212, 0.295, [4, 2.46, 2.68]],
];
const STEPS = 20;
const OUTLET = { "rate at 0.5 PVI": atOutlet("rate"), "oil cut at 0.5 PVI": atOutlet("oilCut") };
const SATURATION = Object.fromEntries(
  [0.1, 0.3, 0.5].map((time) => [`L² error of S at ${time} PVI (%)`, percentErrorAt(2 * STEPS * time, "l2")]),
);

const TWO_PHASES: Experiment = {
  id: "figure-3.9",
  title: "Figures 3.5 and 3.9: a water flood",
  about:
    "Water drives out oil five times as thick, with a new pressure every 0.025 PVI and a basis that is never updated. The flow-based saturations are 2 to 6 times closer to the fine ones than those of standard oversampling.",
  caveat: `${STAND_IN} Upwinding is of first order, since the thesis does not name its limiter. The fine fluxes are made conservative, which it does not mention.`,
  rows: FLOODS.flatMap(([length, method, rate, oilCut, errors]) => {
    const name = `L = ${length}, ${method}`;
    const scene = cornerToCorner(METHODS[method], { type: "two-phase", endTime: 0.5, steps: STEPS }, length);
    return slow([
      ...rowsOf(name, scene, OUTLET, [rate, oilCut], (value) => value / 100, { reference: false }),
      ...rowsOf(name, scene, SATURATION, errors, 0.03),
    ]);
  }),
};

export const FLOW_BASED = [ONE_PHASE, TWO_PHASES];
