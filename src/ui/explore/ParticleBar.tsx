import { useMotion } from "../../store/session";
import { useView } from "../../store/view";
import { Button } from "../controls/inputs";

/** Pauses and plays the tracer particles of all pictures. */
export function ParticleBar() {
  const [allowed, paused] = [useMotion((motion) => motion.allowed), useView((view) => view.particlesPaused)];
  const moving = allowed && !paused;
  const toggle = () => {
    useMotion.setState({ allowed: true });
    useView.setState({ particlesPaused: moving || undefined });
  };
  return (
    <section className="wave-bar" aria-label="Particles">
      <Button run={toggle}>{moving ? "Pause the particles" : "Play the particles"}</Button>
    </section>
  );
}
