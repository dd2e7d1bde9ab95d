import { useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { type Film, resultsAt, withStepFields } from "../../store/pictures/frames";
import { type Field, fieldsOf } from "../../store/pictures/pictures";
import { useResults } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";

export const CONCEALED = "Hidden until you reveal it.";

/** Everything that a panel can show now: at a position in a film, or else at the end. */
export function useFields(film?: Film, position?: number): Field[] {
  const results = useResults(
    useShallow(({ drawn, solved, measured, assessed, inspected, theirs }) => ({
      drawn,
      solved,
      measured,
      assessed,
      inspected,
      theirs,
    })),
  );
  const view = useView(useShallow(({ reference, functionIndex }) => ({ reference, functionIndex })));
  const concealed = useConcealed();
  return useMemo(
    () =>
      withStepFields(fieldsOf(resultsAt(results, film, position), view), film, position).map((field) =>
        concealed && field.telling ? { ...field, raster: undefined, absence: CONCEALED } : field,
      ),
    [results, view, concealed, film, position],
  );
}
