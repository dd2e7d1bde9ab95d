import { posedOf, timeOf } from "../../core/physics/posed";
import { isMoving } from "../../core/scene/motion";
import { valueAt } from "../../core/scene/paths";
import type { Scene } from "../../core/study/scene/load";
import { unknownOf } from "../../store/declared";
import { setValue } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { Check, Labelled, Segments, TextInput } from "./inputs";
import { MotionFields } from "./MotionFields";

const isPaired = (scene: Scene) => unknownOf(scene) === "pair";
const canFracture = (scene: Scene) => posedOf(scene).allows.includes("fractures");
const CONTINUA = { 1: "κ₁", 2: "κ₂", both: "κ₁ and κ₂" };

/** What follows a feature's name in the list. */
export function traitsOf(scene: Scene, index: number): string {
  const { fracture, motion, continuum = 1 } = scene.medium.features[index];
  const moves = isMoving(motion) && timeOf(scene.problem) ? ", moving" : "";
  return `${moves}${fracture && canFracture(scene) ? ", fracture" : ""}${isPaired(scene) ? `, ${CONTINUA[continuum]}` : ""}`;
}

/** What a feature is made of, as far as the problem cares. */
export function FeatureFields({ scene, index }: { scene: Scene; index: number }) {
  const { shape, value, continuum = 1, capacity = "", exact = "", fracture = false } = scene.medium.features[index];
  const set = (key: string, to: unknown) => setValue(["medium", "features", index, key], to);
  return (
    <>
      <Labelled label="κ">
        <TextInput label="κ of this shape" value={value} commit={(typed) => set("value", typed)} />
      </Labelled>
      {isPaired(scene) && (
        <Labelled label="Continuum">
          <Segments
            label="Continuum of this shape"
            value={String(continuum)}
            choices={{ 1: "1", 2: "2", both: "Both" }}
            commit={(chosen) => notifyIfRefused(set("continuum", Number(chosen) || chosen))}
          />
        </Labelled>
      )}
      {timeOf(scene.problem) && (
        <Labelled label="Capacity" help="Left empty, it is the background's.">
          <TextInput
            label="Capacity of this shape"
            value={capacity}
            commit={(typed) => set("capacity", typed === "" ? undefined : typed)}
          />
        </Labelled>
      )}
      <MotionFields scene={scene} index={index} />
      {valueAt(scene.problem, ["exact"]) !== undefined && (
        <Labelled label="Exact u" help="Left empty, it is the problem's.">
          <TextInput
            label="Exact solution in this shape"
            value={exact}
            commit={(typed) => set("exact", typed === "" ? undefined : typed)}
          />
        </Labelled>
      )}
      {shape.type === "channel" && (canFracture(scene) || fracture) && (
        <div className="control">
          <Check label="Fracture" checked={fracture} set={(on) => notifyIfRefused(set("fracture", on || undefined))} />
          {fracture && <p className="help">A line on fine edges that conducts κ × width.</p>}
        </div>
      )}
    </>
  );
}
