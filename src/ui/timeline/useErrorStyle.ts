import { useResults } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import type { ErrorStyle } from "./wording";

export function useErrorStyle(): ErrorStyle {
  const absolute = useResults(({ measured }) =>
    measured?.summary.warnings.some(({ code }) => code === "zero-reference"),
  );
  return useConcealed() ? "hidden" : absolute ? "absolute" : "relative";
}
