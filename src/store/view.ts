import { create } from "zustand";
import { type Panel, type Part, type View, viewSchema } from "../core/io/view";

/** What is shown. All of it goes into links and autosaves; what does not is in `session`. */
export const useView = create<View>(() => viewSchema.parse({}));

/** The panel that shows where there is room for only one. */
export const useFrontPanel = create(() => ({ front: 0 }));

const USUAL = viewSchema.parse({});

/** A lesson may list fewer than four panels. */
export const panelAt = ({ panels }: View, index: number): Panel => panels[index] ?? USUAL.panels[index];

export const fieldsShown = (view: View) => Array.from({ length: view.layout }, (_, k) => panelAt(view, k).field);

export function changePanel(index: number, change: Partial<Panel>): void {
  useView.setState((view) => ({
    panels: USUAL.panels.map((_, k) => (k === index ? { ...panelAt(view, k), ...change } : panelAt(view, k))),
  }));
}

export const showField = (index: number, field: string) =>
  changePanel(index, { field, logarithmic: undefined, range: undefined });

/** Opens a field in the panel that already shows its kind, or else in the last one. */
export function openField(field: string, functionIndex?: number, part?: Part): void {
  const view = useView.getState();
  const shown = fieldsShown(view);
  const kin = shown.findIndex((other) => other.split(":")[0] === field.split(":")[0]);
  const index = shown.includes(field) ? shown.indexOf(field) : kin >= 0 ? kin : view.layout - 1;
  if (!shown.includes(field)) showField(index, field);
  const isOpen = (_: string, k: number) => shown[k] === field && (panelAt(view, k).part ?? "first") === part;
  if (part && !shown.some(isOpen)) changePanel(index, { part });
  useFrontPanel.setState({ front: index });
  useView.setState({ functionIndex: functionIndex ?? view.functionIndex });
}

/** A setter that merges a change into one part of the view. */
const changing =
  <Key extends "camera" | "compare" | "sweep">(key: Key) =>
  (change: Partial<View[Key]>) =>
    useView.setState((view) => ({ [key]: { ...view[key], ...change } }));

export const moveCamera = changing("camera");
export const changeCompare = changing("compare");
export const changeSweep = changing("sweep");

export const resetCamera = () => moveCamera(USUAL.camera);

export const isApart = (view: View): boolean =>
  (view.mode === "compare" ? [view.compare] : view.panels.slice(0, view.layout)).every(({ apart }) => apart);

/** Pulls the cells apart in all pictures. */
export function pullApart(on: boolean): void {
  const apart = on || undefined;
  if (useView.getState().mode === "compare") changeCompare({ apart });
  else for (const index of USUAL.panels.keys()) changePanel(index, { apart });
}

/** Shows four fields, flat. */
export const showFields = (fields: string[]) =>
  useView.setState({ layout: 4, panels: fields.map((field) => ({ field, surface: false })) });
