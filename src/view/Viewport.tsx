import { type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { Scene } from "three";
import { create } from "zustand";

/** A rectangle of the page into which the shared canvas draws. */
export interface Port {
  id: string;
  element: HTMLElement;
  scene: Scene;
}

export const usePorts = create<{ ports: Port[]; contents: Record<string, ReactNode> }>(() => ({
  ports: [],
  contents: {},
}));

export const useGraphics = create<{ state: "working" | "lost" | "missing" }>(() => ({ state: "working" }));

/** Shared by every material, so that lines keep their width on dense screens and in exports. */
export const pixelRatio = { value: 1 };

/** The cosine and sine of ωt, shared by every moving wave, so that all are in phase. */
export const waveTurn = { value: [1, 0] };

/** Returns the function that removes it again. */
function addPort(id: string, element: HTMLElement): () => void {
  usePorts.setState(({ ports }) => ({ ports: [...ports, { id, element, scene: new Scene() }] }));
  return () =>
    usePorts.setState(({ ports, contents: { [id]: _, ...contents } }) => ({
      ports: ports.filter((port) => port.id !== id),
      contents,
    }));
}

function fillPort(id: string, content: ReactNode): void {
  usePorts.setState(({ contents }) => ({ contents: { ...contents, [id]: content } }));
}

/** Fills its parent with three.js content, drawn by the shared canvas. */
export function Viewport({ label, children }: { label: string; children: ReactNode }) {
  const id = useId();
  const element = useRef<HTMLDivElement>(null);
  const missing = useGraphics(({ state }) => state === "missing");
  useLayoutEffect(() => addPort(id, element.current as HTMLElement), [id]);
  useLayoutEffect(() => fillPort(id, children), [id, children]);
  return <div ref={element} className={missing ? "viewport missing" : "viewport"} role="img" aria-label={label} />;
}
