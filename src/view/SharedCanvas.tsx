import { Canvas, createPortal, useFrame, useThree } from "@react-three/fiber";
import { Component, memo, type ReactNode, useEffect, useLayoutEffect } from "react";
import { allOf } from "../store/helpers";
import { useWaveClock, wavePhase } from "../store/pictures/playback";
import { useView } from "../store/view";
import { adoptRenderer, drawPorts, forgetDrawing, markChanged, turnWaves } from "./renderer";
import { type Port, useGraphics, usePorts } from "./Viewport";

const PortContent = memo(({ port }: { port: Port }) => {
  const content = usePorts(({ contents }) => contents[port.id]);
  const invalidate = useThree((state) => state.invalidate);
  useLayoutEffect(() => {
    markChanged(port);
    invalidate();
    return () => invalidate();
  });
  return createPortal(content, port.scene);
});

/** Marks and readouts lie over their pictures, and change with every move of the pointer without moving anything. */
function mayMovePorts({ target }: MutationRecord): boolean {
  const element = target instanceof Element ? target : target.parentElement;
  return !element?.closest(".overlay, .readout");
}

function Ports() {
  const ports = usePorts((state) => state.ports);
  const { gl, invalidate } = useThree();
  const [size, dpr] = [useThree((state) => state.size), useThree((state) => state.viewport.dpr)];
  useFrame(() => drawPorts(gl), 1);
  // Resizing a canvas wipes it.
  useLayoutEffect(() => void (size && dpr && forgetDrawing()), [size, dpr]);

  useEffect(() => {
    const follow = () => void (turnWaves(wavePhase()) && invalidate());
    follow();
    return allOf(useWaveClock.subscribe(follow), useView.subscribe(follow));
  }, [invalidate]);
  useEffect(() => {
    // A frame in which nothing has moved or changed only measures the ports, and leaves the canvas alone.
    const redrawIfMoved = () => invalidate();
    const listening = new AbortController();
    const { signal } = listening;
    const restore = () => {
      useGraphics.setState({ state: "working" });
      forgetDrawing();
      invalidate();
    };
    addEventListener("scroll", redrawIfMoved, { capture: true, passive: true, signal });
    addEventListener("resize", redrawIfMoved, { signal });
    document.fonts.addEventListener("loadingdone", redrawIfMoved, { signal });
    gl.domElement.addEventListener("webglcontextlost", () => useGraphics.setState({ state: "lost" }), { signal });
    gl.domElement.addEventListener("webglcontextrestored", restore, { signal });
    const changes = new MutationObserver((records) => records.some(mayMovePorts) && redrawIfMoved());
    changes.observe(document.documentElement, {
      subtree: true,
      childList: true,
      attributes: true,
      characterData: true,
    });
    return () => {
      listening.abort();
      changes.disconnect();
    };
  }, [gl, invalidate]);

  return ports.map((port) => <PortContent key={port.id} port={port} />);
}

class WithoutWebGl extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: typeof WebGL2RenderingContext === "undefined" || !canDraw() };
  static getDerivedStateFromError = () => ({ failed: true });

  override componentDidMount = () => this.componentDidUpdate();
  override componentDidUpdate() {
    if (this.state.failed) useGraphics.setState({ state: "missing" });
  }

  override render() {
    return this.state.failed ? null : this.props.children;
  }
}

function canDraw(): boolean {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

/** The one canvas behind every picture and plot. It covers the window, and draws only when something changes. */
export const SharedCanvas = memo(() => (
  <WithoutWebGl>
    <Canvas
      flat
      frameloop="demand"
      dpr={[1, 2]}
      gl={{ antialias: false, preserveDrawingBuffer: true }}
      aria-hidden
      style={{ position: "fixed", inset: 0, zIndex: 1, pointerEvents: "none" }}
      onCreated={({ gl }) => adoptRenderer(gl)}
    >
      <Ports />
    </Canvas>
  </WithoutWebGl>
));
