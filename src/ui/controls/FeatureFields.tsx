import { posedOf, timeOf } from "../../core/physics/posed";
import type { Point } from "../../core/scene/figures";
import { changesInTime, dimensionOf } from "../../core/scene/geometry";
import { isMoving } from "../../core/scene/motion";
import { valueAt } from "../../core/scene/paths";
import { tidy } from "../../core/scene/reshape";
import type { Scene } from "../../core/study/scene/load";
import { unknownOf } from "../../store/declared";
import { setValue } from "../../store/editing/scene";
import { extentOf } from "../../store/editing/shapes";
import { notifyIfRefused } from "../../store/session";
import { bound, Check, optional, PairControl, SegmentsControl, TextControl } from "./inputs";

const allowsMotion = (scene: Scene) => posedOf(scene).allows.includes("changes");

/** A feature's velocity and rotation, where time is stepped. */
function MotionFields({ scene, index }: { scene: Scene; index: number }) {
  const { shape, fracture, motion } = scene.medium.features[index];
  const movable = dimensionOf(scene) === 2 && !fracture && shape.type !== "pixels" && shape.type !== "group";
  if (!motion && !(allowsMotion(scene) && movable)) return null;
  const path = ["medium", "features", index, "motion"];
  // A tenth of the domain in the whole run can be seen, and seldom leaves it.
  const speed = extentOf(scene) / 10 / (timeOf(scene.problem)?.endTime ?? 1);
  const start = () => ({ velocity: [0, tidy(speed, speed)] });
  const [[left, bottom], [width, height]] = [scene.domain.origin ?? [0, 0], scene.domain.size];
  return (
    <>
      <div className="control">
        <Check
          label="Moves"
          checked={motion !== undefined}
          set={(on) => notifyIfRefused(setValue(path, on ? start() : undefined))}
        />
        {motion && (
          <p className="help">
            {allowsMotion(scene) ? "Its numbers and handles are those at t = 0." : "Only in time-dependent diffusion."}
          </p>
        )}
      </div>
      {motion && (
        <>
          <PairControl label="Velocity" {...bound<Point>(scene, ...path, "velocity")} />
          <TextControl
            label="Rotation"
            help="Degrees per unit of time, anticlockwise."
            {...bound(scene, ...path, "rotation")}
          />
          {motion.rotation !== 0 && (
            <Check
              label="Turns about another point"
              checked={motion.pivot !== undefined}
              set={(on) => setValue([...path, "pivot"], on ? [left + width / 2, bottom + height / 2] : undefined)}
            />
          )}
          {motion.rotation !== 0 && motion.pivot && (
            <PairControl label="Pivot" {...bound<Point>(scene, ...path, "pivot")} />
          )}
        </>
      )}
    </>
  );
}

export function JumpControl({ scene }: { scene: Scene }) {
  if (!allowsMotion(scene) || !changesInTime(scene)) return null;
  return (
    <TextControl
      label="Jumps every"
      help="The time for which the medium stands still. Left empty, it changes with every step."
      name="Time between jumps"
      {...optional(scene, "medium", "jumpEvery")}
    />
  );
}

const isPaired = (scene: Scene) => unknownOf(scene) === "pair";
const canFracture = (scene: Scene) => dimensionOf(scene) === 2 && posedOf(scene).allows.includes("fractures");
const CONTINUA = { 1: "κ₁", 2: "κ₂", both: "κ₁ and κ₂" };

/** What follows a feature's name in the list. */
export function traitsOf(scene: Scene, index: number): string {
  const { fracture, motion, continuum = 1 } = scene.medium.features[index];
  const moves = isMoving(motion) && timeOf(scene.problem) ? ", moving" : "";
  return `${moves}${fracture && canFracture(scene) ? ", fracture" : ""}${isPaired(scene) ? `, ${CONTINUA[continuum]}` : ""}`;
}

/** What a feature is made of, as far as the problem cares. */
export function FeatureFields({ scene, index }: { scene: Scene; index: number }) {
  const { shape, continuum = 1, fracture = false } = scene.medium.features[index];
  const path = ["medium", "features", index];
  const set = (key: string, to: unknown) => notifyIfRefused(setValue([...path, key], to));
  return (
    <>
      <TextControl label="κ" name="κ of this shape" {...bound(scene, ...path, "value")} />
      {isPaired(scene) && (
        <SegmentsControl
          label="Continuum"
          name="Continuum of this shape"
          value={String(continuum)}
          choices={{ 1: "1", 2: "2", both: "Both" }}
          commit={(chosen) => set("continuum", Number(chosen) || chosen)}
        />
      )}
      {timeOf(scene.problem) && (
        <TextControl
          label="Capacity"
          help="Left empty, it is the background's."
          name="Capacity of this shape"
          {...optional(scene, ...path, "capacity")}
        />
      )}
      <MotionFields scene={scene} index={index} />
      {valueAt(scene.problem, ["exact"]) !== undefined && (
        <TextControl
          label="Exact u"
          help="Left empty, it is the problem's."
          name="Exact solution in this shape"
          {...optional(scene, ...path, "exact")}
        />
      )}
      {shape.type === "channel" && (canFracture(scene) || fracture) && (
        <div className="control">
          <Check label="Fracture" checked={fracture} set={(on) => set("fracture", on || undefined)} />
          {fracture && <p className="help">A line on fine edges that conducts κ × width.</p>}
        </div>
      )}
    </>
  );
}
