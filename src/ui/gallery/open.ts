// The header needs only this. The gallery itself, with its content and pictures, is fetched when it opens.

import { create } from "zustand";
import { openDialog } from "../../store/session";

export type EntryKind = "examples" | "lessons" | "papers";

/** `opened` is the entry that was chosen last, to which the gallery returns. */
export const useGallery = create<{ kind: EntryKind | "all"; opened?: string }>(() => ({ kind: "all" }));

export function openGallery(kind: EntryKind | "all"): void {
  useGallery.setState({ kind });
  openDialog("gallery");
}
