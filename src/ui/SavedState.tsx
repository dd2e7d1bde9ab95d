import { useSaved } from "../store/saving/autosave";
import { useSession } from "../store/session";
import { Button } from "./controls/inputs";

const WORDS = {
  browser: ["Saved in this browser only", "Browsers can clear their storage, so save what matters as a file."],
  nowhere: ["Not saved", "The browser's storage is full or switched off. Save your work as a file."],
};

/** Says so while there is work that no file or link holds. */
export function SavedState() {
  const where = useSaved((saved) => saved.where);
  if (where === "elsewhere") return null;
  const [label, title] = WORDS[where];
  return (
    <Button
      className={where === "nowhere" ? "alarm" : "quiet spare"}
      title={title}
      run={() => useSession.setState({ dialog: "recent" })}
    >
      {label}
    </Button>
  );
}
