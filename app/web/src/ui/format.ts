const counts = new Intl.NumberFormat();
const moments = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const days = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const distances = new Intl.RelativeTimeFormat("en", { numeric: "auto" });

export const count = (value: number) => counts.format(value);
export const moment = (iso: string) => moments.format(new Date(iso));

export function plural(value: number, one: string, many = `${one}s`): string {
  return `${count(value)} ${value === 1 ? one : many}`;
}

export function bytes(size: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(size, 1)) / 10), units.length - 1);
  const scaled = size / 1024 ** power;
  return `${count(Number(scaled.toFixed(scaled < 10 ? 1 : 0)))} ${units[power]}`;
}

/** "5 minutes ago" or "in 2 days" within a week, and the date beyond. */
export function when(iso: string): string {
  const minutes = (Date.parse(iso) - Date.now()) / 60_000;
  const distance = Math.abs(minutes);
  if (distance < 1) return "just now";
  if (distance < 60) return distances.format(Math.round(minutes), "minute");
  if (distance < 24 * 60) return distances.format(Math.round(minutes / 60), "hour");
  if (distance < 7 * 24 * 60) return distances.format(Math.round(minutes / 1440), "day");
  return days.format(new Date(iso));
}

/** `NO_EVIDENCE` and `max_tokens` become "No evidence" and "Max tokens". */
export function words(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).toLowerCase().replaceAll("_", " ");
}

/** A select's `data` for an enum. */
export function choices<Value extends string>(values: readonly Value[]) {
  return values.map((value) => ({ value, label: words(value) }));
}

export function titleOf(document: {
  title?: string | null;
  filename?: string | null;
  external_id?: string | null;
}): string {
  return document.title || document.filename || document.external_id || "Untitled";
}
