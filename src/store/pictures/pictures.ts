// Turns results into what a panel draws: a raster, its holes, and a way to colour it.

import type { Medium, Raster } from "../../core/display/raster";
import { ABSENT } from "../../core/display/raster";
import { equationFor } from "../../core/equations/equation";
import type { Panel, Part, View } from "../../core/io/view";
import { type Grid, gridOf } from "../../core/mesh/grid";
import type { ConstructionStep } from "../../core/multiscale/inspection";
import { isAnisotropic } from "../../core/scene/geometry";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { hasMedium, kindOf, pointSourceOf, unknownOf } from "../declared";
import type { Origin, Results } from "../solving/results";
import { capitalised } from "../wording/complaints";

import { type Colouring, colouringOfPart, type Palette } from "./colouring";
import { partOf, partShown } from "./parts";
import { type Deformation, deformationOf, type Vectors, vectorsOf } from "./vectors";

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
  stage?: ConstructionStep<Raster>;
  /** Gives away the error. */
  telling?: boolean;
}

export type Shown = Pick<Results, "drawn" | "measured" | "assessed" | "inspected" | "theirs"> & {
  solved?: Omit<NonNullable<Results["solved"]>, "summary" | "assessable">;
  /** The medium at the timeline's position, where it changes. */
  kappa?: Raster;
};

function mediumLabel(scene?: Origin["scene"]): string {
  const own = scene && equationFor(scene.problem).mediumLabel;
  return own ?? (scene && isAnisotropic(scene) ? "Medium κ, mean of its axes" : "Medium κ");
}

const flowChanges = ({ problem }: Origin["scene"]) => equationFor(problem).facts?.(problem).flowChanges;

function velocityField(origin: Origin): Field {
  const label = flowChanges(origin.scene) ? "Velocity at first" : "Velocity";
  return { id: "velocity", label, group: "Fields", palette: "magnitude", raster: origin.medium.velocity, origin };
}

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
  const label = "Local effectivity";
  return [{ id: "map:effectivity", label, group: "Maps", palette: "map", raster, origin: measured, telling: true }];
}

export function fieldsOf(
  { drawn, kappa, solved, measured, assessed, inspected, theirs }: Shown,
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
  const group = "Fields";
  const stageField =
    (origin: Origin | undefined) =>
    (stage: ConstructionStep<Raster>): Field => {
      const shown = stage.functions[Math.min(functionIndex, stage.functions.length - 1)];
      const label = shown ? `${stage.title} ${shown.label}` : stage.title;
      return {
        id: `stage:${stage.id}`,
        label,
        group: "Construction",
        palette: "signed",
        logarithmic: stage.logarithmic,
        raster: shown?.field,
        origin,
        absence: shown ? undefined : "There is no such function here.",
        stage,
      };
    };
  const stages = (inspected?.inspection?.construction ?? []).map(stageField(inspected));
  const own = { group: "Your vectors", origin: theirs };
  const brought: Field[] = theirs?.solution
    ? [
        { ...own, id: "theirs", label: "Your solution", palette: "solution", raster: theirs.solution.solution },
        {
          ...own,
          id: "theirs-error",
          label: "Your error",
          palette: "signed",
          raster: theirs.solution.error,
          telling: true,
        },
      ]
    : theirs?.basis
      ? [{ ...stageField(theirs)(theirs.basis.stage), ...own }]
      : [];
  const noBasis = fineOnly ? "The fine solution has no basis functions." : inspected?.refusal;
  const maps = (assessed?.maps ?? []).map(
    ({ id, label, logarithmic, raster }): Field => ({
      id: `map:${id}`,
      label,
      group: "Maps",
      palette: "map",
      logarithmic,
      raster,
      origin: assessed,
      telling: true,
    }),
  );
  return [
    {
      id: "medium",
      label: mediumLabel(drawn?.scene),
      group,
      palette: "medium",
      logarithmic: true,
      raster: kappa ?? drawn?.medium,
      origin: drawn,
    },
    ...(transported ? [velocityField(drawn)] : []),
    {
      id: "solution",
      label: fineOnly ? capitalised(unknown) : `Multiscale ${unknown}`,
      group,
      palette: "solution",
      ...(fineOnly && !solved.solution ? fine : { raster: solved?.solution, origin: solved }),
    },
    { id: "reference", label: `Fine ${unknown}`, group, palette: "solution", ...fine, absence: off, telling: true },
    {
      id: "error",
      label: "Error",
      group,
      palette: "signed",
      raster: fineOnly ? undefined : measured?.error,
      origin: measured,
      absence: noError,
      telling: true,
    },
    ...(solved?.extras ?? []).map(
      ({ id, label, raster, unsigned }): Field => ({
        id: `extra:${id}`,
        label,
        group,
        palette: unsigned ? "medium" : "solution",
        raster,
        origin: solved,
      }),
    ),
    ...(stages.length
      ? stages
      : [
          {
            id: "stage:basis",
            label: "Basis function",
            group: "Construction",
            palette: "signed" as const,
            absence: noBasis,
          },
        ]),
    ...brought,
    ...maps,
    {
      id: "map:local-error",
      label: transported ? "Local L² error" : "Local energy error",
      group: "Maps",
      palette: "map",
      raster: measured?.localError,
      origin: measured,
      absence: noError,
      telling: true,
    },
    ...effectivityFields({ assessed, measured }),
  ];
}

