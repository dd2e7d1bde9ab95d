// The header needs only this. The gallery itself, with its content and pictures, is fetched when it opens.
import { create } from "zustand";
import { useSession } from "../../store/session";

export type Shelf = "examples" | "lessons" | "papers";

/** `opened` is the entry that was chosen last, to which the gallery returns. */
export const useGallery = create<{ shelf: Shelf | "all"; opened?: string }>(() => ({ shelf: "all" }));

export function openGallery(shelf: Shelf | "all"): void {
  useGallery.setState({ shelf });
  useSession.setState({ dialog: "gallery" });
}
