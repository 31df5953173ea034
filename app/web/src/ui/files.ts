import { bytes } from "./format";

const MOST_BYTES = 32 * 1024 ** 2;
const MARKED: Record<string, string> = { "255,254": "utf-16le", "254,255": "utf-16be" };

/** UTF-8, or UTF-16 with a byte-order mark, as Windows programs save it. */
export async function textOf(file: File): Promise<string> {
  if (file.size > MOST_BYTES) throw new Error(`The file is larger than ${bytes(MOST_BYTES)}.`);
  const content = await file.arrayBuffer().catch(() => {
    throw new Error("The file has changed or gone since you chose it. Choose it again.");
  });
  const encoding = MARKED[new Uint8Array(content.slice(0, 2)).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch {
    throw new Error("The file is not UTF-8 text. Save it as UTF-8, and choose it again.");
  }
}