/** A stage, map or further field that this method lacks gives way to one that every method has. */
export function fieldNamed(fields: Field[], id: string): Field {
  const ours =
    id === "theirs" || id === "step:added" || id.startsWith("extra:")
      ? "solution"
      : id === "theirs-error"
        ? "error"
        : "medium";
  const fallback = id.startsWith("stage:") ? "stage:basis" : id.startsWith("map:") ? "map:local-error" : ours;
  return (fields.find((field) => field.id === id) ?? fields.find((field) => field.id === fallback)) as Field;
}

export const pictureFrom = (raster: Raster, { scene, medium }: Origin, colouring: Colouring): Picture => ({
  raster,
  medium,
  grid: gridOf(scene),
  unit: scene.domain.unit,
  ...colouring,
});

/** A raster, and those that share its scale, itself among them. */
export interface Scaled {
  raster: Raster;
  peers: Raster[];
}

const longestOf = ({ peers }: Scaled) => Math.max(...peers.map(({ max }) => max));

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
    locked && high > 0 && part === "magnitude" && of.raster === raster ? high : longestOf(of);
  const picture = pictureFrom(partOf(raster, part) ?? raster, origin, colouring);
  const moving = look.deformed && !look.surface ? displacement : undefined;
  const { problem } = origin.scene;
  const directed = !raster.parts && flow ? flow : shown;
  const vectors = look.surface ? undefined : vectorsOf(directed.raster, lengthOf(directed));
  // Lines and particles would cross the gaps between cells, and miss a body that has moved.
  const followed = look.apart || moving ? undefined : vectors;
  return {
    ...picture,
    ...(locked && { range: [low, high] }),
    ...(part && { part, vector: raster }),
    apart: look.apart && !look.surface,
    flow: isFlow(directed.raster) ? directed.raster : undefined,
    arrows: look.arrows ? vectors : undefined,
    streamlines: (look.streamlines ?? (isFlow(raster) && palette === "solution")) ? followed : undefined,
    particles: look.particles ? followed : undefined,
    viscosity: equationFor(problem).penalisedViscosity?.(problem),
    obstacles: !hasMedium(origin.scene) && raster === origin.medium,
    deformation: moving && deformationOf(moving.raster, lengthOf(moving), picture.grid.size),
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
  if (!field.origin || unknownOf(field.origin.scene) !== "vector") return undefined;
  const own = field.raster?.parts && (field.palette === "solution" || field.stage);
  const mover = own ? field : fields.find(({ id }) => id === "solution");
  return mover?.raster?.parts && mover.origin?.scene === field.origin.scene ? scaledAmong(mover, fields) : undefined;
}

/** The first flow of a field's scene, which is its solution where that is one. */
function flowFor({ origin }: Field, fields: Field[]): Scaled | undefined {
  // Only its start is known, which would mislead over a later saturation.
  if (origin && flowChanges(origin.scene)) return undefined;
  const flow = fields.find((other) => isFlow(other.raster) && !other.stage && other.origin?.scene === origin?.scene);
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
    arrows: panel.arrows ?? (field.stage !== undefined && field.raster?.parts?.kind === "vector"),
    streamlines: panel.streamlines ?? (((field.stage || field.id === "velocity") && isFlow(field.raster)) || undefined),
    deformed: panel.deformed ?? field.palette === "solution",
  };
  return pictureAmong(shown, field.origin, field.palette, look, displacementFor(field, fields), flowFor(field, fields));
}
