// Turns results into what a panel draws: a raster, its holes, and a way to colour it.

import { ABSENT, type Medium, type Raster } from "../../core/display/raster";
import { isVolume } from "../../core/display/volume";
import { equationFor } from "../../core/equations/equation";
import type { Panel, Part, View } from "../../core/io/view";
import { type Grid, gridOf } from "../../core/mesh/grid";
import type { ConstructionStep } from "../../core/multiscale/inspection";
import { isAnisotropic } from "../../core/scene/geometry";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { hasMedium, kindOf, pointSourceOf, unknownOf } from "../declared";
import { rangeOf } from "../helpers";
import type { Origin, Results } from "../solving/results";
import { capitalised } from "../wording/complaints";
import { type Colouring, colouringOfPart, type Palette } from "./colouring";
import { type Deformation, deformationOf, partOf, partShown, type Vectors, vectorsOf } from "./parts";

export interface Picture extends Colouring {
  raster: Raster;
  medium: Medium;
  grid: Grid;
  /** The name of the unit of length. */
  unit?: string;
  /** The field with two components of which `raster` is this part. */
  vector?: Raster;
  part?: Part;
  /** What arrows, streamlines and particles would follow, if it is a flow. */
  flow?: Raster;
  arrows?: Vectors;
  streamlines?: Vectors;
  particles?: Vectors;
  /** Given where obstacles are penalised: they are where the medium differs from it. */
  viscosity?: number;
  /** The colours only tell fluid from obstacle, so they have no scale. */
  obstacles?: boolean;
  deformation?: Deformation;
  /** Coarse cells have gaps between them. */
  apart?: boolean;
}

/** Something that a panel can show. It has no raster until its job has finished. */
export interface Field {
  id: string;
  label: string;
  group: string;
  palette: Palette;
  logarithmic?: boolean;
  raster?: Raster;
  origin?: Origin;
  /** Why it is empty, if it will stay so. */
  absence?: string;
  step?: ConstructionStep<Raster>;
  /** It reveals the error, so a homework step may hide it. */
  telling?: boolean;
}

export type Shown = Pick<Results, "drawn" | "measured" | "assessed" | "inspected" | "imported"> & {
  solved?: Omit<NonNullable<Results["solved"]>, "summary">;
  /** The medium at the timeline's position, where it changes. */
  kappa?: Raster;
};

/** A maker of the fields of one group that come from one result. */
export const fieldsIn =
  (group: string, origin?: Origin) =>
  (id: string, label: string, palette: Palette, raster?: Raster, more?: Partial<Field>): Field => ({
    id,
    label,
    group,
    palette,
    raster,
    origin,
    ...more,
  });

function mediumLabel(scene?: Origin["scene"]): string {
  const own = scene && equationFor(scene.problem).mediumLabel;
  return own ?? (scene && isAnisotropic(scene) ? "Medium κ, mean of its axes" : "Medium κ");
}

const flowChanges = ({ problem }: Origin["scene"]) => equationFor(problem).facts?.(problem).flowChanges;

/** A local error below this share of the largest is rounding. */
const ROUNDING = 1e-6;

/** Each cell's part of the bound over its part of the error. Only their sums are ordered, so it may be below 1. */
function effectivityFields({ assessed, measured }: Shown): Field[] {
  const parts = assessed?.maps.find(({ id }) => id === "bound")?.raster;
  const [errors, norm] = [measured?.localError, measured?.summary.reference?.energy];
  if (!parts || !errors || !norm || !assessed?.bound || assessed.scene !== measured?.scene) return [];
  const factor = (parts.scale * assessed.bound.norm) / (errors.scale * norm);
  const values = parts.values.map((part, k) =>
    part > 0 && errors.values[k] > ROUNDING ? (factor * part) / errors.values[k] : ABSENT,
  );
  const known = values.filter((value) => value > 0);
  if (!known.length) return [];
  const [min, max] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b)));
  const raster: Raster = { ...parts, values, scale: 1, min, max };
  return [fieldsIn("Maps", measured)("map:effectivity", "Local effectivity", "map", raster, { telling: true })];
}

