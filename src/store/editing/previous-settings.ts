// The settings that a scene had when it left a problem, a method or a mesh, so that coming back loses nothing.
// Every edit is noted here, whichever control made it. The notes are undone and autosaved with the scene.

import * as z from "zod";
import type { MeshOptions } from "../../core/scene/mesh-options";
import { valueAt, withValue } from "../../core/scene/paths";
import type { Path } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import type { Shape } from "../../core/scene/shapes";
import { nearestChoice } from "../../core/study/catalogue/choices";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, type Overrides, overridesOf } from "../declared";
import { indexAfter } from "./shape-names";

/** The data in a scene that came from a person's files, and that no control can make again. */
export const importsOf = ({ mesh, medium, perforations }: Scene): object[] =>
  [
    mesh.data,
    medium.grid?.values,
    ...[...medium.features.map(({ shape }) => shape), ...perforations].map((shape) =>
      shape.type === "pixels" ? shape.values : undefined,
    ),
  ].filter((data) => data !== undefined);

type Method = Scene["method"];

/** A mesh's options without an imported mesh's cells, which the scene keeps throughout. */
type Meshing = Omit<MeshOptions, "data">;

/** Stokes flow and the disc each need a mesh of their own, for which the scene's usual one is put aside. */
export interface Exchange {
  usual: Meshing;
  own: Meshing;
}

/** Notes are only suggestions, and a scene made from them is validated. So stored ones need only the right outline. */
const note = <T>() => z.custom<T>((value) => typeof value === "object" && value !== null);
const exchange = z.object({ usual: note<Meshing>(), own: note<Meshing>() }).optional();

export const leftSchema = z.object({
  /** Each problem with its method, the one that was left last at the end. */
  problems: z.array(z.object({ problem: note<Scene["problem"]>(), method: note<Method>() })),
  /** By problem and the method's name. */
  methods: z.record(z.string(), note<Method>()),
  /** Counts of modes for single cells, by problem, method and coarse mesh. */
  overrides: z.record(z.string(), note<Overrides>()),
  /** The method that gave way to the one named `by`, when a switch such as that for time was turned. */
  displaced: z.object({ switches: z.string(), method: note<Method>(), by: z.string() }).optional(),
  /** Parts of the problem and the medium that were switched off, such as a random field or a side's Dirichlet data. */
  parts: z.record(z.string(), z.unknown()).default({}),
  disc: exchange,
  flow: exchange,
  /** In Stokes flow, how many of the first holes were added as its obstacles. They are removed when it is left. */
  lent: z.int().min(0),
  /** Out of Stokes flow, those holes as they were when it was left. */
  obstacles: z.array(note<Shape>()).optional(),
});

export type Left = z.output<typeof leftSchema>;

export const NOTHING_LEFT: Left = { problems: [], methods: {}, overrides: {}, parts: {}, lent: 0 };

export const meshingOf = ({ mesh: { data: _, ...meshing } }: Scene): Meshing => meshing;

export const methodKey = (problem: string, choice: string): string => `${problem} ${choice}`;
export const choiceIn = ({ method, problem }: Scene): string => nearestChoice(method, problem.type).choice.id;

/** The problem, with those of its switches that are on. */
export const switchesOf = ({ problem }: Scene): string =>
  [problem.type, ...Object.entries(problem).flatMap(([key, value]) => (value === true ? key : []))].join(" ");

const overridesKey = (scene: Scene) =>
  [methodKey(scene.problem.type, choiceIn(scene)), scene.mesh.coarse, scene.mesh.partition ?? "grid"].join(" ");

/** Overrides name the cells of one coarse mesh. This gives a method the ones that it last had on the scene's. */
export const withOverridesLeft = (scene: Scene, left: Left): Scene =>
  overridesOf(scene.method)
    ? withValue(scene, ["method", "overrides"], left.overrides[overridesKey(scene)] ?? [])
    : scene;

type Noting = (left: Left, before: Scene, after: Scene) => Partial<Left> | false;

const problems: Noting = (left, { problem, method }, after) =>
  problem.type !== after.problem.type && {
    problems: [...left.problems.filter((other) => other.problem.type !== problem.type), { problem, method }],
  };

const methods: Noting = (left, before, after) => {
  const [from, to] = [before, after].map((scene) => methodKey(scene.problem.type, choiceIn(scene)));
  return from !== to && { methods: { ...left.methods, [from]: before.method } };
};

const overrides: Noting = (left, before, after) => {
  const [own, key] = [overridesOf(before.method), overridesKey(before)];
  if (!own || !(own.length > 0 || key in left.overrides)) return false;
  return key !== overridesKey(after) && { overrides: { ...left.overrides, [key]: own } };
};

const displaced: Noting = (_, before, after) =>
  before.problem.type === after.problem.type &&
  switchesOf(before) !== switchesOf(after) &&
  !same(before.method, after.method) && {
    displaced: { switches: switchesOf(before), method: before.method, by: choiceIn(after) },
  };

export const partKey = ({ problem }: Scene, path: Path): string =>
  (path[0] === "problem" ? path.with(0, problem.type) : path).join(" ");

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function vanished(before: Scene, after: Scene, path: Path): [string, unknown][] {
  const [had, has] = [valueAt(before, path), valueAt(after, path)];
  if (had !== undefined && has === undefined) return [[partKey(before, path), had]];
  return isRecord(had) ? Object.keys(had).flatMap((key) => vanished(before, after, [...path, key])) : [];
}

const SWITCHED: Path[] = [["problem"], ["medium", "logNormal"], ["medium", "noise"], ["medium", "anisotropy"]];

const parts: Noting = (left, before, after) =>
  before.problem.type === after.problem.type && {
    parts: { ...left.parts, ...Object.fromEntries(SWITCHED.flatMap((path) => vanished(before, after, path))) },
  };

/** Notes the meshes on both sides of a step into or out of the scenes that `needsOwn`. */
const exchanging =
  (name: "disc" | "flow", needsOwn: (scene: Scene) => boolean): Noting =>
  (_, before, after) => {
    // A mesh that was put aside does not fit data that have come since.
    if (!same(importsOf(before), importsOf(after))) return { [name]: undefined };
    if (needsOwn(before) === needsOwn(after)) return false;
    const [usual, own] = (needsOwn(after) ? [before, after] : [after, before]).map(meshingOf);
    return { [name]: { usual, own } };
  };

const obstacles: Noting = ({ lent }, before, after) => {
  const [had, has] = [before.perforations, after.perforations];
  if (hasMedium(before)) {
    const added = has.length - had.length;
    return !hasMedium(after) && { lent: added > 0 && same(has.slice(added), had) ? added : 0 };
  }
  const borrowed = had.slice(0, lent);
  if (hasMedium(after)) return { lent: 0, obstacles: borrowed };
  return { lent: borrowed.filter((_, index) => indexAfter(had, has, index) !== undefined).length };
};

const NOTINGS = [
  problems,
  methods,
  overrides,
  displaced,
  parts,
  obstacles,
  exchanging("disc", ({ mesh }) => mesh.cells === "disc"),
  exchanging("flow", (scene) => !hasMedium(scene)),
];

export const noted = (left: Left, before: Scene, after: Scene): Left =>
  Object.assign({ ...left }, ...NOTINGS.map((noting) => noting(left, before, after)));
