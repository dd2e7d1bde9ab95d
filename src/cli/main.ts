#!/usr/bin/env node
import { version } from "../../package.json";
import { Refusal } from "../core/scene/refusal";
import { suggestion } from "../core/scene/wording";
import { check } from "./check";
import type { Command } from "./command";
import { importData } from "./import";
import { info } from "./info";
import { inspect } from "./inspect";
import { reproduce } from "./reproduce";
import { serve } from "./serve";
import { solve } from "./solve";
import { sweep } from "./sweep";

const COMMANDS = new Map<string, Command>(
  Object.entries({ serve, solve, inspect, sweep, info, import: importData, check, reproduce }),
);

const HELP = `Usage: mesoscope COMMAND [OPTIONS]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`).join("\n")}

"mesoscope COMMAND --help" lists a command's options.`;

async function main([name, ...rest]: string[]): Promise<void> {
  if (name === "--version" || name === "-v") return console.log(version);
  if (name === "--help" || name === "-h" || name === "help") return console.log(HELP);
  if (!name) throw new Refusal(`A command is missing.\n${HELP}`);
  const command = COMMANDS.get(name);
  if (!command) throw new Refusal(`There is no command "${name}". ${suggestion(name, [...COMMANDS.keys()])}`);
  await command.run(rest);
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

main(process.argv.slice(2)).catch((error) => {
  const shown = process.env.MESOSCOPE_DEBUG ? error.stack : error.message;
  console.error(`mesoscope: ${shown}`);
  process.exitCode = error instanceof Refusal ? 2 : 1;
});