function stepField(step: ConstructionStep<Raster>, index: number, field: ReturnType<typeof fieldsIn>): Field {
  const { id, title, functions, logarithmic } = step;
  const shown = functions[Math.min(index, functions.length - 1)];
  const absence = shown ? undefined : "There is no such function here.";
  return field(`stage:${id}`, shown ? `${title} ${shown.label}` : title, "signed", shown?.field, {
    logarithmic,
    absence,
    step,
  });
}

export function fieldsOf(
  { drawn, kappa, solved, measured, assessed, inspected, imported }: Shown,
  { reference, functionIndex }: Pick<View, "reference" | "functionIndex">,
): Field[] {
  const fineOnly = solved !== undefined && isFineOnly(solved.scene);
  const off = reference || fineOnly ? undefined : "The fine reference is switched off.";
  const noError = fineOnly ? "The fine solution has no error to show." : off;
  const transported = drawn !== undefined && kindOf(drawn.scene) === "transport";
  const unknown = drawn ? equationFor(drawn.scene.problem).solutionName : "solution";
  const fine =
    fineOnly && transported
      ? { raster: solved.solution, origin: solved }
      : { raster: measured?.reference, origin: measured };
  const solution = fineOnly && !solved.solution ? fine : { raster: solved?.solution, origin: solved };
  const [main, built, own] = [
    fieldsIn("Fields", drawn),
    fieldsIn("Construction", inspected),
    fieldsIn("Your vectors", imported),
  ];
  const steps = (inspected?.inspection?.construction ?? []).map((step) => stepField(step, functionIndex, built));
  const absence = fineOnly ? "The fine solution has no basis functions." : inspected?.refusal;
  const error = { origin: measured, absence: noError, telling: true };
  const velocity = transported && flowChanges(drawn.scene) ? "Velocity at first" : "Velocity";
  return [
    main("medium", mediumLabel(drawn?.scene), "medium", kappa ?? drawn?.medium, { logarithmic: true }),
    transported && main("velocity", velocity, "magnitude", drawn.medium.velocity),
    main("solution", fineOnly ? capitalised(unknown) : `Multiscale ${unknown}`, "solution", undefined, solution),
    main("reference", `Fine ${unknown}`, "solution", undefined, { ...fine, absence: off, telling: true }),
    main("error", "Error", "signed", fineOnly ? undefined : measured?.error, error),
    ...(solved?.extras ?? []).map(({ id, label, raster, unsigned }) =>
      main(`extra:${id}`, label, unsigned ? "medium" : "solution", raster, { origin: solved }),
    ),
    ...steps,
    !steps.length && built("stage:basis", "Basis function", "signed", undefined, { origin: undefined, absence }),
    imported?.solution && own("theirs", "Your solution", "solution", imported.solution.solution),
    imported?.solution && own("theirs-error", "Your error", "signed", imported.solution.error, { telling: true }),
    imported?.basis && stepField(imported.basis.stage, functionIndex, own),
    ...(assessed?.maps ?? []).map(({ id, label, logarithmic, raster }) =>
      fieldsIn("Maps", assessed)(`map:${id}`, label, "map", raster, { logarithmic, telling: true }),
    ),
    fieldsIn("Maps")(
      "map:local-error",
      `Local ${transported ? "L²" : "energy"} error`,
      "map",
      measured?.localError,
      error,
    ),
    ...effectivityFields({ assessed, measured }),
  ].flatMap((field) => field || []);
}

/** The field that stands in for a missing one, by the start of the missing one's id. */
const STAND_INS = Object.entries({
  "stage:": "stage:basis",
  "map:": "map:local-error",
  "theirs-error": "error",
  theirs: "solution",
  "step:added": "solution",
  "extra:": "solution",
});

export function fieldNamed(fields: Field[], id: string): Field {
  const [, standIn = "medium"] = STAND_INS.find(([start]) => id.startsWith(start)) ?? [];
  return (fields.find((field) => field.id === id) ?? fields.find((field) => field.id === standIn)) as Field;
}

/** A raster, and those that share its scale, itself among them. */
export interface Scaled {
  raster: Raster;
  peers: Raster[];
}

const isFlow = (raster?: Raster) => raster?.parts?.kind === "flow";

