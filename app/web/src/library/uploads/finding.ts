/** Turns what was dropped or chosen into files, without the litter that folders collect. */

import { plural } from "@/ui/format";

export interface Found {
  file: File;
  /** From the folder that was dropped, with that folder's name. */
  path: string;
}

export interface Finding {
  files: Found[];
  /** Hidden, system and empty files. A dropped folder's hidden folders count as one each. */
  skipped: number;
  unreadable: string[];
}

const LITTER = /^(\.|~\$|(thumbs\.db|ehthumbs\.db|desktop\.ini|__macosx|\$recycle\.bin|icon\r)$)/i;

/** A file that was picked by itself is never skipped. */
function keep(finding: Finding, file: File, path: string): void {
  const inside = path.split("/").slice(1);
  const litter = inside.some((name) => LITTER.test(name)) || (inside.length > 0 && !file.size);
  if (litter) finding.skipped += 1;
  else finding.files.push({ file, path });
}

export function findChosen(files: Iterable<File>): Finding {
  const finding: Finding = { files: [], skipped: 0, unreadable: [] };
  for (const file of files) keep(finding, file, file.webkitRelativePath || file.name);
  return finding;
}

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  // A browser gives a hundred at a time.
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((...on) => reader.readEntries(...on));
    if (!more.length) return children;
    children.push(...more);
  }
}

async function walk(finding: Finding, entry: FileSystemEntry, path: string): Promise<void> {
  try {
    if (entry.isFile) {
      const file = await new Promise<File>((...on) => (entry as FileSystemFileEntry).file(...on));
      return keep(finding, file, path);
    }
    const children = await childrenOf(entry as FileSystemDirectoryEntry);
    const wanted = children.filter(({ name }) => !LITTER.test(name));
    finding.skipped += children.length - wanted.length;
    await Promise.all(wanted.map((child) => walk(finding, child, `${path}/${child.name}`)));
  } catch {
    finding.unreadable.push(path);
  }
}

/** Call it during the drop: the browser empties `items` afterwards. */
export async function findDropped({ items }: DataTransfer): Promise<Finding> {
  const finding = findChosen([]);
  const walks = Array.from(items, (item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return walk(finding, entry, entry.name);
    const file = item.getAsFile();
    return file && keep(finding, file, file.name);
  });
  await Promise.all(walks);
  return finding;
}

export function unopened(paths: string[]): string {
  return `${plural(paths.length, "item")} cannot be opened, such as ${paths[0]}.`;
}
