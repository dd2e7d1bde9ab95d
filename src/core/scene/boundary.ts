import * as z from "zod";
import { BOUNDARIES } from "./boundary-names";
import { groupName } from "./mesh-options";
import type { Path } from "./refusal";
import { formula } from "./values";

const condition = z
  .strictObject({
    dirichlet: formula.optional(),
    neumann: formula.optional(),
    robin: z.strictObject({ alpha: formula, value: formula.default(0) }).optional(),
  })
  .refine((given) => Object.values(given).filter((data) => data !== undefined).length === 1, {
    error: 'needs exactly one of "dirichlet", "neumann" and "robin".',
  });
const side = condition.default({ dirichlet: 0 });

/** Nodes note their boundary in one signed byte. */
const MOST_CONDITIONS = 100;

export const boundarySchema = z
  .strictObject({
    left: side,
    right: side,
    bottom: side,
    top: side,
    perforations: side,
    /** Groups of lines in an imported mesh. They take their lines from the boundaries above. */
    groups: z
      .record(groupName, condition)
      .refine((groups) => Object.keys(groups).length <= MOST_CONDITIONS, {
        error: `at most ${MOST_CONDITIONS} groups can have conditions.`,
      })
      .optional(),
  })
  .prefault({});

export type Condition = z.output<typeof condition>;

/** Every boundary, in the order in which meshes number them. */
export function boundariesOf(boundary: z.output<typeof boundarySchema>): (Condition & { name: string; path: Path })[] {
  return [
    ...BOUNDARIES.map((name) => ({ ...boundary[name], name, path: ["problem", "boundary", name] })),
    ...Object.entries(boundary.groups ?? {}).map(([name, given]) => ({
      ...given,
      name,
      path: ["problem", "boundary", "groups", name],
    })),
  ];
}
