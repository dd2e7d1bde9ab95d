// The pictures that come with an error bound.
import { ABSENT, type Raster } from "../../core/display/raster";
import type { Frame } from "../../workers/frames";
import type { Origin } from "../solving/results";
import type { Field, Shown } from "./pictures";

export const ADAPTIVE_PANELS = ["step:size", "step:layer", "step:local-step", "step:bound"];

/** A local error below this share of the largest is rounding. */
const ROUNDING = 1e-6;

/** Each cell's part of the bound over its part of the error. Only their sums are ordered, so it may be below 1. */
export function effectivityFields({ assessed, measured }: Shown): Field[] {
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

/** The maps of one adaptive step. Those of the mesh keep one range, so that a colour means the same in every frame. */
export function adaptiveFields(origin: Origin, frames: Frame[], { adaptation }: Frame): Field[] {
  return (adaptation?.maps ?? []).map(({ id, label, logarithmic, raster }, k) => {
    const ofMesh = ["size", "layer", "local-step"].includes(id);
    const all = ofMesh ? frames.flatMap((frame) => frame.adaptation?.maps[k].raster ?? []) : [raster];
    const [min, max] = [Math.min(...all.map((each) => each.min)), Math.max(...all.map((each) => each.max))];
    const ranged = { ...raster, min: ofMesh ? min : 0, max: max || 1 };
    return {
      id: `step:${id}`,
      label,
      group: "Adaptation",
      palette: "map",
      logarithmic,
      raster: ranged,
      origin,
      telling: !ofMesh,
    };
  });
}
