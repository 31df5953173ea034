/** The values of date inputs, such as `2026-03-01`, as the API's times. */

const labels = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

/** False for a year that is still being typed, and for whatever else an address may hold. */
export function isDay(value: string | null): value is string {
  if (!value || !/^[12]\d{3}-\d\d-\d\d$/.test(value)) return false;
  return new Date(value).toJSON()?.startsWith(value) ?? false;
}

export const dayLabel = (day: string) => labels.format(new Date(day));

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}

/** The last instant of a day on this person's clock. */
export const endOf = (day: string) => new Date(`${day}T23:59:59.999`).toISOString();

/** Both days are included. The API's bounds are not. */
export function createdBetween(from: string | null, until: string | null) {
  return {
    created_after: isDay(from) ? endOf(addDays(from, -1)) : undefined,
    created_before: isDay(until) ? new Date(`${addDays(until, 1)}T00:00`).toISOString() : undefined,
  };
}
