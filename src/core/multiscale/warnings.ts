import type { Model } from "../physics/model";
import type { Warning } from "../scene/refusal";
import { counted } from "../scene/wording";

/** A warning that names the coarse cells `ids`, or none if there are none. `what` is a clause. */
export function warningAt({ cells }: Model, ids: number[], what: string, code = "singular-local-problem"): Warning[] {
  if (!ids.length) return [];
  const places = ids.map((id) => cells[id].place);
  const message = `In ${counted(ids.length, "coarse cell")}, first (${places[0].join(", ")}), ${what}.`;
  return [{ code, message, cells: places }];
}
