import { useEffect, useRef, useState } from "react";

type Katex = typeof import("katex").default;

let loading: Promise<Katex> | undefined;
let loaded: Katex | undefined;
let release: () => void;

/** Typesetting waits for the first picture, so that it does not compete for the network. */
const allowed = new Promise<void>((resolve) => {
  release = resolve;
});
export const allowTypesetting = () => release();

function loadKatex(): Promise<Katex> {
  loading ??= allowed.then(async () => {
    const [module] = await Promise.all([import("katex"), import("katex/dist/katex.min.css")]);
    loaded = module.default;
    return loaded;
  });
  return loading;
}

export function Tex({ children, block }: { children: string; block?: boolean }) {
  const element = useRef<HTMLSpanElement>(null);
  const [katex, setKatex] = useState(loaded);
  useEffect(() => {
    const showSource = () => element.current?.replaceChildren(children);
    if (!katex) loadKatex().then(setKatex, showSource);
    // A shared lesson is a stranger's TeX, so sizes and macros are limited.
    else if (element.current) {
      try {
        katex.render(children, element.current, { throwOnError: false, maxSize: 10, maxExpand: 200, strict: "ignore" });
      } catch {
        showSource();
      }
    }
  }, [katex, children]);
  return <span ref={element} className={block ? "equation" : undefined} />;
}
