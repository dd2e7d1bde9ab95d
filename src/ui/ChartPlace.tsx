// Charts belong under the pictures, but move to the right column where the window is too low for both.
import type { ReactNode } from "react";
import { createPortal } from "react-dom";
import { create } from "zustand";
import { useView } from "../store/view";
import { useChartsBeside } from "./layout";

const useSlot = create<{ element: HTMLElement | null }>(() => ({ element: null }));
const keepSlot = (element: HTMLElement | null) => useSlot.setState({ element });

/** The place in the right column. */
export const ChartSlot = () => <div className="chart-slot" ref={keepSlot} />;

export function ChartPlace({ children }: { children: ReactNode }) {
  const panels = useView(({ mode, layout, compare }) => (mode === "compare" ? compare.variants.length : layout));
  const [beside, { element }] = [useChartsBeside(panels), useSlot()];
  return beside ? element && createPortal(children, element) : children;
}
