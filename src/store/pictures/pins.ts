// Decay curves that are kept to be compared with later ones, and the names that tell them apart.

import { PROBLEMS } from "../../core/equations/registry";
import { MOST_PINS, type Pin } from "../../core/io/view";
import { gridOf } from "../../core/mesh/grid";
import type { Decay } from "../../core/multiscale/inspection";
import { CELLS, PARTITIONS } from "../../core/scene/mesh-options";
import { valueAt, withValue } from "../../core/scene/paths";
import { same } from "../../core/scene/same";
import { counted } from "../../core/scene/wording";
import { methodControls, methodLabel, problemControls } from "../../core/study/catalogue/choices";
import type { Target } from "../../core/study/inspect";
import { contrastOfKappa, featureLevels } from "../../core/study/scene/contrast";
import type { Scene } from "../../core/study/scene/load";
import { notifyInPassing } from "../session";
import { useView } from "../view";
import { inWords } from "../wording/complaints";

type Traits = Pin["traits"];

/** This prefix marks a value that is a hash. A curve's name shows a letter in its place. */
const HASHED = "#";
const LONGEST_VALUE = 24;

/** Packed numbers end with their own checksum, so their end stands for them all. */
const abridged = (key: string, value: unknown) => (key === "zlib" ? String(value).slice(-32) : value);

/** FNV-1a of a value's JSON. */
function fingerprintOf(value: unknown): string {
  const text = JSON.stringify(value, abridged) ?? "";
  let hash = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return HASHED + (hash >>> 0).toString(36);
}

function textOf(value: unknown): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  if (typeof value === "number") return Math.abs(value) >= 1e4 ? value.toExponential().replace("+", "") : String(value);
  return typeof value === "string" && value.length <= LONGEST_VALUE ? value : fingerprintOf(value);
}

/** Whatever may shape a decay curve, the most telling first. */
export function traitsOf(scene: Scene, { site, at }: Target): Traits {
  const { method, problem, medium, mesh, perforations, parameters, domain } = scene;
  const levels = medium.features.length ? medium.features.map(featureLevels(scene)) : [];
  const contrasts = [...new Set(medium.features.map(({ value }, k) => contrastOfKappa(value, levels[k])))];
  const { background, features, ...factors } = medium;
  const options = (owner: object, controls: [string, unknown][]) =>
    controls.map(([key]): [string, unknown] => [inWords(key), valueAt(owner, [key])]);
  const values: [string, unknown][] = [
    ["contrast", contrasts.length === 1 ? contrasts[0] : contrasts],
    ...options(method, methodControls(scene)),
    ...Object.entries(parameters),
    ...options(problem, problemControls(scene)),
    ["background", background],
    ["features", features.map((feature) => withValue(feature, ["value"], undefined))],
    ["medium", factors],
    ["holes", perforations],
    ["domain", domain],
    ["mesh", [mesh.diagonal, mesh.size, mesh.outlineSize, mesh.cells === "imported" && mesh.data]],
  ];
  return [
    ["", `${site} (${at.join(", ")})`],
    ["", PROBLEMS[problem.type].label],
    ["", methodLabel(scene)],
    ["", `${mesh.coarse.join(" × ")} coarse cells`],
    ["", `${gridOf(scene).fine.join(" × ")} fine cells`],
    ["", CELLS[mesh.cells].toLowerCase()],
    ["", `${PARTITIONS[mesh.partition ?? "grid"].toLowerCase()} partition`],
    ...values.map(([name, value]): [string, string] => [name, textOf(value)]),
  ].map(([name, value], k) => [name || String(k), value]);
}

/** A name for each curve, made of the traits in which the curves differ. Alike ones go by their site. */
export function curveNames(curves: Traits[]): string[] {
  const maps = curves.map((traits) => new Map(traits));
  return curves.map((traits) => {
    const said = traits.flatMap(([name, value]) => {
      const kinds = [...new Set(maps.flatMap((other) => other.get(name) ?? []))];
      if (kinds.length < 2) return [];
      // A trait without a name is shown by its value alone.
      if (/^\d/.test(name)) return value;
      return `${name} ${value.startsWith(HASHED) ? String.fromCharCode(65 + kinds.indexOf(value)) : value}`;
    });
    return said.join(", ") || (traits[0]?.[1] ?? "");
  });
}

export function pin(traits: Traits, { tailAmplitude, tailEnergy, rate }: Decay): void {
  const others = (useView.getState().pins ?? []).filter((other) => !same(other.traits, traits));
  if (others.length >= MOST_PINS) {
    notifyInPassing(`The chart holds ${counted(MOST_PINS, "pinned curve")}. Unpin one to make room.`);
    return;
  }
  // Four digits are more than a chart shows, and keep a link short.
  const short = (value: number) => (Number.isFinite(value) ? Number(value.toPrecision(4)) : 0);
  const decay = {
    tailAmplitude: tailAmplitude.map(short),
    tailEnergy: tailEnergy.map(short),
    rate: { amplitude: rate.amplitude && short(rate.amplitude), energy: rate.energy && short(rate.energy) },
  };
  useView.setState({ pins: [...others, { traits, decay }] });
}

export function unpin(doomed: Pin): void {
  const pins = useView.getState().pins?.filter((other) => other !== doomed);
  useView.setState({ pins: pins?.length ? pins : undefined });
}
