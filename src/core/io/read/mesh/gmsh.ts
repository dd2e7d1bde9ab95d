// Gmsh's .msh files, in versions 2 and 4.
import { Refusal } from "../../../scene/refusal";
import type { DataFile } from "../data";
import { quoted } from "../scanner";
import { Draft } from "./draft";
import { finishMesh } from "./finish";
import { sectionsOfVersion2, sectionsOfVersion4, viewReaders } from "./gmsh-sections";
import { GmshSource } from "./gmsh-source";

const SAVE_AGAIN = "Save the mesh from Gmsh in version 4.1 or 2.2.";

export function readGmsh(bytes: Uint8Array): DataFile {
  const source = new GmshSource(bytes);
  const draft = new Draft();
  const views = viewReaders(source, draft);
  let format = "Gmsh";
  let hasElements = false;
  let sections = new Map<string, () => void>();

  function header(): void {
    const [version, binary, dataSize] = [source.real(), source.integer(), source.integer()];
    if (![2, 2.1, 2.2, 4, 4.1].includes(version)) source.refuse(`version ${version} cannot be read. ${SAVE_AGAIN}`);
    if (binary !== 0 && binary !== 1) source.refuse(`the file type is ${binary}, not 0 for text or 1 for binary.`);
    if (binary && dataSize !== 8 && (dataSize !== 4 || version < 4))
      source.refuse(`numbers of ${dataSize} bytes cannot be read. Save the mesh as text.`);
    if (binary) source.startBinary(dataSize);
    format = `Gmsh ${version.toFixed(1)}, ${binary ? "binary" : "text"}`;
    const own = version < 4 ? sectionsOfVersion2(source, draft) : sectionsOfVersion4(source, draft, version === 4);
    sections = new Map(Object.entries({ ...own, $PhysicalNames: () => readNames(source, draft), ...views.sections }));
  }

  while (source.more()) {
    const name = source.word();
    if (name === "$NOD") source.refuse(`version 1 cannot be read. ${SAVE_AGAIN}`);
    if (!/^\$(?!End)\w{1,60}$/.test(name)) {
      draft.notes.add("Passed over text outside the sections.");
      source.skipLine();
      continue;
    }
    source.part = name;
    const end = `$End${name.slice(1)}`;
    const read = name === "$MeshFormat" && !sections.size ? header : sections.get(name);
    if (!read) {
      if (name === "$Nodes") source.refuse("no $MeshFormat section comes before this one.");
      if (name !== "$MeshFormat") draft.skipSection(name);
      source.skipPast(end);
      continue;
    }
    read();
    hasElements ||= name === "$Elements";
    const found = source.word();
    if (found === end) continue;
    if (source.at === bytes.length && end.startsWith(found)) source.cutShort();
    source.refuse(`expected ${end}, but found ${quoted(found)}. The section holds more than it declares.`);
  }
  if (!hasElements)
    throw new Refusal("The file has no $Elements section. It may have been cut short, or hold only data.");
  views.addFields();
  return finishMesh(draft, format);
}

/** Names are text in binary files too. Version 2.0 leaves out the dimension. */
function readNames(source: GmshSource, draft: Draft): void {
  for (let left = source.checked(source.integer(), "names", 2); left > 0; left--) {
    const line = source.line();
    const match = /^(?:([0-3])\s+)?-?(\d{1,15})\s+(.+)$/s.exec(line);
    if (source.at === source.bytes.length) source.cutShort();
    if (!match) source.refuse(`expected a dimension, a tag and a name, but found ${quoted(line)}.`);
    const [, dimension, tag, text] = match;
    const name = text.replace(/^"(.*)"$/s, "$1");
    if (!dimension || dimension === "1") draft.lines.name(Number(tag), name);
    if (!dimension || dimension === "2") draft.cells.name(Number(tag), name);
    if (dimension === "0") draft.notes.add("Passed over the physical groups of points.");
  }
}
