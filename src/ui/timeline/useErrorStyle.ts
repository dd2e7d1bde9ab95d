import { useConcealed } from "../../store/lesson";
import { useResults } from "../../store/results";
import type { ErrorStyle } from "./wording";

export function useErrorStyle(): ErrorStyle {
  const absolute = useResults(({ measured }) =>
    measured?.summary.warnings.some(({ code }) => code === "zero-reference"),
  );
  return useConcealed() ? "hidden" : absolute ? "absolute" : "relative";
}
