import * as z from "zod";
import { RESERVED_NAMES } from "./expression";
import { logNormalSchema } from "./log-normal";
import { shapeSchema } from "./shapes";
import { formula, pairOf } from "./values";

const MOST_SHAPES = 5000;

export const parametersSchema = z
  .record(z.string(), z.number())
  .check((context) => {
    for (const name of Object.keys(context.value)) {
      const wellFormed = /^[A-Za-z]\w{0,31}$/.test(name);
      if (wellFormed && !RESERVED_NAMES.includes(name)) continue;
      const message = wellFormed
        ? "this name is reserved in expressions."
        : "a name is a letter, then up to 31 letters, digits or underscores.";
      context.issues.push({ code: "custom", message, path: [name], input: name });
    }
  })
  .default({});

/** The parts of a scene that no problem or method owns. */
export const geometrySchema = z.strictObject({
  parameters: parametersSchema,
  domain: z.strictObject({ size: pairOf(z.number().min(1e-12).max(1e12)).default([1, 1]) }).prefault({}),
  mesh: z
    .strictObject({
      cells: z.enum(["quads"]).default("quads"),
      coarse: pairOf(z.int().min(1)).default([10, 10]),
      refine: z.int().min(1).default(12),
    })
    .prefault({}),
  medium: z
    .strictObject({
      background: formula.default(1),
      logNormal: logNormalSchema.optional(),
      features: z
        .array(z.strictObject({ shape: shapeSchema, value: formula }))
        .max(MOST_SHAPES)
        .default([]),
    })
    .prefault({}),
  perforations: z.array(shapeSchema).max(MOST_SHAPES).default([]),
});

export type Geometry = z.output<typeof geometrySchema>;

export const settingOf = ({ domain, parameters }: Geometry) => ({ size: domain.size, parameters });
