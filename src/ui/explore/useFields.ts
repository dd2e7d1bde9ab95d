import { useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { useConcealed } from "../../store/lesson";
import { type Field, fieldsOf } from "../../store/pictures";
import { useResults } from "../../store/results";
import { useView } from "../../store/view";

export const CONCEALED = "Hidden until you reveal it.";

/** Everything that a panel can show now. */
export function useFields(): Field[] {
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
      fieldsOf(results, view).map((field) =>
        concealed && field.telling ? { ...field, raster: undefined, absence: CONCEALED } : field,
      ),
    [results, view, concealed],
  );
}
