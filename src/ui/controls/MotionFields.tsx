import { posedOf, timeOf } from "../../core/physics/posed";
import { changesInTime } from "../../core/scene/geometry";
import { tidy } from "../../core/scene/reshape";
import type { Scene } from "../../core/study/scene/load";
import { setValue } from "../../store/editing/scene";
import { extentOf } from "../../store/editing/shapes";
import { notifyIfRefused } from "../../store/session";
import { Check, Labelled, TextInput } from "./inputs";
import { PairControl } from "./MeshControls";

const allowsMotion = (scene: Scene) => posedOf(scene).allows.includes("changes");

/** A feature's velocity and rotation, where time is stepped. */
export function MotionFields({ scene, index }: { scene: Scene; index: number }) {
  const { shape, fracture, motion } = scene.medium.features[index];
  const movable = !fracture && shape.type !== "pixels" && shape.type !== "group";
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
          <PairControl label="Velocity" path={[...path, "velocity"]} values={motion.velocity} />
          <Labelled label="Rotation" help="Degrees per unit of time, anticlockwise.">
            <TextInput
              label="Rotation"
              value={motion.rotation}
              commit={(typed) => setValue([...path, "rotation"], typed)}
            />
          </Labelled>
          {motion.rotation !== 0 && (
            <Check
              label="Turns about another point"
              checked={motion.pivot !== undefined}
              set={(on) => setValue([...path, "pivot"], on ? [left + width / 2, bottom + height / 2] : undefined)}
            />
          )}
          {motion.rotation !== 0 && motion.pivot && (
            <PairControl label="Pivot" path={[...path, "pivot"]} values={motion.pivot} />
          )}
        </>
      )}
    </>
  );
}

export function JumpControl({ scene }: { scene: Scene }) {
  if (!allowsMotion(scene) || !changesInTime(scene)) return null;
  return (
    <Labelled
      label="Jumps every"
      help="The time for which the medium stands still. Left empty, it changes with every step."
    >
      <TextInput
        label="Time between jumps"
        value={scene.medium.jumpEvery ?? ""}
        commit={(typed) => setValue(["medium", "jumpEvery"], typed === "" ? undefined : typed)}
      />
    </Labelled>
  );
}
