// Chapter 3.
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { variant } from "../../scenes/methods";
import { independent } from "../efendiev/expecting";
import type { Experiment, Row } from "../paper";
import { CORNERS, windingChannels } from "./channels";

const METHODS = {
  fine: "two-phase-impes",
  local: "msfvem",
  "standard oversampling": "msfvem-os",
  "flow-based": "msfvem-flow-os",
};
type Method = keyof typeof METHODS;

const run = (length: number, method: Method, problem: SceneInput["problem"]) =>
  ({
    ...windingChannels(length),
    problem: { ...problem, ...CORNERS },
    method: { ...variant(METHODS[method]), limiter: "none" },
  }) as SceneInput;

const atOutlet = (name: "rate" | "oilCut") => (studies: Study[]) => studies[0].summary().outlet?.[name] ?? Number.NaN;

const STAND_IN =
  "The thesis prints only curves, for layers of SPE10. The stand-in is two winding channels in rippled rock. Its inlet and outlet are one coarse edge high, where the thesis has 0.1.";

const RATES = { 5: [1.154336, 2.021373, 1.834463, 1.154336], 20: [0.571003, 0.689777, 0.687185, 0.571003] };

const ONE_PHASE: Experiment = {
  id: "figure-3.4",
  title: "Figures 3.4 and 3.6: the rate of one phase",
  about: String.raw`A unit pressure drop drives a flow from corner to corner of $[0,L]\times[0,1]$, on 220 × 60 fine and 22 × 6 coarse cells. Local and standard oversampled functions overestimate the rate. The flow-based ones contain the fine pressure, and give it exactly.`,
  caveat: `${STAND_IN} In the thesis, standard oversampling gets worse as L grows. That is not reproduced: here its error falls from 59% to 20%.`,
  rows: ([5, 20] as const).flatMap((length) =>
    (Object.keys(METHODS) as Method[]).map(
      (method, k): Row => ({
        label: `L = ${length}, ${method}, rate`,
        ...independent(RATES[length][k], 1e-5 * RATES[length][k]),
        // The rate is known before any step, so a short one will do.
        scenes: [run(length, method, { type: "transport", endTime: 0.001, steps: 1 })],
        reference: false,
        full: length === 20,
        measure: atOutlet("rate"),
      }),
    ),
  ),
};

/** L, the method, the rate and the oil cut at 0.5 PVI, and the saturation's error in % at 0.1, 0.3 and 0.5 PVI. */
const FLOODS: [number, Method, number, number, number[]][] = [
  [5, "fine", 0.5597, 0.2678, []],
  [5, "local", 0.8078, 0.2422, [34.51, 30.74, 29.05]],
  [5, "standard oversampling", 0.7346, 0.245, [28.9, 24.6, 22.59]],
  [5, "flow-based", 0.629, 0.258, [10.08, 10.83, 8.9]],
  [20, "fine", 0.2235, 0.2923, []],
  [20, "standard oversampling", 0.2366, 0.3055, [15.88, 15.54, 15.23]],
  [20, "flow-based", 0.2212, 0.295, [4, 2.46, 2.68]],
];
const STEPS = 20;

const TWO_PHASES: Experiment = {
  id: "figure-3.9",
  title: "Figures 3.5 and 3.9: a water flood",
  about:
    "Water drives out oil five times as thick, with a new pressure every 0.025 PVI and a basis that is never updated. The flow-based saturations are 2 to 6 times closer to the fine ones than those of standard oversampling.",
  caveat: `${STAND_IN} Upwinding is of first order, since the thesis does not name its limiter. The fine fluxes are made conservative, which it does not mention.`,
  rows: FLOODS.flatMap(([length, method, rate, oilCut, errors]): Row[] => {
    const name = `L = ${length}, ${method}`;
    const shared = { scenes: [run(length, method, { type: "two-phase", endTime: 0.5, steps: STEPS })], full: true };
    const alone = { ...shared, reference: false };
    return [
      { ...alone, label: `${name}, rate at 0.5 PVI`, ...independent(rate, rate / 100), measure: atOutlet("rate") },
      {
        ...alone,
        label: `${name}, oil cut at 0.5 PVI`,
        ...independent(oilCut, oilCut / 100),
        measure: atOutlet("oilCut"),
      },
      ...errors.map((error, k): Row => {
        const time = [0.1, 0.3, 0.5][k];
        return {
          ...shared,
          label: `${name}, L² error of S at ${time} PVI (%)`,
          ...independent(error, 0.03 * error),
          measure: ([study]) => 100 * (study.summary().history?.steps[2 * STEPS * time]?.errors?.l2 ?? Number.NaN),
        };
      }),
    ];
  }),
};

export const FLOW_BASED = [ONE_PHASE, TWO_PHASES];
