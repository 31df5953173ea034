import { ApiError } from "@/api/client";

/** For a key or token. Browsers must not fill in the person's own password. */
export const SECRET_INPUT = { type: "password", autoComplete: "new-password" } as const;

export const NAME_INPUT = { required: true, maxLength: 200, dir: "auto" } as const;

export const URL_INPUT = { type: "url", maxLength: 2000, dir: "ltr" } as const;

/** A `NumberInput` holds text while it is empty or half typed. */
export type Figure = number | string;

export const figure = (value: number | null | undefined): Figure => value ?? "";
export const numberOf = (value: Figure) => (value === "" ? null : Number(value));

/** The fields of `after` that differ, so that an edit leaves the rest alone. */
export function changes<Body extends object>(before: Body, after: Body): Partial<Body> {
  const changed: Partial<Body> = {};
  for (const name in after) {
    if (JSON.stringify(after[name]) !== JSON.stringify(before[name])) changed[name] = after[name];
  }
  return changed;
}

const OVERTAKEN = "Someone has changed this meanwhile. Cancel, and open it again to see how.";

/** A `catch` handler that words an error for a form, with its labels for the API's fields. */
export function labelled(labels: Record<string, string> = {}) {
  return (error: unknown): never => {
    if (error instanceof ApiError && error.status === 412) throw new Error(OVERTAKEN);
    if (!(error instanceof ApiError && error.details.fields?.length)) throw error;
    const problems = error.details.fields.map(({ field, message }) => {
      const label = labels[field] ?? labels[field.replace(/\..*/, "")];
      return `${label ?? field}: ${message}`;
    });
    throw new Error(problems.join("; "));
  };
}
