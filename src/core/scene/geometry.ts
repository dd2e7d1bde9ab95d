// The schema of a scene's domain, medium and holes.
import * as z from "zod";
import { mentions, RESERVED_NAMES } from "./expression";
import type { Setting } from "./generators";
import { logNormalSchema } from "./log-normal";
import { meshSchema } from "./mesh-options";
import { isMoving, motionSchema } from "./motion";
import { noiseSchema } from "./noise";
import { shapeSchema } from "./shapes";
import { gridSchema } from "./stored";
import { coefficient, formula, length, pairOf } from "./values";

const MOST_SHAPES = 5000;
export const FARTHEST = 1e5;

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

const featureSchema = z
  .strictObject({
    shape: shapeSchema,
    value: coefficient,
    /** The capacity c, where time is stepped. The default is the background's. */
    capacity: formula.optional(),
    /** The exact solution inside it, where the problem has one. The default is the problem's. */
    exact: formula.optional(),
    /** The continuum that it belongs to, if there are two. The default is the first. */
    continuum: z.literal([1, 2, "both"]).optional(),
    /** Whether it is a fracture, which conducts value × width along fine edges. Diffusion and two continua allow these. */
    fracture: z.boolean().optional(),
    /** How it moves, where time is stepped. */
    motion: motionSchema.optional(),
  })
  .refine(({ motion, fracture, shape }) => !motion || !(fracture || ["pixels", "group"].includes(shape.type)), {
    error: "fractures, pixels and groups of cells cannot move.",
    path: ["motion"],
  })
  .refine(({ fracture, shape }) => !fracture || shape.type === "channel", {
    error: "only a channel can be a fracture.",
    path: ["fracture"],
  });

export type Feature = z.output<typeof featureSchema>;

/** The parts of a scene that no problem or method owns. */
export const geometrySchema = z.strictObject({
  parameters: parametersSchema,
  domain: z
    .strictObject({
      size: pairOf(z.number().min(1e-12).max(1e12)).default([1, 1]),
      origin: pairOf(z.number().min(-1e12).max(1e12)).optional(),
      /** The name of the unit of length. It labels the pictures, and changes no number. */
      unit: z.string().max(12).optional(),
    })
    .refine(({ size, origin }) => !origin || origin.every((at, d) => Math.abs(at) <= FARTHEST * size[d]), {
      error: `the origin may be at most ${FARTHEST.toLocaleString("en")} of the domain's sides from zero, or rounding would blur the mesh.`,
      path: ["origin"],
    })
    .prefault({}),
  mesh: meshSchema,
  medium: z
    .strictObject({
      background: coefficient.default(1),
      logNormal: logNormalSchema.optional(),
      noise: noiseSchema.optional(),
      grid: gridSchema.optional(),
      /** A symmetric tensor that multiplies κ everywhere. */
      anisotropy: z.strictObject({ xx: formula.default(1), yy: formula.default(1), xy: formula.default(0) }).optional(),
      /** A smooth factor λ of κ everywhere. Harmonic coordinates leave it out, and so serve every λ. */
      mobility: formula.optional(),
      features: z.array(featureSchema).max(MOST_SHAPES).default([]),
      /** The interval for which a medium that changes in time is kept constant. */
      jumpEvery: length.optional(),
    })
    .prefault({}),
  perforations: z.array(shapeSchema).max(MOST_SHAPES).default([]),
});

export type Geometry = z.output<typeof geometrySchema>;

export const settingOf = ({ domain: { origin = [0, 0], size }, parameters }: Geometry): Setting => ({
  origin,
  size,
  parameters,
});

export const isAnisotropic = ({ medium }: Pick<Geometry, "medium">): boolean =>
  Boolean(medium.anisotropy ?? medium.grid?.valuesY);

/** Whether κ depends on the solution. */
export const isNonlinear = ({ medium: { background, features } }: Pick<Geometry, "medium">): boolean =>
  mentions([background, features.map(({ value }) => value)], "u");

/** Whether κ depends on t, or any shape moves. */
export const changesInTime = ({ medium: { background, features } }: Pick<Geometry, "medium">): boolean =>
  features.some(({ motion }) => isMoving(motion)) || mentions([background, features.map(({ value }) => value)], "t");
