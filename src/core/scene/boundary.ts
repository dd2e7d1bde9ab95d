import * as z from "zod";
import { type BoundaryName, boundaryNames } from "./boundary-names";
import { groupName } from "./mesh-options";
import type { Path } from "./refusal";
import { alongAxes, formula, inSpace, pairOf, perAxis, timedFormula } from "./values";

function oneOf<Shape extends z.ZodRawShape>(shape: Shape) {
  const names = Object.keys(shape).map((name) => `"${name}"`);
  return z
    .strictObject(shape)
    .partial()
    .refine((given) => Object.values(given).filter((data) => data !== undefined).length === 1, {
      error: `needs exactly one of ${names.slice(0, -1).join(", ")} and ${names.at(-1)}.`,
    });
}

/** The limit on groups with conditions, since a node stores its boundary's index in one signed byte. */
const MOST_CONDITIONS = 100;

/** Groups of lines in an imported mesh. They take their lines from the other boundaries. */
const groupsOf = <T extends z.ZodType>(condition: T) =>
  z
    .record(groupName, condition)
    .refine((groups) => Object.keys(groups).length <= MOST_CONDITIONS, {
      error: `at most ${MOST_CONDITIONS} groups can have conditions.`,
    })
    .optional();

const condition = oneOf({
  dirichlet: timedFormula,
  neumann: timedFormula,
  robin: z.strictObject({ alpha: formula, value: timedFormula.default(0) }),
});
const side = condition.default({ dirichlet: 0 });
const farSide = inSpace(condition, () => ({ dirichlet: 0 }));

export const boundarySchema = z
  .strictObject({
    left: side,
    right: side,
    bottom: side,
    top: side,
    back: farSide,
    front: farSide,
    perforations: side,
    groups: groupsOf(condition),
  })
  .prefault({});

/** A displacement, a force per length, or either of them along the outward normal alone. */
const support = oneOf({
  dirichlet: perAxis(formula),
  traction: perAxis(formula),
  normalTraction: formula,
  roller: formula,
});
const unloaded = () => ({ traction: alongAxes(0)() });
const free = support.default(unloaded);

export const supportsSchema = z
  .strictObject({
    left: support.default(() => ({ dirichlet: alongAxes(0)() })),
    right: free,
    bottom: free,
    top: free,
    back: inSpace(support, unloaded),
    front: inSpace(support, unloaded),
    perforations: free.refine(({ roller }) => roller === undefined, {
      error: "a roller needs a straight side. Clamp the holes, or give them a traction.",
    }),
    groups: groupsOf(support),
  })
  .prefault({});

/** A real value, or a real and an imaginary part. */
const complex = z.union([formula, pairOf(formula)], {
  error: "must be a number, an expression, or a list of two: real and imaginary.",
});
/** `absorbing` is the g of κ∂u/∂n − ik√κ u = g, through which waves leave. */
const wall = oneOf({ dirichlet: complex, neumann: complex, absorbing: complex });
const open = wall.default({ absorbing: 0 });

export const wallsSchema = z
  .strictObject({
    left: open,
    right: open,
    bottom: open,
    top: open,
    perforations: wall.default({ dirichlet: 0 }),
    groups: groupsOf(wall),
  })
  .prefault({});

/** A wall's velocity, the peak speed of a parabolic inflow, or the p of μ∂u/∂n − pn = −p₀n on an opening. */
const opening = oneOf({ dirichlet: pairOf(formula), inflow: formula, pressure: formula });
const atRest = opening.default({ dirichlet: [0, 0] });

export const flowsSchema = z
  .strictObject({
    left: opening.default({ inflow: 1 }),
    right: opening.default({ pressure: 0 }),
    bottom: atRest,
    top: atRest,
    perforations: atRest.refine(({ dirichlet }) => dirichlet?.every((value) => Number(value) === 0), {
      error: 'obstacles are at rest, so this must be {"dirichlet": [0, 0]}.',
    }),
    groups: groupsOf(opening),
  })
  .prefault({});

export type Opening = z.output<typeof opening>;
export type Wall = z.output<typeof wall>;
export type Condition = z.output<typeof condition>;
export type Support = z.output<typeof support>;

type Boundaries<Given> = Partial<Record<BoundaryName, Given>> & { groups?: Record<string, Given> };

/** Every boundary, in the order in which meshes number them. `key` is where the problem has them. */
export function boundariesOf<Given>(
  boundary: Boundaries<Given>,
  key = "boundary",
): (Given & { name: string; path: Path })[] {
  return [
    ...boundaryNames(boundary.front ? 3 : 2).map((name) => ({
      ...(boundary[name] as Given),
      name,
      path: ["problem", key, name],
    })),
    ...Object.entries(boundary.groups ?? {}).map(([name, given]) => ({
      ...given,
      name,
      path: ["problem", key, "groups", name],
    })),
  ];
}
