// Turns results into what a panel draws: a raster, its holes, and a way to colour it.
import type { Panel, View } from "../core/io/view";
import { type Grid, gridOf } from "../core/mesh/grid";
import type { Stage } from "../core/methods/inspection";
import type { Medium, Raster } from "../core/study/raster";
import type { Origin, Results } from "./results";

export type Palette = "medium" | "solution" | "signed" | "magnitude" | "map";

export interface Colouring {
  palette: Palette;
  range: [number, number];
  /** Shows log|value|, down to the range's floor. */
  logarithmic: boolean;
  /** The values are counts, so fractions make no ticks. */
  whole?: boolean;
}

export interface Picture extends Colouring {
  raster: Raster;
  medium: Medium;
  grid: Grid;
  /** The name of the unit of length. */
  unit?: string;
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
  stage?: Stage<Raster>;
  /** Gives away the error. */
  telling?: boolean;
}

export type Shown = Pick<Results, "drawn" | "solved" | "measured" | "assessed" | "inspected" | "theirs">;

export function fieldsOf(
  { drawn, solved, measured, assessed, inspected, theirs }: Shown,
  { reference, functionIndex }: Pick<View, "reference" | "functionIndex">,
): Field[] {
  const fineOnly = solved?.scene.method.type === "fine";
  const off = reference || fineOnly ? undefined : "The fine reference is switched off.";
  const noError = fineOnly ? "The fine solution has no error to show." : off;
  const fine = { raster: measured?.reference, origin: measured };
  const group = "Fields";
  const stageField =
    (origin: Origin | undefined) =>
    (stage: Stage<Raster>): Field => {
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
  const stages = (inspected?.inspection?.stages ?? []).map(stageField(inspected));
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
      label: drawn?.scene.medium.anisotropy ? "Medium κ, mean of its axes" : "Medium κ",
      group,
      palette: "medium",
      logarithmic: true,
      raster: drawn?.medium,
      origin: drawn,
    },
    {
      id: "solution",
      label: fineOnly ? "Solution" : "Multiscale solution",
      group,
      palette: "solution",
      ...(fineOnly ? fine : { raster: solved?.solution, origin: solved }),
    },
    { id: "reference", label: "Fine solution", group, palette: "solution", ...fine, absence: off, telling: true },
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
      label: "Local energy error",
      group: "Maps",
      palette: "map",
      raster: measured?.localError,
      origin: measured,
      absence: noError,
      telling: true,
    },
  ];
}

/** A stage, map or further field that this method lacks gives way to one that every method has. */
export function fieldNamed(fields: Field[], id: string): Field {
  const ours = id === "theirs" || id.startsWith("extra:") ? "solution" : id === "theirs-error" ? "error" : "medium";
  const fallback = id.startsWith("stage:") ? "stage:basis" : id.startsWith("map:") ? "map:local-error" : ours;
  return (fields.find((field) => field.id === id) ?? fields.find((field) => field.id === fallback)) as Field;
}

/** The decades that a logarithmic view shows of a field that passes through zero. */
const DECADES = 6;

/** One colouring that suits all these rasters. */
export function colouringOf(rasters: Raster[], palette: Palette, logarithmic: boolean): Colouring {
  const min = Math.min(...rasters.map((raster) => raster.min));
  const max = Math.max(...rasters.map((raster) => raster.max));
  const height = Math.max(-min, max) || 1;
  if (logarithmic) {
    const flat = palette === "medium" || palette === "map";
    const floor = flat && min > 0 ? Math.max(min, height * 1e-14) : height * 10 ** -DECADES;
    const decade = 10 ** Math.floor(Math.log10(floor) + 1e-9);
    // A uniform medium is background, and should look pale.
    const range: [number, number] =
      palette === "medium" ? [decade, Math.max(height, 10 * decade)] : [Math.min(floor, height / 10), height];
    return { palette: flat ? palette : "magnitude", range, logarithmic };
  }
  if (palette === "signed") return { palette, range: [-height, height], logarithmic };
  // Rounding noise on a constant is not a picture.
  return {
    palette,
    range: max - min > 1e-6 * height ? [min, max] : [min - height / 2, max + height / 2],
    logarithmic,
    whole: palette === "map" && min >= 1 && Number.isInteger(min) && Number.isInteger(max),
  };
}

export const pictureFrom = (raster: Raster, { scene, medium }: Origin, colouring: Colouring): Picture => ({
  raster,
  medium,
  grid: gridOf(scene),
  unit: scene.domain.unit,
  ...colouring,
});

export function pictureOf(
  field: Field,
  fields: Field[],
  panel: Partial<Panel>,
  sharedRange: boolean,
): Picture | undefined {
  const { raster, origin, palette } = field;
  if (!raster || !origin) return undefined;
  const peers =
    sharedRange && palette === "solution"
      ? fields.filter((other) => other.palette === palette && other.origin?.scene === origin.scene)
      : [field];
  const colouring = colouringOf(
    peers.flatMap((peer) => peer.raster ?? []),
    palette,
    panel.logarithmic ?? field.logarithmic ?? false,
  );
  const [low, high] = panel.range ?? [0, 0];
  const locked = high > low && (low > 0 || !colouring.logarithmic);
  return pictureFrom(raster, origin, locked ? { ...colouring, range: [low, high] } : colouring);
}
