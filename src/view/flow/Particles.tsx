// Tracer particles over a flat picture. They have a canvas of their own, so that moving them redraws nothing else.

import { useEffect, useRef, useState } from "react";
import { seededRandom } from "../../core/linalg/random";
import type { Box, Point } from "../../core/scene/figures";
import { xy } from "../../core/scene/figures";
import { clamp } from "../../store/helpers";
import type { Vectors } from "../../store/pictures/parts";
import { useMotion, useSession } from "../../store/session";
import { useView } from "../../store/view";
import type { PictureMarkProps } from "../Overlay";
import { inkOf } from "../palettes";
import { velocityAt } from "../warp";
import { Tracers } from "./tracers";

/** In line widths: how far the fastest particle goes in a second, and the side of the square that holds one. */
const [PACE, ROOM] = [130, 20];
const MOST_PARTICLES = 800;
const FRAME_MS = 30;
/** A tail shows the way of this many seconds, and a particle takes this many to appear and to go. */
const [TAIL, FADE] = [0.07, 0.4];

function paint(context: CanvasRenderingContext2D, { all }: Tracers, { picture, flat, unit }: PictureMarkProps): void {
  const ratio = context.canvas.width / flat.pixels[0];
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, ...xy(flat.pixels));
  context.lineCap = "round";
  context.strokeStyle = inkOf(picture.palette) ? "#fff" : "#000";
  for (const { at, velocity, age, life } of all) {
    if (Number.isNaN(velocity[0])) continue;
    const [x, y] = flat.fromShares(at);
    context.lineWidth = 2.4 * unit * Math.max(0.01, Math.min(1, age / FADE, (life - age) / FADE));
    context.beginPath();
    context.moveTo(x + 0.01, y);
    context.lineTo(...xy(flat.fromShares([at[0] - TAIL * velocity[0], at[1] - TAIL * velocity[1]])));
    context.stroke();
  }
}

function useInSight(element: Element | null): boolean {
  const [seen, setSeen] = useState(true);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setSeen(entries[entries.length - 1].isIntersecting));
    if (element) observer.observe(element);
    return () => observer.disconnect();
  }, [element]);
  return seen;
}

function Swarm({ picture, flat, unit, vectors }: PictureMarkProps & { vectors: Vectors }) {
  const [canvas, setCanvas] = useState<HTMLCanvasElement | null>(null);
  // Every panel has the same seed, so that particles side by side part only where their flows differ.
  const [tracers] = useState(() => new Tracers(seededRandom(1)));
  const paused = useView((view) => view.particlesPaused);
  const covered = useSession(({ dialog }) => dialog !== undefined);
  const moving = useInSight(canvas) && !paused && !covered;
  const last = useRef(0);
  useEffect(() => {
    const context = canvas?.getContext("2d");
    if (!context) return;
    const box = flat.frame.map((share) => clamp(share)) as Box;
    const pixels = flat.domain.size.map((side) => side * flat.scale);
    const area = (box[2] - box[0]) * pixels[0] * (box[3] - box[1]) * pixels[1];
    const count = Math.min(MOST_PARTICLES, Math.round(area / (ROOM * unit) ** 2));
    const [alongX, alongY] = pixels.map((side) => (PACE * unit) / side / (vectors.longest || 1));
    const velocity = (s: number, t: number): Point => {
      const [u, v] = velocityAt(vectors, picture, [s, t]);
      return [alongX * u, alongY * v];
    };
    const show = (seconds: number) => {
      tracers.advance(velocity, box, count, seconds);
      paint(context, tracers, { picture, flat, unit });
    };
    show(0);
    if (!moving) return;
    // A hidden page gets no animation frames, and the cap keeps particles from leaping when it returns.
    let ticket = requestAnimationFrame(function tick(now) {
      ticket = requestAnimationFrame(tick);
      if (now - last.current < FRAME_MS) return;
      show(Math.min(now - last.current, 2 * FRAME_MS) / 1000);
      last.current = now;
    });
    return () => cancelAnimationFrame(ticket);
  }, [canvas, tracers, picture, vectors, flat, unit, moving]);
  const [width, height] = flat.pixels;
  return (
    <canvas
      ref={setCanvas}
      className="overlay"
      data-mark="particles"
      width={Math.round(width * devicePixelRatio)}
      height={Math.round(height * devicePixelRatio)}
      style={{ width, height }}
    />
  );
}

export function Particles(props: PictureMarkProps) {
  const vectors = props.picture.particles;
  return useMotion(({ allowed }) => allowed) && vectors ? <Swarm {...props} vectors={vectors} /> : null;
}
