import { useView } from "../../store/view";
import { useShown } from "../presenting";

/** Whether the selection changes anything that is shown. In a lesson or before a class it may not. */
export function usePointing(): boolean {
  const staged = useView(({ panels, layout }) =>
    panels.slice(0, layout).some(({ field }) => field.startsWith("stage:")),
  );
  return useShown("inspector") || staged;
}
