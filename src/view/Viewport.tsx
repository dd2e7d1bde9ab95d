import { type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { addPort, fillPort, useGraphics } from "./viewports";

/** Fills its parent with three.js content, drawn by the shared canvas. */
export function Viewport({ label, children }: { label: string; children: ReactNode }) {
  const id = useId();
  const element = useRef<HTMLDivElement>(null);
  const missing = useGraphics(({ state }) => state === "missing");
  useLayoutEffect(() => addPort(id, element.current as HTMLElement), [id]);
  useLayoutEffect(() => fillPort(id, children), [id, children]);
  return <div ref={element} className={missing ? "viewport missing" : "viewport"} role="img" aria-label={label} />;
}
