// Defines a command from its flags, and checks what is typed against them.
import { parseArgs } from "node:util";
import { Refusal } from "../core/scene/refusal";
import { suggestion } from "../core/scene/wording";
import { printLine } from "./output";

export interface Flag {
  help: string;
  /** Names the flag's value in the help. A flag without one is a switch. */
  value?: string;
  repeats?: boolean;
}

type Flags = Record<string, Flag>;
export type Given<F extends Flags> = {
  [Name in keyof F]?: F[Name] extends { repeats: true }
    ? string[]
    : F[Name] extends { value: string }
      ? string
      : boolean;
};

export interface Command {
  summary: string;
  run(args: string[]): Promise<void>;
}

interface Definition<F extends Flags> {
  summary: string;
  usage: string;
  /** The fewest and the most files. */
  files: [number, number];
  flags: F;
  run(files: string[], given: Given<F>): Promise<void>;
}

function helpText({ summary, usage, flags }: Omit<Definition<Flags>, "run">): string {
  const lines = Object.entries(flags).map(
    ([name, { value = "", help }]) => `  ${`--${name} ${value}`.padEnd(23)} ${help}`,
  );
  return `Usage: mesoscope ${usage}\n\n${summary}\n\n${lines.join("\n")}`;
}

export function defineCommand<const F extends Flags>(definition: Definition<F>): Command {
  const { summary, usage, flags, files } = definition;
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value, repeats = false }]) => [
      name,
      { type: value ? ("string" as const) : ("boolean" as const), multiple: repeats },
    ]),
  );
  return {
    summary,
    async run(args) {
      // Not strict, so that the messages below replace Node's own.
      const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true });
      if (values.help || values.h) return printLine(helpText(definition));
      for (const token of tokens) {
        if (token.kind !== "option") continue;
        if (!Object.hasOwn(flags, token.name)) {
          throw new Refusal(
            `There is no option ${token.rawName}. ${suggestion(
              token.rawName,
              Object.keys(flags).map((name) => `--${name}`),
            )}`,
          );
        }
        const wanted = flags[token.name].value;
        if (wanted && (!token.value || token.value.startsWith("--")))
          throw new Refusal(`${token.rawName} needs a value: ${wanted}.`);
        if (!wanted && token.value !== undefined) throw new Refusal(`${token.rawName} takes no value.`);
      }
      if (positionals.length < files[0]) throw new Refusal(`A file is missing. Usage: mesoscope ${usage}`);
      if (positionals.length > files[1])
        throw new Refusal(`"${positionals[files[1]]}" is one file too many. Usage: mesoscope ${usage}`);
      await definition.run(positionals, values as Given<F>);
    },
  };
}

export function wholeNumber(text: string, flag: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Refusal(`${flag} must be a whole number from ${least} to ${most}, not "${text}".`);
}

export function oneOf<const Word extends string>(text: string, flag: string, words: Word[]): Word {
  if (words.includes(text as Word)) return text as Word;
  throw new Refusal(`${flag} cannot be "${text}". ${suggestion(text, words)}`);
}

/** A given count of numbers, separated by commas or x's. */
export function numbersOf(text: string, flag: string, count: number): number[] {
  const numbers = text.split(/[,x×]/).map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new Refusal(`${flag} needs ${count === 1 ? "a number" : `${count} numbers between commas`}, not "${text}".`);
}
