// A refusal names its field as a scene file spells it. In the app, the field goes by its control's name.

import { type Control, controlsOf } from "../core/scene/options";
import { type Path, pathText, type RefusalData } from "../core/scene/refusal";
import { METHODS, PROBLEMS } from "../core/study/registry";
import type { Scene } from "../core/study/scene";

const NAMES: Record<string, string> = {
  "mesh.coarse": "Coarse cells",
  "mesh.refine": "Refinement",
  "mesh.cells": "Fine mesh",
  "mesh.outlineSize": "Edge length on outlines",
  "medium.grid": "Imported values",
  "medium.logNormal": "Log-normal field",
  "medium.noise": "Filtered noise",
  "medium.jumpEvery": "Time between jumps",
  center: "centre",
};

const capitalised = (text: string) => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
const spelled = (key: string) => NAMES[key] ?? key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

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
  const shape = `${owner === "perforations" ? "Hole shape" : "Feature"} ${index + 1}`;
  const part = path.slice(owner === "perforations" ? 2 : 3).findLast((each) => typeof each === "string");
  return part && part !== "shape" ? `${shape}, ${spelled(String(part))}` : shape;
}

export function inPlainWords({ message, path }: RefusalData, scene: Scene): string {
  const prefix = `${pathText(path)}: `;
  if (!path.length || !message.startsWith(prefix)) return message;
  const [name, reason] = [fieldName(path, scene), message.slice(prefix.length)];
  return name ? `${name}: ${reason}` : capitalised(reason);
}
