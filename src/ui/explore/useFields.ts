import { useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { type History, resultsAt, withStepFields } from "../../store/pictures/frames";
import { type Field, fieldsOf } from "../../store/pictures/pictures";
import { useResultsOf } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";

export const CONCEALED = "Hidden until you reveal it.";

/** Everything that a panel can show now: at a position in a history, or else at the end. */
export function useFields(history?: History, position?: number): Field[] {
  const results = useResultsOf("drawn", "solved", "measured", "assessed", "inspected", "imported");
  const view = useView(useShallow(({ reference, functionIndex }) => ({ reference, functionIndex })));
  const concealed = useConcealed();
  return useMemo(
    () =>
      withStepFields(fieldsOf(resultsAt(results, history, position), view), history, position).map((field) =>
        concealed && field.telling ? { ...field, raster: undefined, absence: CONCEALED } : field,
      ),
    [results, view, concealed, history, position],
  );
}
