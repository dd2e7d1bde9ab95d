// XML as a plain tree of elements.
import { XMLParser } from "fast-xml-parser";
import { damaged } from "./bytes";

export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

/** The parser's own form: the children under the element's name, beside its attributes. */
type Parsed = Record<string, unknown> & { ":@"?: Record<string, string>; "#text"?: string };

function elementOf(name: string, content: Parsed[], attributes = {}): XmlElement {
  const children = content.flatMap((node) => {
    const tag = Object.keys(node).find((key) => Array.isArray(node[key]));
    return tag ? [elementOf(tag, node[tag] as Parsed[], node[":@"])] : [];
  });
  return { name, attributes, children, text: content.map((node) => node["#text"] ?? "").join(" ") };
}

/** A nameless element whose children are the document's. */
export function parseXml(text: string): XmlElement {
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    removeNSPrefix: true,
    parseTagValue: false,
    // This also decodes numbered characters, such as &#181;.
    htmlEntities: true,
  });
  try {
    return elementOf("", parser.parse(text));
  } catch {
    throw damaged("its XML cannot be understood");
  }
}

/** The elements at the end of a path of names. */
export const elementsAt = (parent: XmlElement, ...path: string[]): XmlElement[] =>
  path.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [parent],
  );
