// Every method by its type, the format of a scene, and what a scene's method asks of the fine discretisation.

import * as z from "zod";
import { equationFor } from "../../equations/equation";
import { PROBLEMS } from "../../equations/registry";
import { adaptive } from "../../methods/adaptive/entry";
import { cem } from "../../methods/cem/entry";
import { coarseTransport } from "../../methods/coarse-transport/entry";
import { type FineOptions, fine } from "../../methods/fine/entry";
import { gmsfem } from "../../methods/gmsfem/entry";
import { homogenization } from "../../methods/homogenization/entry";
import { lod } from "../../methods/lod/entry";
import { mixedTransport } from "../../methods/mixed/entry";
import { fem, msfem } from "../../methods/msfem/entries";
import { msfvem } from "../../methods/msfvem/entry";
import { slabTransport } from "../../methods/slab-transport/entry";
import { spacetime } from "../../methods/spacetime/entry";
import { stokesCr, stokesGmsfem } from "../../methods/stokes/entries";
import { upscaling } from "../../methods/upscaling/entry";
import type { MethodEntry } from "../../multiscale/method";
import { mediumMoves } from "../../physics/medium/changing";
import { timeOf } from "../../physics/posed";
import { geometrySchema, isNonlinear } from "../../scene/geometry";

/** Every method that a scene can name. The format below, the controls and the options reference follow from this. */
export const METHODS = {
  fine,
  fem,
  msfem,
  adaptive,
  gmsfem,
  cem,
  lod,
  upscaling,
  homogenization,
  "stokes-cr": stokesCr,
  "stokes-gmsfem": stokesGmsfem,
  spacetime,
  "coarse-transport": coarseTransport,
  msfvem,
  "spacetime-transport": slabTransport,
  "mixed-transport": mixedTransport,
};

export type MethodType = keyof typeof METHODS;

export const methodEntry = (type: MethodType): MethodEntry => METHODS[type];

export const VERSION = 2;

type MethodSchema = (typeof METHODS)[MethodType]["options"];

const methodSchemas = Object.values(METHODS).map(({ options }) => options) as [MethodSchema, ...MethodSchema[]];

type ProblemSchema = (typeof PROBLEMS)[keyof typeof PROBLEMS]["options"];

const problemSchemas = Object.values(PROBLEMS).map(({ options }) => options) as [ProblemSchema, ...ProblemSchema[]];

export const sceneSchema = z.strictObject({
  /** Tells an editor where the JSON Schema is. */
  $schema: z.string().optional(),
  /** Version 1 is accepted too, and is read with the defaults that it had. */
  version: z.literal([1, VERSION]).default(VERSION),
  ...geometrySchema.shape,
  problem: z.discriminatedUnion("type", problemSchemas).prefault({ type: "diffusion" }),
  method: z.discriminatedUnion("type", methodSchemas).prefault({ type: "cem" }),
});

/** A scene with every default filled in. */
export type Scene = z.output<typeof sceneSchema>;

/** A scene as it may be written. */
export type SceneInput = z.input<typeof sceneSchema>;

/** In TeX, as the scene poses it. */
export const equationOf = (scene: Scene): string => equationFor(scene.problem).tex(scene.problem, isNonlinear(scene));

/** The mesh that the scene's fields lie on. */
export const meshFor = (scene: Scene) => methodEntry(scene.method.type).mesh?.(scene, scene.method) ?? scene.mesh;

/** How the scene's method makes the fine elements discontinuous, if it does. */
export const discontinuityOf = ({ method }: Scene) => methodEntry(method.type).discontinuity?.(method);

/** The steps in each slab, if the scene's method works on time slabs. */
export const slabStepsOf = ({ method }: Scene) => methodEntry(method.type).slabSteps?.(method);

/** Whether the scene is in time, and its method solves each step anew. */
export const solvesEachStep = ({ method, problem }: Scene): boolean =>
  timeOf(problem) !== undefined && Boolean(methodEntry(method.type).solvesEachStep?.(method));

/** In transport, the fine discretisation that the scene's method is measured against. */
export const referenceOf = ({ method }: Scene): FineOptions =>
  fine.options.parse({ type: "fine", ...methodEntry(method.type).reference?.(method) });

/** Whether its errors are also measured over space and time. */
export const isJudgedOverTime = (scene: Scene): boolean =>
  equationFor(scene.problem).pureDiffusion && (slabStepsOf(scene) !== undefined || mediumMoves(scene));
