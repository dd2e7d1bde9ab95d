// The one place where a solution is judged. The verdict rests on the error, and the method only explains it.

import type { ErrorEstimate } from "../../estimators/error/estimate";
import type { Outcome } from "../../multiscale/method";
import {
  atCells,
  type Diagnosis,
  type Explanation,
  type Fix,
  INACCURATE,
  NEGLIGIBLE,
  type Remark,
  worstCells,
} from "../../multiscale/verdict";
import type { Warning } from "../../scene/refusal";
import { counted, percent } from "../../scene/wording";
import type { Parts } from "../solving";
import { inTime } from "./in-time";

/** A verdict, with the fixes that the method proposes. None of them has been tried yet. */
export interface Judgement {
  diagnosis: Diagnosis;
  proposed: Fix[];
}

/** The code of the warning that every error above `INACCURATE` gets, whatever its cause. */
export const LARGE_ERROR = "large-error";

const UNKNOWN: Remark = {
  verdict: "unknown",
  title: "The error is not known.",
  message: "There is no estimate for this problem, so only the fine reference can tell how good the solution is.",
};

const healthy = (error: number): Remark => ({
  verdict: "healthy",
  title: "Nothing is wrong.",
  message:
    error < NEGLIGIBLE ? "The solution is close to the fine one." : "What error remains is usual for this basis.",
});

const inaccurate = (worst: number, all: number): Remark => ({
  verdict: "inaccurate",
  title: "The basis cannot follow this solution.",
  message: `No single cause stands out. Half of the error lies in ${worst} of the ${counted(all, "coarse cell")}.`,
});

/** A verdict that is no warning, and needs no fix. */
export const calm = (remark: Remark, found?: Pick<ErrorEstimate, "error" | "measured">): Judgement => ({
  diagnosis: { ...remark, alarming: false, expectedError: found?.error, measured: found?.measured ?? false },
  proposed: [],
});

/** `warned` says that the solve has raised warnings of its own, beside which "Nothing is wrong" would be false. */
export async function judge(
  parts: Parts,
  outcome: Outcome,
  found: ErrorEstimate | undefined,
  warned: boolean,
): Promise<Judgement> {
  if (!found) return calm(UNKNOWN);
  const [{ model }, { error, measured }] = [parts[0], found];
  const sound = (remark = healthy(error)) =>
    calm(warned && remark.verdict === "healthy" ? { ...remark, title: "The error is not large." } : remark, found);
  if (error < NEGLIGIBLE) return sound();
  const own: Explanation = (await outcome.explain?.(found)) ?? { causes: [] };
  const { causes, fixes = [], remark } = inTime(parts, outcome, found, own);
  if (!causes.length && error <= INACCURATE) return sound(remark);
  const worst = worstCells(found);
  const { fixes: _, ...cause } = causes[0] ?? { ...inaccurate(worst.length, model.cells.length), fixes };
  const placed = [cause.cells, cause.nodes, cause.edges].some((places) => places?.length);
  return {
    diagnosis: { ...cause, ...(!placed && atCells(model, worst)), alarming: true, expectedError: error, measured },
    proposed: [...causes.flatMap((own) => own.fixes), ...fixes],
  };
}

/** Some warnings with those of a verdict: its cause, which replaces a warning of that name, and the size of a large error. */
export function withVerdictWarnings(warnings: Warning[], diagnosis?: Diagnosis): Warning[] {
  if (!diagnosis?.alarming) return warnings;
  const { verdict, title, message, cells, nodes, edges, expectedError = 0, measured } = diagnosis;
  const size = `The error is ${measured ? "" : "roughly "}${percent(expectedError)}.`;
  return [
    ...warnings.filter(({ code }) => code !== verdict),
    { code: verdict, message: `${title} ${message}`, cells, nodes, edges },
    ...(expectedError > INACCURATE ? [{ code: LARGE_ERROR, message: size }] : []),
  ];
}
