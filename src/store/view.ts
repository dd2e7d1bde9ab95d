import { create } from "zustand";
import { type Camera, type Panel, type View, viewSchema } from "../core/io/view";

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
export function openField(field: string, functionIndex?: number): void {
  const view = useView.getState();
  const shown = Array.from({ length: view.layout }, (_, k) => panelAt(view, k).field);
  const kin = shown.findIndex((other) => other.split(":")[0] === field.split(":")[0]);
  if (!shown.includes(field)) showField(kin >= 0 ? kin : view.layout - 1, field);
  useView.setState({ functionIndex: functionIndex ?? view.functionIndex });
}

export function moveCamera(change: Partial<Camera>): void {
  useView.setState(({ camera }) => ({ camera: { ...camera, ...change } }));
}

export const resetCamera = () => moveCamera(USUAL.camera);

export function changeCompare(change: Partial<View["compare"]>): void {
  useView.setState(({ compare }) => ({ compare: { ...compare, ...change } }));
}

export function changeSweep(change: Partial<View["sweep"]>): void {
  useView.setState(({ sweep }) => ({ sweep: { ...sweep, ...change } }));
}