/** With `look.deformed`, the picture lies on the body that `displacement` deforms. `flow` is drawn over a scalar field. */
export function pictureAmong(
  shown: Scaled,
  origin: Origin,
  palette: Palette,
  look: Partial<Panel>,
  displacement?: Scaled,
  flow?: Scaled,
): Picture {
  const { raster, peers } = shown;
  const part = partShown(raster, look.part);
  const peaked = palette === "solution" && pointSourceOf(origin.scene) !== undefined;
  const colouring = colouringOfPart(peers, part, palette, { logarithmic: look.logarithmic, peaked });
  const [low, high] = look.range ?? [0, 0];
  const locked = high > low && (low > 0 || !colouring.logarithmic);
  // Locking the magnitude's colours locks its arrows and shifts, so that a softer body is seen to sag further.
  const lengthOf = (of: Scaled) =>
    locked && high > 0 && part === "magnitude" && of.raster === raster ? high : rangeOf(of.peers).max;
  const grid = gridOf(origin.scene);
  const isFlat = !look.surface && !isVolume(raster);
  const moving = look.deformed && isFlat ? displacement : undefined;
  const { problem, domain } = origin.scene;
  const directed = !raster.parts && flow ? flow : shown;
  const vectors = look.surface ? undefined : vectorsOf(directed.raster, lengthOf(directed));
  // Lines and particles would cross the gaps between cells, and miss a body that has moved.
  const followed = look.apart || moving ? undefined : vectors;
  return {
    raster: partOf(raster, part) ?? raster,
    medium: origin.medium,
    grid,
    unit: domain.unit,
    ...colouring,
    ...(locked && { range: [low, high] }),
    ...(part && { part, vector: raster }),
    apart: look.apart && isFlat,
    flow: isFlow(directed.raster) ? directed.raster : undefined,
    arrows: look.arrows ? vectors : undefined,
    streamlines: (look.streamlines ?? (isFlow(raster) && palette === "solution")) ? followed : undefined,
    particles: look.particles ? followed : undefined,
    viscosity: equationFor(problem).penalisedViscosity?.(problem),
    obstacles: !hasMedium(origin.scene) && raster === origin.medium,
    deformation: moving && deformationOf(moving.raster, lengthOf(moving), grid.size),
  };
}

function scaledAmong({ raster, palette, origin }: Field, fields: Field[]): Scaled | undefined {
  const isPeer = (other: Field) =>
    other.palette === palette && other.origin?.scene === origin?.scene && !other.raster?.parts === !raster?.parts;
  const peers = palette === "solution" ? fields.filter(isPeer).flatMap((peer) => peer.raster ?? []) : [];
  return raster && { raster, peers: [raster, ...peers] };
}

/** Solutions and basis functions deform the body themselves. All else lies on the body that the solution deforms. */
export function displacementFor(field: Field, fields: Field[]): Scaled | undefined {
  if (!field.origin || isVolume(field.origin.medium) || unknownOf(field.origin.scene) !== "vector") return undefined;
  const own = field.raster?.parts && (field.palette === "solution" || field.step);
  const mover = own ? field : fields.find(({ id }) => id === "solution");
  return mover?.raster?.parts && mover.origin?.scene === field.origin.scene ? scaledAmong(mover, fields) : undefined;
}

/** The first flow of a field's scene, which is its solution where that is one. */
function flowFor({ origin }: Field, fields: Field[]): Scaled | undefined {
  // Only the first velocity is known, and it would mislead over a later saturation.
  if (origin && flowChanges(origin.scene)) return undefined;
  const flow = fields.find((other) => isFlow(other.raster) && !other.step && other.origin?.scene === origin?.scene);
  return flow && scaledAmong(flow, fields);
}

export function pictureOf(
  field: Field,
  fields: Field[],
  panel: Partial<Panel>,
  sharedRange: boolean,
): Picture | undefined {
  const shown = scaledAmong(field, sharedRange ? fields : []);
  if (!shown || !field.origin) return undefined;
  const look = {
    ...panel,
    logarithmic: panel.logarithmic ?? field.logarithmic,
    arrows: panel.arrows ?? (field.step !== undefined && field.raster?.parts?.kind === "vector"),
    streamlines: panel.streamlines ?? (((field.step || field.id === "velocity") && isFlow(field.raster)) || undefined),
    deformed: panel.deformed ?? field.palette === "solution",
  };
  return pictureAmong(shown, field.origin, field.palette, look, displacementFor(field, fields), flowFor(field, fields));
}
