// What a link, an autosave or a lesson's step stores beside its scene. Defaults are part of format 1.

import * as z from "zod";
import { equationFor } from "../equations/equation";
import { keysOf } from "../scene/options";
import { pairOf, twoOrThree } from "../scene/values";

const name = z.string().max(200);
/** A point as shares of the domain's sides, so that it stays put when the mesh or the method changes. */
const place = twoOrThree(z.number().min(0).max(1));

/** The parts of each kind of field with several components, the usual one first. */
export const PARTS = {
  vector: ["magnitude", "x", "y", "z", "stress", "temperature"],
  complex: ["real", "imaginary", "modulus", "phase"],
  pair: ["first", "second", "difference"],
  flow: ["magnitude", "x", "y", "pressure", "coarsePressure", "divergence"],
} as const;

/** The ways to show a field in three dimensions. The last three are one cut plane, shown flat. */
export const SOLID_STYLES = {
  planes: "Cut planes",
  shells: "Isosurfaces",
  cloud: "Volume",
  x: "Plane x",
  y: "Plane y",
  z: "Plane z",
};

/** How a field is shown. What is left out, the field decides. */
const vectorLook = z.strictObject({
  part: z.enum([...PARTS.vector, ...PARTS.complex, ...PARTS.pair, ...PARTS.flow]).optional(),
  /** A field that is no vector gets these three from the flow of its scene. */
  arrows: z.boolean().optional(),
  streamlines: z.boolean().optional(),
  particles: z.boolean().optional(),
  deformed: z.boolean().optional(),
  /** Coarse cells are drawn with gaps between them. */
  apart: z.boolean().optional(),
  solid: z.enum(keysOf(SOLID_STYLES)).optional(),
  /** The faintest isosurface or glow, from 0 at the colour of nothing to 1 at the strongest colour. */
  strength: z.number().min(0).lt(1).optional(),
});

const panel = z.strictObject({
  /** medium, velocity, solution, reference, error, `extra:ID`, `stage:ID`, `step:ID` or `map:ID`. */
  field: name,
  surface: z.boolean().default(false),
  /** Left out, the field decides. */
  logarithmic: z.boolean().optional(),
  /** A locked colour range. */
  range: pairOf(z.number()).optional(),
  ...vectorLook.shape,
});

export const MOST_ZOOM = 200;
export const MOST_VARIANTS = 4;

const camera = z.strictObject({
  center: place.default([0.5, 0.5]),
  zoom: z.number().min(1).max(MOST_ZOOM).default(1),
  azimuth: z.number().default(-0.5),
  elevation: z.number().min(-1.55).max(1.55).default(0.6),
});

const compare = z.strictObject({
  /** Each is a scene's `method`, and perhaps other coarse cells on the same fine grid. */
  variants: z
    .array(z.strictObject({ method: z.looseObject({ type: name }), coarse: z.int().min(1).optional() }))
    .max(MOST_VARIANTS)
    .default([]),
  show: z.enum(["solution", "error", "difference", "coarse-part"]).default("solution"),
  surface: z.boolean().default(false),
  ...vectorLook.shape,
});

const sweep = z.strictObject({
  /** Empty for the scene's own method. */
  methods: z.array(name).max(60).default([]),
  /** Those of the methods that were listed in a scene of format version 1, and so keep its defaults. */
  methodsOfVersion1: z.array(name).max(60).optional(),
  axes: z
    .array(z.strictObject({ field: name, values: z.string().max(2000) }))
    .max(2)
    .default([]),
  paired: z.boolean().default(false),
  /** A result column, or "" for the first axis. */
  x: name.default(""),
  y: name.default("errors.energy"),
  logarithmicX: z.boolean().default(true),
  /** Labelled lines at values of the first axis, such as where H equals the period. */
  marks: z
    .array(z.strictObject({ at: z.number(), label: name }))
    .max(8)
    .optional(),
});

export const MOST_PINS = 6;

const tail = z.array(z.number()).max(5000);

/** A decay curve that is kept for comparison. Its traits are names and values that say what it was computed from. */
const pin = z.strictObject({
  traits: z.array(z.tuple([name, name])).max(500),
  decay: z.strictObject({
    tailAmplitude: tail,
    tailEnergy: tail,
    rate: z.strictObject({ amplitude: z.number().optional(), energy: z.number().optional() }),
  }),
});

export const viewSchema = z.strictObject({
  mode: z.enum(["explore", "compare", "sweep"]).default("explore"),
  layout: z.literal([1, 2, 4]).default(4),
  panels: z
    .array(panel)
    .min(1)
    .max(4)
    .prefault(["medium", "solution", "stage:basis", "error"].map((field) => ({ field }))),
  camera: camera.prefault({}),
  selection: place.default([0.35, 0.55]),
  /** Where the cut planes of a solid scene meet. Left out, that is the selection. */
  planes: place.optional(),
  /** The kind of site that is selected there, where the method has several. */
  site: z.enum(["cell", "node", "edge"]).optional(),
  /** Which of a stage's functions the panels show. */
  functionIndex: z.int().min(0).default(0),
  contours: z.boolean().default(true),
  grid: z.boolean().default(true),
  fineMesh: z.boolean().optional(),
  /** The solution and the reference share one colour range. */
  sharedRange: z.boolean().default(true),
  reference: z.boolean().default(true),
  cut: z.tuple([place, place]).optional(),
  /** The time step or iteration that the timeline rests on. Left out, it is the last. */
  frame: z.int().min(0).optional(),
  /** Real parts of waves move in time. */
  waving: z.boolean().optional(),
  /** The ωt, in degrees, at which they rest. */
  phase: z.number().min(0).max(360).optional(),
  /** Tracer particles stand still. */
  particlesPaused: z.boolean().optional(),
  /** False folds the timeline's chart away. */
  timelineChart: z.boolean().optional(),
  /** The controls that a projector, an embedded page or a lesson's step shows. */
  controls: z.array(name).max(100).default(["contrast", "method", "method.modes", "method.layers"]),
  pins: z.array(pin).max(MOST_PINS).optional(),
  compare: compare.prefault({}),
  sweep: sweep.prefault({}),
});

export type View = z.output<typeof viewSchema>;
export type ViewInput = z.input<typeof viewSchema>;
export type Panel = View["panels"][number];
export type VectorLook = z.output<typeof vectorLook>;
export type Part = NonNullable<VectorLook["part"]>;
export type Pin = z.output<typeof pin>;
export type Camera = View["camera"];
export type Variant = View["compare"]["variants"][number];

const arrangements = new Map<object | undefined, Panel[]>();

/** The panels of a view that lists none. Problems that are shown alike get the very same array. */
export function usualPanels(problem: string): Panel[] {
  const { panels } = equationFor({ type: problem });
  const arranged = arrangements.get(panels) ?? viewSchema.shape.panels.parse(panels);
  arrangements.set(panels, arranged);
  return arranged;
}
