// Charts belong under the pictures, but move to the right column where the window is too low for both.
import type { ReactNode } from "react";
import { createPortal } from "react-dom";
import { create } from "zustand";
import { useChartsBeside } from "./layout";

const useSlot = create<{ element: HTMLElement | null }>(() => ({ element: null }));
const keepSlot = (element: HTMLElement | null) => useSlot.setState({ element });

/** The place in the right column. */
export const ChartSlot = () => <div className="chart-slot" ref={keepSlot} />;

export function ChartPlace({ children }: { children: ReactNode }) {
  const [beside, { element }] = [useChartsBeside(), useSlot()];
  return beside ? element && createPortal(children, element) : children;
}
