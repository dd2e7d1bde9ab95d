import * as z from "zod";
import { groupName } from "./mesh-options";
import type { Path } from "./refusal";
import { checkTable, tableFields } from "./stored";
import { axesFault, coordinate, dimensionInScope, length, pairOf, point, seed, twoOrThree } from "./values";

export const MOST_POINTS = 5000;
/** Copies that one lattice or random generator may make. */
export const MOST_COPIES = 20_000;

const points = (fewest: number) => z.array(point).min(fewest).max(MOST_POINTS);
const stroke = z.strictObject({ points: points(1), width: length, erase: z.boolean().default(false) });

const place = twoOrThree(coordinate);
const triple = z.array(coordinate).length(3, { error: "must be a list of three numbers." });

const channel = z.strictObject({
  type: z.literal("channel"),
  points: z.array(place).min(2).max(MOST_POINTS),
  width: length,
});

const figures = [
  z.strictObject({ type: z.literal("circle"), center: point, radius: length }),
  z.strictObject({ type: z.literal("rectangle"), min: point, max: point }),
  z.strictObject({ type: z.literal("ellipse"), center: point, radii: pairOf(length), angle: coordinate.default(0) }),
  z.strictObject({ type: z.literal("polygon"), points: points(3) }),
  z.strictObject({ type: z.literal("brush"), strokes: z.array(stroke).min(1).max(MOST_POINTS) }),
] as const;

const solids = [
  z.strictObject({ type: z.literal("sphere"), center: triple, radius: length }),
  z.strictObject({ type: z.literal("box"), min: triple, max: triple }),
] as const;

const lattice = z
  .strictObject({
    type: z.literal("lattice"),
    shape: z.discriminatedUnion("type", [...figures, channel, ...solids]),
    period: twoOrThree(length),
    offset: place.optional(),
  })
  .overwrite((shape) => ({ ...shape, offset: shape.offset ?? shape.period.map(() => 0) }));

const random = z.strictObject({
  type: z.literal("random"),
  kind: z.enum(["discs", "rectangles", "channels", "spheres", "boxes"]),
  count: z.int().min(1, { error: "an empty generator draws nothing; use a count of at least 1." }).max(MOST_COPIES),
  /** The range of a radius, of the sides or of a channel's width. */
  size: pairOf(length),
  seed: seed.default(1),
});

const anyShape = z.discriminatedUnion("type", [
  ...figures,
  channel,
  ...solids,
  lattice,
  random,
  /** A flat shape drawn out along an axis, by default through the whole domain. */
  z.strictObject({
    type: z.literal("prism"),
    shape: z.discriminatedUnion("type", [...figures, channel, lattice, random]),
    axis: z.enum(["x", "y", "z"]).default("z"),
    range: point.optional(),
  }),
  /** The cells of a table over the domain whose values are not zero. */
  z.strictObject({ type: z.literal("pixels"), ...tableFields }).check(checkTable),
  /** Cells of an imported mesh. */
  z.strictObject({ type: z.literal("group"), name: groupName }),
]);

export type Shape = z.output<typeof anyShape>;
export type DrawnShape = z.output<(typeof figures)[number] | typeof channel>;
export type DrawnSolid = z.output<(typeof solids)[number] | typeof channel>;

/** By dimension, the shapes and kinds of random shapes that it lacks, each with the one to use in its place. */
const COUNTERPARTS: Record<number, Record<string, string>> = {
  2: { sphere: "circle", box: "rectangle", prism: "polygon", spheres: "discs", boxes: "rectangles" },
  3: {
    circle: "sphere",
    rectangle: "box",
    ellipse: "prism",
    polygon: "prism",
    brush: "prism",
    group: "pixels",
    discs: "spheres",
    rectangles: "boxes",
  },
};

/** Why a shape does not belong in this many dimensions, if it does not. */
function dimensionFault(shape: Shape, dimension: number): { message: string; path: Path } | undefined {
  const [key, name] = shape.type === "random" ? ["kind", shape.kind] : ["type", shape.type];
  const counterpart = COUNTERPARTS[dimension][name];
  if (counterpart)
    return { message: `"${name}" is not for ${dimension} dimensions. Use "${counterpart}".`, path: [key] };
  const lists: [Path, unknown[]][] =
    shape.type === "channel"
      ? shape.points.map((place, k) => [["points", k], place])
      : shape.type === "lattice"
        ? [
            [["period"], shape.period],
            [["offset"], shape.offset ?? shape.period],
          ]
        : [];
  for (const [path, list] of lists) {
    const message = axesFault(list, dimension);
    if (message) return { message, path };
  }
  if (shape.type !== "lattice" && shape.type !== "prism") return undefined;
  const fault = dimensionFault(shape.shape, shape.type === "prism" ? 2 : dimension);
  return fault && { ...fault, path: ["shape", ...fault.path] };
}

export const shapeSchema = anyShape.check(({ value, issues }) => {
  const fault = issues.length ? undefined : dimensionFault(value, dimensionInScope());
  if (fault) issues.push({ code: "custom", ...fault, input: value });
});
