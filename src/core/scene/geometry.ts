// The schema of a scene's domain, medium and holes.

import * as z from "zod";
import { mentions, RESERVED_NAMES } from "./expression";
import type { Setting } from "./generators";
import { logNormalSchema } from "./log-normal";
import { meshSchema } from "./mesh-options";
import { isMoving, motionSchema } from "./motion";
import { noiseSchema } from "./noise";
import { valueAt } from "./paths";
import { shapeSchema } from "./shapes";
import { gridSchema } from "./stored";
import { alongAxes, coefficient, dimensionInScope, formula, inSpace, length, perAxis } from "./values";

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
  })
  .refine(({ fracture, motion }) => dimensionInScope() === 2 || !(fracture || isMoving(motion)), {
    error: "fractures and moving shapes are not built for 3 dimensions.",
  });

export type Feature = z.output<typeof featureSchema>;

/** The parts of a scene that no problem or method owns. */
export const geometrySchema = z.strictObject({
  parameters: parametersSchema,
  domain: z
    .strictObject({
      size: perAxis(z.number().min(1e-12).max(1e12)).default(alongAxes(1)),
      origin: perAxis(z.number().min(-1e12).max(1e12)).optional(),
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
      noise: noiseSchema
        .refine(() => dimensionInScope() === 2, {
          error: 'filtered noise is not built for 3 dimensions. Use "logNormal".',
        })
        .optional(),
      grid: gridSchema.optional(),
      /** A symmetric tensor that multiplies κ everywhere. */
      anisotropy: z
        .strictObject({
          xx: formula.default(1),
          yy: formula.default(1),
          xy: formula.default(0),
          zz: inSpace(formula, () => 1),
          xz: inSpace(formula, () => 0),
          yz: inSpace(formula, () => 0),
        })
        .optional(),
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

export const settingOf = ({ domain: { origin, size }, parameters }: Geometry): Setting => ({
  origin: origin ?? size.map(() => 0),
  size,
  parameters,
});

export const dimensionOf = ({ domain }: Pick<Geometry, "domain">): number => domain.size.length;

/** The dimension of a scene as it is written: the first of these fields that it gives has so many entries. */
export function dimensionIn(written: object): number {
  const fields = ["mesh.coarse", "mesh.fine", "domain.size"];
  return fields.map((field) => valueAt(written, field.split("."))).find(Array.isArray)?.length === 3 ? 3 : 2;
}

/** The scope in which a part of this scene is validated. */
export const scopeOf = (scene: Geometry) => ({ parameters: scene.parameters, dimension: dimensionOf(scene) });

export const isAnisotropic = ({ medium }: Pick<Geometry, "medium">): boolean =>
  Boolean(medium.anisotropy ?? medium.grid?.valuesY ?? medium.grid?.valuesZ);

/** Whether κ depends on the solution. */
export const isNonlinear = ({ medium: { background, features } }: Pick<Geometry, "medium">): boolean =>
  mentions([background, features.map(({ value }) => value)], "u");

/** Whether κ depends on t, or any shape moves. */
export const changesInTime = ({ medium: { background, features } }: Pick<Geometry, "medium">): boolean =>
  features.some(({ motion }) => isMoving(motion)) || mentions([background, features.map(({ value }) => value)], "t");
