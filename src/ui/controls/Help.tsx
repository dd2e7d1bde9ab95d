// Explanations. A dialog has room for them, but a side bar shows each one only when it is asked for.
import { createContext, type ReactNode, useContext, useState } from "react";

export const HelpOnRequest = createContext(false);

/** Returns the properties of the button that asks for some help, if it needs asking for, and the help where it shows. */
function useHelp(help: ReactNode) {
  const onRequest = useContext(HelpOnRequest) && Boolean(help);
  const [asked, setAsked] = useState(false);
  const button = {
    "aria-expanded": asked,
    title: typeof help === "string" && !asked ? help : undefined,
    onClick: () => setAsked(!asked),
  };
  return [onRequest && button, help && (asked || !onRequest) && <p className="help">{help}</p>] as const;
}

/** A control under its name. A click on the name shows its line of explanation. */
export function Labelled({ label, help, children }: { label: string; help?: string; children: ReactNode }) {
  const [asking, shown] = useHelp(help);
  return (
    <div className="control">
      <div className="line">
        {asking ? (
          <button type="button" className="name" {...asking}>
            {label}
          </button>
        ) : (
          <span className="name">{label}</span>
        )}
        {children}
      </div>
      {shown}
    </div>
  );
}

/** For what has no name to click, such as a switch or a row of buttons: a question mark follows it. */
export function Explained({ help, children }: { help: ReactNode; children: ReactNode }) {
  const [asking, shown] = useHelp(help);
  return (
    <div className="control">
      <div className="row">
        {children}
        {asking && (
          <button type="button" className="query" aria-label="Explain" {...asking}>
            ?
          </button>
        )}
      </div>
      {shown}
    </div>
  );
}
