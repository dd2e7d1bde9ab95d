#!/usr/bin/env node
import { version } from "../../package.json";
import { Refusal } from "../core/scene/refusal";
import { suggestion } from "../core/scene/wording";
import { check } from "./check";
import type { Command } from "./command";
import { explained } from "./files";
import { importData } from "./import";
import { info } from "./info";
import { inspect } from "./inspect";
import { printLine, STANDARD_OUTPUT } from "./output";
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
  if (name === "--version" || name === "-v") return printLine(version);
  if (name === "--help" || name === "-h" || name === "help") return printLine(HELP);
  if (!name) throw new Refusal(`A command is missing.\n${HELP}`);
  const command = COMMANDS.get(name);
  if (!command) throw new Refusal(`There is no command "${name}". ${suggestion(name, [...COMMANDS.keys()])}`);
  await command.run(rest);
}

function fail(error: Error): void {
  console.error(`mesoscope: ${process.env.MESOSCOPE_DEBUG ? error.stack : error.message}`);
  process.exitCode = error instanceof Refusal ? 2 : 1;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early, which is no failure.
  if (error.code !== "EPIPE") fail(explained(error, STANDARD_OUTPUT, "write"));
  process.exit();
});

main(process.argv.slice(2)).catch(fail);
