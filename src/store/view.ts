import { create } from "zustand";
import { type Camera, type Panel, type Part, usualPanels, type View, viewSchema } from "../core/io/view";
import { isTransport } from "../core/problems/entries";
import { isStokes } from "./flows";
import { currentScene, useScene } from "./scene";

/** What is shown. All of it goes into links and autosaves; what does not is in `session`. */
export const useView = create<View>(() => viewSchema.parse({}));

const USUAL = viewSchema.parse({});

/** A lesson may list fewer than four panels. */
export const panelAt = ({ panels }: View, index: number): Panel => panels[index] ?? USUAL.panels[index];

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
  const shown = Array.from({ length: view.layout }, (_, k) => panelAt(view, k).field);
  const kin = shown.findIndex((other) => other.split(":")[0] === field.split(":")[0]);
  const index = shown.includes(field) ? shown.indexOf(field) : kin >= 0 ? kin : view.layout - 1;
  if (!shown.includes(field)) showField(index, field);
  const isOpen = (_: string, k: number) => shown[k] === field && (panelAt(view, k).part ?? "first") === part;
  if (part && !shown.some(isOpen)) changePanel(index, { part });
  useView.setState({ functionIndex: functionIndex ?? view.functionIndex });
}

export function moveCamera(change: Partial<Camera>): void {
  useView.setState(({ camera }) => ({ camera: { ...camera, ...change } }));
}

export const resetCamera = () => moveCamera(USUAL.camera);

export function changeCompare(change: Partial<View["compare"]>): void {
  useView.setState(({ compare }) => ({ compare: { ...compare, ...change } }));
}

export const isApart = (view: View): boolean =>
  (view.mode === "compare" ? [view.compare] : view.panels.slice(0, view.layout)).every(({ apart }) => apart);

/** In every picture at once. */
export function pullApart(on: boolean): void {
  const apart = on || undefined;
  if (useView.getState().mode === "compare") changeCompare({ apart });
  else for (const index of USUAL.panels.keys()) changePanel(index, { apart });
}

const PAIRED = ["medium", "solution"].flatMap((field) =>
  (["first", "second"] as const).map((part): Panel => ({ field, part, surface: false })),
);

const UNPAIRED = [...USUAL.panels];

const CARRIED = ["medium", "velocity", "solution", "reference"].map((field): Panel => ({ field, surface: false }));

/** Both media above both pressures, the flow above what it carries, or else the usual panels. */
export const arrangementFor = (problem: string): Panel[] =>
  problem === "dual-continuum" ? PAIRED : isTransport(problem) ? CARRIED : UNPAIRED;

const isArranged = (panels?: Panel[]) => [UNPAIRED, PAIRED, CARRIED].some((usual) => usual === panels);

export function arrangePanels(problem: string): void {
  const panels = arrangementFor(problem);
  useView.setState(panels === UNPAIRED ? { panels } : { layout: 4, panels });
}

/** The panels of Stokes flow and of the other problems, as they were when one last gave way to the other. */
let kept: { flow?: Panel[]; other?: Panel[] } = {};

export function forgetPanels(): void {
  kept = {};
}

/** Puts `panels` aside, on the way into Stokes flow or out of it. */
export function exchangePanels(intoFlow: boolean, panels: Panel[]): void {
  kept = intoFlow
    ? { flow: kept.flow ?? usualPanels("stokes"), other: panels }
    : { flow: panels, other: kept.other ?? UNPAIRED };
  if (!intoFlow && isArranged(kept.other)) kept.other = arrangementFor(currentScene().problem.type);
  useView.setState({ panels: intoFlow ? kept.flow : kept.other });
}

// Panels that are still as they were arranged follow the problem through undo and redo.
useScene.subscribe(({ scene }) => {
  const [wanted, unwanted] = isStokes(scene) ? [kept.flow, kept.other] : [kept.other, kept.flow];
  if (useView.getState().panels === unwanted) useView.setState({ panels: wanted });
  const { panels } = useView.getState();
  if (isArranged(panels) && panels !== arrangementFor(scene.problem.type)) arrangePanels(scene.problem.type);
});

export function changeSweep(change: Partial<View["sweep"]>): void {
  useView.setState(({ sweep }) => ({ sweep: { ...sweep, ...change } }));
}
