// The lines that `solve` prints for a verdict.
import type { Diagnosis } from "../core/multiscale/verdict";
import { percent } from "../core/scene/wording";
import type { Line } from "./report";

/** The JSON lists every place, and the report only this many. */
const MOST_PLACES = 8;

export function placesText({ cells, nodes, edges }: Pick<Diagnosis, "cells" | "nodes" | "edges">): string {
  const lists = Object.entries({ cells, nodes, edges }).flatMap(([kind, names]) => {
    if (!names?.length) return [];
    const shown = names.slice(0, MOST_PLACES).map((name) => `(${name.join(",")})`);
    return `coarse ${kind} ${shown.join(" ")}${names.length > MOST_PLACES ? ` and ${names.length - MOST_PLACES} more` : ""}`;
  });
  return lists.join("; ");
}

export const asFlags = (options: object, group = "method") =>
  Object.entries(options)
    .map(([key, value]) => `--set ${group}.${key}=${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(" ");

export function verdictLines(diagnosis: Diagnosis): Line[] {
  const { verdict, title, message, alarming, expectedError, measured, fix } = diagnosis;
  const errorText = (error: number) => `${measured ? "" : "roughly "}${percent(error)}`;
  return [
    ["verdict", `${verdict}${expectedError === undefined ? "" : `, with an error of ${errorText(expectedError)}`}`],
    ["warning", alarming && `${title} ${message}`],
    ["", expectedError === undefined && message],
    ["where", alarming && placesText(diagnosis)],
    ["fix", fix && `${fix.label}, which leaves ${errorText(fix.error)}: ${asFlags(fix.method)}`],
  ];
}
