import type { Inspection } from "../multiscale/inspection";

/** What `inspect --json` prints. A method without a spectrum or tails gives empty lists. */
export function inspectionNumbers({
  spectrum,
  otherSpectrum,
  decay,
  layers,
  tensors,
  trace,
  flowTrace,
}: Inspection<unknown>) {
  return {
    eigenvalues: spectrum?.values ?? [],
    tailEnergy: decay?.tailEnergy ?? [],
    tailAmplitude: decay?.tailAmplitude ?? [],
    perforationEigenvalues: otherSpectrum?.values,
    perforationModes: otherSpectrum?.kept,
    modes: spectrum?.kept,
    threshold: spectrum?.threshold,
    layers,
    rate: decay?.rate,
    tensors,
    jump: (trace ?? flowTrace?.normal)?.jump,
    tangentialJump: flowTrace?.tangential.jump,
    moments: flowTrace?.moments,
  };
}
