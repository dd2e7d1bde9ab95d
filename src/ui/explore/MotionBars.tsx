import { useEffect, useState } from "react";
import { unknownOf } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { restWaves, runWaveClock } from "../../store/pictures/playback";
import { openDialog, useAtDesk, useMotion, useSession } from "../../store/session";
import { useView } from "../../store/view";
import { Button, Slider, wholeStops } from "../controls/inputs";

const DEGREES = wholeStops(0, 72).map((k) => 5 * k);

/** Plays Re(u e^(−iωt)) in the pictures that show a real part. `shown` says whether there are any. */
export function WaveBar({ shown }: { shown: boolean }) {
  const waves = useScene(({ scene }) => unknownOf(scene) === "complex");
  const [waving, phase] = [useView((view) => view.waving), useView((view) => view.phase ?? 0)];
  const [covered, desk] = [useSession(({ dialog }) => Boolean(dialog)), useAtDesk()];
  // Someone who asks for less motion gets it only by pressing Play.
  const [allowed, setAllowed] = useState(() => !matchMedia("(prefers-reduced-motion: reduce)").matches);
  const playing = Boolean(waving) && allowed && shown;
  useEffect(() => (playing && waves && !covered ? runWaveClock() : undefined), [playing, waves, covered]);
  if (!waves) return null;
  const play = () => {
    setAllowed(true);
    useView.setState({ waving: true });
  };
  return (
    <section className="wave-bar" aria-label="Wave">
      <Button disabled={!shown} run={playing ? () => restWaves() : play}>
        {playing ? "Pause the wave" : "Play the wave"}
      </Button>
      <span className="help">
        {shown ? (
          <>
            Re(u e<sup>−iωt</sup>){!playing && ` at ωt = ${phase}°`}
          </>
        ) : (
          "Only a real part moves."
        )}
      </span>
      {shown && !playing && (
        <Slider label="Phase ωt" stops={DEGREES} value={phase} commit={(degrees) => void restWaves(degrees)} />
      )}
      {shown && desk && (
        <Button className="quiet" run={() => openDialog("video")}>
          Video…
        </Button>
      )}
    </section>
  );
}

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
