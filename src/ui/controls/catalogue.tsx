// Every control of a scene, by name. The sidebar shows them all; a projector or a lesson shows some.

import type { ReactNode } from "react";
import { equationFor } from "../../core/equations/equation";
import { valueAt, withValue } from "../../core/scene/paths";
import { methodControls, problemControls } from "../../core/study/catalogue/choices";
import { equationOf, methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, unknownOf } from "../../store/declared";
import { pose } from "../../store/editing/posing";
import { setValue } from "../../store/editing/scene";
import { Tex } from "../Tex";
import { type Boundary, BoundaryControl, ConditionControl } from "./BoundaryControl";
import { Labelled, TextInput } from "./inputs";
import { AnisotropyControl, ContrastControl, DataControl, LogNormalControl, MobilityControl } from "./MediumControls";
import {
  CellsControl,
  CoarseControl,
  CountsControl,
  DiagonalControl,
  DomainControl,
  HoldControl,
  OutlineSizeControl,
  PartitionControl,
  RefineControl,
} from "./MeshControls";
import { MethodControl, ProblemControl } from "./MethodControls";
import { JumpControl } from "./MotionFields";
import { NoiseControl } from "./NoiseControl";
import { OptionControl } from "./OptionControl";
import { NewParameter, ParameterControl } from "./ParameterControls";
import { ShapeList } from "./ShapeList";

/** "Main" has what the app is for, and is short enough to show on a laptop without scrolling. It ends with the method. */
export const SECTIONS = ["Main", "Method", "Problem", "Medium", "Mesh"] as const;

export interface Entry {
  /** Stored in links and lessons, so never renamed. */
  id: string;
  label: string;
  section: (typeof SECTIONS)[number];
  advanced?: boolean;
  group?: string;
  node: ReactNode;
}

function boundariesOf(scene: Scene): Boundary[] {
  const found = problemControls(scene).filter(([, { kind }]) =>
    ["boundary", "supports", "walls", "flows"].includes(kind),
  );
  return found.map(([key, control]) => ({
    key,
    control,
    named: found.length > 1,
    unknown: key === "heatBoundary" ? "T" : equationFor(scene.problem).symbol,
  }));
}

function optionEntries(scene: Scene, owner: "problem" | "method"): Entry[] {
  const ofProblem = owner === "problem";
  return (ofProblem ? problemControls(scene) : methodControls(scene)).map(([key, control]) => {
    const boundary = ofProblem && boundariesOf(scene).find((each) => each.key === key);
    // A switch, such as that for time, makes another problem of it, which the method may not solve.
    const commit = (value: unknown) =>
      ofProblem && control.kind === "switch"
        ? pose(withValue(scene, [owner, key], value))
        : setValue([owner, key], value);
    const value = valueAt(scene, [owner, key]);
    return {
      id: `${owner}.${key}`,
      label: control.label,
      section: ofProblem ? "Problem" : "Method",
      advanced: control.advanced,
      group: control.group,
      node: boundary ? (
        <BoundaryControl scene={scene} boundary={boundary} />
      ) : (
        <OptionControl control={control} value={value} commit={commit} />
      ),
    };
  });
}

function rimEntries(scene: Scene): Entry[] {
  const imported = scene.mesh.cells === "imported";
  const where = imported ? "every edge that is not along a side of the box" : "the holes' edges";
  return boundariesOf(scene).map((boundary) => {
    const heat = boundary.key === "heatBoundary";
    const condition = heat ? "condition for heat" : "condition";
    return {
      id: heat ? "heatRims" : "rims",
      label: `Condition${heat ? " for heat" : ""} on the rims`,
      section: "Problem",
      node: (scene.perforations.length > 0 || imported) && (
        <ConditionControl
          scene={scene}
          boundary={boundary}
          label={heat ? "Heat" : "Rims"}
          names={["perforations"]}
          help={`The ${condition} on ${where}.`}
        />
      ),
    };
  });
}

/** Without a medium, holes are obstacles at rest, so their rims take no condition. */
export const catalogueOf = (scene: Scene): Entry[] =>
  entriesOf(scene).filter(({ section, id }) => hasMedium(scene) || (section !== "Medium" && id !== "rims"));

function entriesOf(scene: Scene): Entry[] {
  const entry = (section: Entry["section"], id: string, label: string, node: ReactNode, advanced = false): Entry => ({
    section,
    id,
    label,
    node,
    advanced,
  });
  const { citation } = methodEntry(scene.method.type);
  const background = (
    <Labelled
      label="Background"
      help={`${unknownOf(scene) === "vector" ? "The stiffness " : ""}κ outside the features: a number or an expression.`}
    >
      <TextInput
        label="Background"
        value={scene.medium.background}
        commit={(value) => setValue(["medium", "background"], value)}
      />
    </Labelled>
  );
  return [
    entry("Main", "problem", "Problem", <ProblemControl scene={scene} />),
    entry("Main", "equation", "Equation", <Tex block>{equationOf(scene)}</Tex>),
    entry("Main", "contrast", "Contrast", <ContrastControl scene={scene} />),
    entry("Main", "holes", "Perforations", <ShapeList scene={scene} list="perforations" />),
    entry("Main", "coarse", "Coarse cells", <CoarseControl scene={scene} />),
    entry("Main", "method", "Method", <MethodControl scene={scene} />),
    ...optionEntries(scene, "method"),
    ...Object.keys(scene.parameters).map((name) =>
      entry("Problem", `parameters.${name}`, name, <ParameterControl scene={scene} name={name} />),
    ),
    ...optionEntries(scene, "problem").filter(({ id }) => id !== "problem.holes" || scene.perforations.length > 0),
    ...rimEntries(scene),
    entry("Problem", "domain", "Domain", <DomainControl scene={scene} />, true),
    entry("Problem", "newParameter", "New parameter", <NewParameter />, true),
    entry("Medium", "data", "Imported values", <DataControl scene={scene} />),
    entry(
      "Medium",
      "background",
      "Background",
      background,
      scene.medium.features.length > 0 || scene.medium.grid !== undefined,
    ),
    entry("Medium", "features", "Features", <ShapeList scene={scene} list="features" />),
    entry("Medium", "jumpEvery", "Time between jumps", <JumpControl scene={scene} />),
    entry("Medium", "logNormal", "Log-normal field", <LogNormalControl scene={scene} />, true),
    entry("Medium", "noise", "Filtered noise", <NoiseControl scene={scene} />, true),
    entry("Medium", "anisotropy", "Anisotropy", <AnisotropyControl scene={scene} />, true),
    entry("Medium", "mobility", "Mobility", <MobilityControl scene={scene} />, true),
    entry("Mesh", "refine", "Refinement", <RefineControl scene={scene} />),
    entry("Mesh", "hold", "Hold the fine grid", <HoldControl scene={scene} />),
    entry("Mesh", "cells", "Fine mesh", <CellsControl scene={scene} />),
    entry("Mesh", "partition", "Partition", <PartitionControl scene={scene} />, true),
    entry("Mesh", "diagonal", "Diagonal", <DiagonalControl scene={scene} />, true),
    entry("Mesh", "outlineSize", "Edge length on outlines", <OutlineSizeControl scene={scene} />, true),
    entry("Mesh", "counts", "Coarse grid", <CountsControl scene={scene} />, true),
    ...(citation ? [entry("Method", "citation", "Citation", <p className="help">After {citation}.</p>, true)] : []),
  ];
}
