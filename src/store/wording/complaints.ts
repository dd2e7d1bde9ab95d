// The core names a field as a scene file spells it. In the app, it goes by the name of its control or its shape.

import { PROBLEMS } from "../../core/equations/registry";
import { type Control, controlsOf } from "../../core/scene/options";
import { parsePath } from "../../core/scene/paths";
import { type Path, pathText, type RefusalData } from "../../core/scene/refusal";
import { METHODS } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { shapeName } from "../editing/shape-names";
import { withNumbersTypeset } from "./powers";

const NAMES: Record<string, string> = {
  "mesh.coarse": "Coarse cells",
  "mesh.refine": "Refinement",
  "mesh.cells": "Fine mesh",
  "mesh.outlineSize": "Edge length on outlines",
  "medium.grid": "The imported table",
  "medium.logNormal": "Log-normal field",
  "medium.noise": "Filtered noise",
  "medium.jumpEvery": "Time between jumps",
  center: "centre",
};

export const capitalised = (text: string) => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
/** A key such as "outlineSize" as words. */
export const inWords = (key: string) => key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const spelled = (key: string) => NAMES[key] ?? inWords(key);

/** A refused scene may have another problem or method than the one in hand, which is therefore only asked first. */
function optionLabel(owner: "problem" | "method", key: unknown, scene: Scene): string | undefined {
  const entries = Object.entries(owner === "problem" ? PROBLEMS : METHODS);
  return [...entries.filter(([type]) => type === scene[owner].type), ...entries]
    .flatMap(([, { options }]): [string, Control][] => controlsOf(options))
    .find(([name]) => name === key)?.[1].label;
}

function fieldName(path: Path, scene: Scene): string | undefined {
  const [owner, key] = path;
  if (owner === "problem" || owner === "method") return optionLabel(owner, key, scene);
  if (key === undefined) return undefined;
  if (owner === "parameters") return `Parameter ${key}`;
  const index = owner === "perforations" ? key : key === "features" ? path[2] : undefined;
  if (typeof index !== "number")
    return NAMES[`${owner}.${key}`] ?? (owner === "domain" ? `Domain ${key}` : capitalised(spelled(String(key))));
  const shape = shapeName(scene, { list: owner === "perforations" ? owner : "features", index });
  const part = path.slice(owner === "perforations" ? 2 : 3).findLast((each) => typeof each === "string");
  return part && part !== "shape" ? `${shape}, ${spelled(String(part))}` : shape;
}

const PATHS = /\b(?:(?:medium\.features|perforations)\[\d+\](?:\.\w+|\[\d+\])*|medium\.grid\b(?:\.\w+)*)/g;

/** A message from the core, with the app's names for the shapes in it, and the app's notation for its numbers. */
export const inAppWords = (message: string, scene: Scene): string =>
  withNumbersTypeset(message.replace(PATHS, (text) => fieldName(parsePath(text), scene) ?? text));

export function inPlainWords({ message, path }: RefusalData, scene: Scene): string {
  const prefix = `${pathText(path)}: `;
  if (!path.length || !message.startsWith(prefix)) return inAppWords(message, scene);
  const [name, reason] = [fieldName(path, scene), inAppWords(message.slice(prefix.length), scene)];
  return name ? `${name}: ${reason}` : capitalised(reason);
}
