import type { ViewInput } from "../../core/io/view";

/** A view of these fields, with these controls beside it. A field that ends in " 3D" is a surface. */
export function showing(fields: string[], controls: string[], rest: ViewInput = {}): ViewInput {
  const panels = fields.map((field) => ({ field: field.replace(" 3D", ""), surface: field.endsWith(" 3D") }));
  return { layout: fields.length as 1 | 2 | 4, panels, controls, ...rest };
}
