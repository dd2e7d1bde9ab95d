// The options reference and the JSON Schema, from the registry. "npm run docs" writes them, and a test keeps them current.
import * as z from "zod";
import { PROBLEMS } from "../src/core/equations/registry";
import { type Control, controlsOf } from "../src/core/scene/options";
import { CHOICES } from "../src/core/study/catalogue/choices";
import { METHODS, sceneSchema } from "../src/core/study/catalogue/registry";

const code = (value: unknown) => `\`${JSON.stringify(value)}\``;

/** Defaults that are too long for a table as JSON. */
const DEFAULTS: Partial<Record<Control["kind"], string>> = {
  boundary: "Dirichlet 0",
  supports: "Clamped on the left",
  walls: "Absorbing sides, and Dirichlet 0 on holes",
  flows: "Inflow on the left, outflow on the right",
};

function valuesOf(control: Control): string {
  switch (control.kind) {
    case "integer":
      return [`a whole number from ${control.range[0]}`, ...Object.keys(control.words ?? {}).map(code)].join(", ");
    case "choice":
      return Object.entries(control.choices)
        .map(([choice, label]) =>
          label.toLowerCase() === choice ? code(choice) : `${code(choice)} (${label.replaceAll("|", "\\|")})`,
        )
        .join(", ");
    default:
      return {
        logarithmic: "a positive number",
        accuracy: "a fraction, such as 0.01, or `off`",
        linear: "a number",
        switch: "`true` or `false`",
        formula: "a number or an expression",
        formulas: "two numbers or expressions",
        boundary: "see [the scene](scene.md#boundaries)",
        supports: "see [the scene](scene.md#supports)",
        walls: "see [the scene](scene.md#problems)",
        flows: "see [Stokes flow](stokes.md#boundaries)",
        point: "[x, y]",
        numbers: "a list of numbers",
        parameter: "a parameter's name",
        overrides: 'a list of `{"at": [i, j], "modes": n}`',
      }[control.kind];
  }
}

function tableOf(type: string, options: z.ZodObject): string {
  const defaults = options.parse({ type });
  const rows = controlsOf(options).map(
    ([key, control]) =>
      `| \`${key}\` | ${DEFAULTS[control.kind] ?? (defaults[key] === undefined ? "None" : code(defaults[key]))} | ${valuesOf(control)} | ${`*${control.label}.* ${control.help}`.replaceAll("|", "\\|")} |`,
  );
  return rows.length
    ? ["| Option | Default | Values | Label in the app, and meaning |", "|---|---|---|---|", ...rows].join("\n")
    : "It has no options.";
}

function namesOf(type: string): string {
  const rows = CHOICES.filter((choice) => choice.type === type && (choice.id !== type || choice.aliases?.length)).map(
    ({ id, aliases = [], label, options, problem }) =>
      `| ${[id, ...aliases].map((name) => `\`${name}\``).join(", ")} | ${label}${problem ? `, for \`${problem}\`` : ""} | ${code(options)} |`,
  );
  return rows.length ? ["\n\n| Name | Variant | Options |", "|---|---|---|", ...rows].join("\n") : "";
}

const OPENING = `# Options

Use this page to look up an option of a problem or a method, with its default and its label in the app. [Methods](methods.md) explains what each method computes. The page is generated from the registry by \`npm run docs\`.

Each method's section ends with its variants, which go by their names in the literature. A variant's name stands for a set of options, and you may give it wherever a method's \`type\` goes: in a scene file, in \`--set method.type=NAME\` and in a sweep. Options that you give beside the name take precedence. This scene asks for oversampled MsFEM by its name, and then sets the margin:

\`\`\`jsonc
// variant.json
{
  "mesh": { "coarse": [8, 8], "refine": 8 },
  "medium": { "background": "2 + 1.8*sin(50*x)*sin(50*y)" },
  "method": { "type": "msfem-os", "margin": 2 }
}
\`\`\`

\`\`\`console
$ mesoscope solve variant.json
variant.json: MsFEM, oversampled
  unknowns   fine 3,969, coarse 49
  reference  l2 0.0228437, energy 0.139209
  errors     l2 2.466%, energy 15.34%, h1 15.33%
  fluxes     left 0.250793, right 0.249207, bottom 0.250793, top 0.249207
             fine: left 0.250337, right 0.249663, bottom 0.250337, top 0.249663
  jumps      rms 0.599%, largest 1.7%
  verdict    source-inside-cells, with an error of 15%
  warning    The basis does not answer the source. A source, or a change in time, makes the solution bulge inside each cell. The basis solves the equation without its source, so it has no such bulge.
  where      coarse cells (7,7) (7,6) (6,7) (6,6) (7,5) (5,7) (6,5) (5,6) and 24 more
  fix        Use order 3, with bubbles, which leaves 3%: --set method.edges=linear --set method.order=3 --set method.composed=false --set method.operator=full --set method.test=galerkin --set method.bubbles=true --set method.bubbleWeight=solved --set method.stabilization=none
\`\`\``;

export function optionsReference(): string {
  const sections = [
    OPENING,
    ...Object.entries(PROBLEMS).map(
      ([type, { label, tex, options }]) =>
        `## Problem \`${type}\`: ${label}\n\n$${tex(options.parse({ type }) as never, false)}$\n\n${tableOf(type, options)}`,
    ),
    ...Object.entries(METHODS).map(
      ([type, { label, summary, citation, options }]) =>
        `## Method \`${type}\`: ${label}\n\n${summary}${citation ? ` After ${citation}.` : ""}\n\n${tableOf(type, options)}${namesOf(type)}`,
    ),
  ];
  return `${sections.join("\n\n")}\n`;
}

/** A method's `type` may also be the name of one of its variants. */
function allowVariants({ jsonSchema: field }: { jsonSchema: { const?: unknown; enum?: unknown[] } }): void {
  const variants = CHOICES.filter(({ type }) => type === field.const);
  if (!variants.length) return;
  field.enum = [...new Set([field.const, ...variants.flatMap(({ id, aliases = [] }) => [id, ...aliases])])];
  delete field.const;
}

export function jsonSchema(): string {
  const schema = z.toJSONSchema(sceneSchema, { io: "input", reused: "ref", override: allowVariants });
  return `${JSON.stringify({ title: "Mesoscope scene", ...schema }, null, 1)}\n`;
}
