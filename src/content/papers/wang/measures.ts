import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { errorIn, type Norm, row, summaryOf } from "../independent";

/** The shares by which a value may differ from the independent program's. */
export const [FINE, EIGENVALUE, OFFLINE, ONLINE] = [1e-5, 1e-3, 0.02, 0.1];

export const modesText = (modes: number) => `${modes} mode${modes > 1 ? "s" : ""}`;

export const error = (study: Study, norm: Norm = "energy") => 100 * errorIn(norm)(study);
export const stepOf = (study: Study, step: number) => summaryOf(study).history?.steps[step];
export const errorAt = (study: Study, step: number) => 100 * (stepOf(study, step)?.errors?.energy ?? Number.NaN);

export const work = (scene: SceneInput, expected: number) =>
  row(
    "Fine solution, (f, u)",
    scene,
    expected,
    FINE,
    (study) => (summaryOf(study).reference?.energy ?? Number.NaN) ** 2,
  );
