// Every control of a scene, by name. The sidebar shows them all; a projector or a lesson shows some.
import type { ReactNode } from "react";
import { controlsOf } from "../../core/scene/options";
import { valueAt } from "../../core/scene/paths";
import { methodControls } from "../../core/study/choices";
import { methodEntry, PROBLEMS } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { setValue } from "../../store/scene";
import { Tex } from "../Tex";
import { BoundaryControl, ConditionControl } from "./BoundaryControl";
import { Labelled, TextInput } from "./inputs";
import {
  AnisotropyControl,
  ContrastControl,
  DataControl,
  LogNormalControl,
  NewParameter,
  ParameterControl,
} from "./MediumControls";
import {
  CellsControl,
  CoarseControl,
  CountsControl,
  DiagonalControl,
  DomainControl,
  OutlineSizeControl,
  PartitionControl,
  RefineControl,
} from "./MeshControls";
import { MethodControl, ProblemControl } from "./MethodControls";
import { NoiseControl } from "./NoiseControl";
import { OptionControl } from "./OptionControl";
import { ShapeList } from "./ShapeList";

export const SECTIONS = ["Problem", "Medium", "Perforations", "Mesh", "Method"] as const;

export interface Entry {
  /** Stored in links and lessons, so never renamed. */
  id: string;
  label: string;
  section: (typeof SECTIONS)[number];
  advanced?: boolean;
  node: ReactNode;
}

function optionEntries(scene: Scene, owner: "problem" | "method"): Entry[] {
  const controls = owner === "problem" ? controlsOf(PROBLEMS[scene.problem.type].options) : methodControls(scene);
  return controls.map(([key, control]) => ({
    id: `${owner}.${key}`,
    label: control.label,
    section: owner === "problem" ? "Problem" : "Method",
    advanced: control.advanced,
    node:
      control.kind === "boundary" ? (
        <BoundaryControl scene={scene} help={control.help} />
      ) : (
        <OptionControl
          control={control}
          value={valueAt(scene, [owner, key])}
          commit={(value) => setValue([owner, key], value)}
        />
      ),
  }));
}

export function catalogueOf(scene: Scene): Entry[] {
  const entry = (section: Entry["section"], id: string, label: string, node: ReactNode, advanced = false): Entry => ({
    section,
    id,
    label,
    node,
    advanced,
  });
  const { citation } = methodEntry(scene.method.type);
  const background = (
    <Labelled label="Background" help="κ outside the features: a number or an expression.">
      <TextInput
        label="Background"
        value={scene.medium.background}
        commit={(value) => setValue(["medium", "background"], value)}
      />
    </Labelled>
  );
  const imported = scene.mesh.cells === "imported";
  const rims = (scene.perforations.length > 0 || imported) && (
    <ConditionControl
      scene={scene}
      label="Rims"
      names={["perforations"]}
      help={
        imported
          ? "The condition on every edge that is not along a side of the box."
          : "The condition on the holes' edges."
      }
    />
  );
  return [
    entry("Problem", "problem", "Problem", <ProblemControl scene={scene} />),
    entry("Problem", "equation", "Equation", <Tex block>{PROBLEMS[scene.problem.type].equation}</Tex>),
    ...optionEntries(scene, "problem").filter(({ id }) => id !== "problem.holes"),
    entry("Problem", "domain", "Domain", <DomainControl scene={scene} />, true),
    entry("Medium", "contrast", "Contrast", <ContrastControl scene={scene} />),
    ...Object.entries(scene.parameters).map(([name, value]) =>
      entry("Medium", `parameters.${name}`, name, <ParameterControl name={name} value={value} />),
    ),
    entry("Medium", "data", "Imported values", <DataControl scene={scene} />),
    entry(
      "Medium",
      "background",
      "Background",
      background,
      scene.medium.features.length > 0 || scene.medium.grid !== undefined,
    ),
    entry("Medium", "features", "List of features", <ShapeList scene={scene} list="features" />),
    entry("Medium", "logNormal", "Log-normal field", <LogNormalControl scene={scene} />, true),
    entry("Medium", "noise", "Filtered noise", <NoiseControl scene={scene} />, true),
    entry("Medium", "anisotropy", "Anisotropy", <AnisotropyControl scene={scene} />, true),
    entry("Medium", "newParameter", "New parameter", <NewParameter />, true),
    entry("Perforations", "holes", "List of holes", <ShapeList scene={scene} list="perforations" />),
    entry("Perforations", "rims", "Condition on the rims", rims),
    ...optionEntries(scene, "problem")
      .filter(({ id }) => id === "problem.holes" && scene.perforations.length > 0)
      .map((holes): Entry => ({ ...holes, section: "Perforations" })),
    entry("Mesh", "coarse", "Coarse cells", <CoarseControl scene={scene} />),
    entry("Mesh", "refine", "Refinement", <RefineControl scene={scene} />),
    entry("Mesh", "cells", "Fine mesh", <CellsControl scene={scene} />),
    entry("Mesh", "partition", "Partition", <PartitionControl scene={scene} />, true),
    entry("Mesh", "diagonal", "Diagonal", <DiagonalControl scene={scene} />, true),
    entry("Mesh", "outlineSize", "Edge length on outlines", <OutlineSizeControl scene={scene} />, true),
    entry("Mesh", "counts", "Coarse grid", <CountsControl scene={scene} />, true),
    entry("Method", "method", "Method", <MethodControl scene={scene} />),
    ...optionEntries(scene, "method"),
    ...(citation ? [entry("Method", "citation", "Citation", <p className="help">After {citation}.</p>, true)] : []),
  ];
}
