// The numbers that each section of an inspection gives to `inspect --json`, to sweeps and to lessons.
import type { Decay, FlowTrace, LabelledTensor, Section, SpectrumView } from "../multiscale/inspection";
import type { Trace } from "../physics/dg/jumps";

const NUMBERS = {
  /** The threshold is 0 where no gap is to be expected. */
  spectrum: ({ values, kept, threshold }: SpectrumView) => ({ eigenvalues: values, modes: kept, threshold }),
  otherSpectrum: ({ values, kept }: SpectrumView) => ({
    perforationEigenvalues: values,
    perforationModes: kept,
  }),
  decay: ({ tailEnergy, tailAmplitude, layers, rate }: Decay & { layers: number }) => ({
    tailEnergy,
    tailAmplitude,
    layers,
    rate,
  }),
  tensors: ({ tensors }: { tensors: LabelledTensor[] }) => ({ tensors }),
  trace: ({ jump }: Trace) => ({ jump }),
  flowTrace: ({ normal, tangential, moments }: FlowTrace) => ({
    jump: normal.jump,
    tangentialJump: tangential.jump,
    moments,
  }),
};

/** The object that has the fields of all members of a union. */
type Joined<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** What `inspect --json` prints. A method without a spectrum or tails gives empty lists. */
export type InspectionNumbers = Partial<Joined<ReturnType<(typeof NUMBERS)[keyof typeof NUMBERS]>>> &
  Record<"eigenvalues" | "tailEnergy" | "tailAmplitude", number[]>;

export function inspectionNumbers({ sections }: { sections: Section[] }): InspectionNumbers {
  const numbers = sections.map((section) => NUMBERS[section.kind as keyof typeof NUMBERS]?.(section as never));
  return Object.assign({ eigenvalues: [], tailEnergy: [], tailAmplitude: [] }, ...numbers);
}
