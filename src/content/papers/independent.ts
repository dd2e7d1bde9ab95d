// Rows that hold one solve against an independent value.
import { pressureSizes } from "../../core/equations/stokes/measures";
import { isStokes } from "../../core/equations/stokes/model";
import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";
import type { Summary } from "../../core/study/summary";
import type { Row } from "./paper";

type Measure = (study: Study) => number | Promise<number>;
export type Norm = "l2" | "energy" | "pressure" | "coarsePressure" | "meanPressure";

/** `share` is the tolerance, as a share of the value. */
export const row = (label: string, scene: SceneInput, expected: number, share: number, of: Measure): Row => ({
  label,
  expected,
  source: "independent",
  tolerance: share * expected,
  scenes: [scene],
  measure: ([study]) => of(study),
});

/** For what vanishes but for rounding. */
export const zero = (label: string, scene: SceneInput, of: Measure): Row => ({
  ...row(label, scene, 0, 0, of),
  tolerance: 1e-9,
});

export const slow = (rows: Row[]): Row[] => rows.map((own) => ({ ...own, full: true }));

const summaries = new WeakMap<Study, Summary>();

/** A flow's norms are sums over every fine triangle, so the rows of one solve share them. */
export function summaryOf(study: Study): Summary {
  const summary = summaries.get(study) ?? study.summary();
  if (study.reference) summaries.set(study, summary);
  return summary;
}

/** The papers relate an error of the pressure to the pressure itself, and Mesoscope to how it varies about its mean. */
function toPapersScale({ model, reference }: Study, norm: Norm): number {
  const values = reference?.flow;
  if (!isStokes(model) || !values || norm === "l2" || norm === "energy") return 1;
  const size = norm === "meanPressure" ? "means" : "pressure";
  return pressureSizes(model.fluid, values)[size] / pressureSizes(model.fluid, values, false)[size] || 1;
}

export const errorIn = (norm: Norm) => (study: Study) =>
  (summaryOf(study).errors?.[norm] ?? Number.NaN) * toPapersScale(study, norm);

/** The fine flow's ‖u‖, |u|₁ and ‖p‖, given to six digits. */
export const fineFlow = (scene: SceneInput, ...norms: [number, number, number]): Row[] =>
  (["l2", "energy", "pressure"] as const).map((norm, k) =>
    row(
      `Fine solution, ${["‖u‖", "|u|₁", "‖p‖"][k]}`,
      scene,
      norms[k],
      1e-5,
      (study) => summaryOf(study).reference?.[norm] ?? Number.NaN,
    ),
  );
