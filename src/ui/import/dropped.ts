// Files and folders that are dropped on the page.
import { openFiles } from "../share/files";

export const openDropped = ({ files }: DataTransfer): Promise<void> => openFiles([...files]);
