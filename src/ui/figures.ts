import { INACCURATE } from "../core/multiscale/verdict";
import type { Quantity } from "../core/physics/quantities";
import { valueAt } from "../core/scene/paths";
import { labelledQuantities } from "../core/study/catalogue/quantities";
import type { Scene } from "../core/study/scene/load";
import type { Summary } from "../core/study/summary";
import { isShare } from "../core/study/summary-wording";
import { percent, percentAbove, typeset } from "../view/numbers";

type Text = (summary: Summary) => string | undefined;

export interface Figure {
  id: string;
  label: string;
  title?: string | Text;
  /** Nothing, where the solve has no such number. */
  text: Text;
  /** The same number of the fine solution. */
  fine?: Text;
  /** Whether it is an error that no healthy solution has. */
  large?(summary: Summary): boolean;
  /** A lesson that asks for a prediction hides it. */
  telling?: boolean;
}

/** A value in its quantity's format. Other numbers than errors get `digits` digits. */
export function quantityText(
  { path, format }: Quantity,
  value: number,
  summary?: Pick<Summary, "warnings">,
  digits = 3,
): string {
  if (!isShare({ path, format }, summary)) return typeset(value, format === "error" ? 3 : digits);
  return format === "bound" ? percentAbove(value) : percent(value, 3);
}

function figureOf(quantity: Quantity): Figure {
  const { path, label = path, id = path.replace(/.*\./, ""), help, fine, trivial } = quantity;
  const textAt = (summary: Summary, at = "") => {
    const keys = at.split(".");
    const value = valueAt(summary, keys);
    if (typeof value !== "number" || trivial?.(valueAt(summary, keys.slice(0, -1)) as Record<string, number>))
      return undefined;
    return quantityText(quantity, value, summary);
  };
  const multiscale = ({ dofs }: Summary) => dofs.coarse !== undefined;
  return {
    id,
    label,
    title: typeof help === "function" ? (summary) => help((at) => textAt(summary, at)) : help,
    text: (summary) => textAt(summary, path) ?? (multiscale(summary) ? undefined : textAt(summary, fine)),
    fine: (summary) => (multiscale(summary) ? textAt(summary, fine) : undefined),
    large: (summary) =>
      quantity.format === "error" &&
      isShare(quantity, summary) &&
      Number(valueAt(summary, path.split("."))) > INACCURATE,
    telling: path.includes("errors."),
  };
}

/**
 * The figures of a scene in three groups: its errors against the fine solution, other measures of the solution's
 * quality, and the outputs that the fine solution has too. The last two also hold those of the `others`.
 */
export function figuresOf(scene: Scene, others: Scene[] = []): Record<"errors" | "qualities" | "outputs", Figure[]> {
  const rest = labelledQuantities(scene, ...others).filter(({ format }) => format !== "error");
  return {
    errors: labelledQuantities(scene)
      .filter(({ format }) => format === "error")
      .map(figureOf),
    qualities: rest.filter(({ fine }) => !fine).map(figureOf),
    outputs: rest.filter(({ fine }) => fine).map(figureOf),
  };
}
