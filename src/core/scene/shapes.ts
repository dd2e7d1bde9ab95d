import * as z from "zod";
import { groupName } from "./mesh-options";
import { checkTable, tableFields } from "./stored";
import { coordinate, length, pairOf, point, seed } from "./values";

export const MOST_POINTS = 5000;
/** Copies that one lattice or random generator may make. */
export const MOST_COPIES = 20_000;

const points = (fewest: number) => z.array(point).min(fewest).max(MOST_POINTS);
const stroke = z.strictObject({ points: points(1), width: length, erase: z.boolean().default(false) });

const drawn = [
  z.strictObject({ type: z.literal("circle"), center: point, radius: length }),
  z.strictObject({ type: z.literal("rectangle"), min: point, max: point }),
  z.strictObject({ type: z.literal("channel"), points: points(2), width: length }),
  z.strictObject({ type: z.literal("ellipse"), center: point, radii: pairOf(length), angle: coordinate.default(0) }),
  z.strictObject({ type: z.literal("polygon"), points: points(3) }),
  z.strictObject({ type: z.literal("brush"), strokes: z.array(stroke).min(1).max(MOST_POINTS) }),
] as const;

const drawnShape = z.discriminatedUnion("type", drawn);

export const shapeSchema = z.discriminatedUnion("type", [
  ...drawn,
  z.strictObject({
    type: z.literal("lattice"),
    shape: drawnShape,
    period: pairOf(length),
    offset: point.default([0, 0]),
  }),
  z.strictObject({
    type: z.literal("random"),
    kind: z.enum(["discs", "rectangles", "channels"]),
    count: z.int().min(1, { error: "an empty generator draws nothing; use a count of at least 1." }).max(MOST_COPIES),
    /** The range of a disc's radius, a rectangle's sides or a channel's width. */
    size: pairOf(length),
    seed: seed.default(1),
  }),
  /** The cells of a table over the domain whose values are not zero. */
  z.strictObject({ type: z.literal("pixels"), ...tableFields }).check(checkTable),
  /** Cells of an imported mesh. */
  z.strictObject({ type: z.literal("group"), name: groupName }),
]);

export type Shape = z.output<typeof shapeSchema>;
export type DrawnShape = z.output<typeof drawnShape>;
