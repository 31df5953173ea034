import { useSearchParams } from "react-router";

export type Changes = Record<string, string | string[] | null>;

/** State that is kept in the address, so that Back, reload and links work. Empty removes it. */
export function useAddress() {
  const [params, setParams] = useSearchParams();
  const change = (changes: Changes) => {
    // Not `params`, which lags when leaving one field and clicking another both change it.
    const next = new URLSearchParams(location.search);
    const before = next.toString();
    for (const [name, value] of Object.entries(changes)) {
      const values = [value ?? []].flat().filter(Boolean);
      if (values.join("\n") === next.getAll(name).join("\n")) continue;
      next.delete(name);
      for (const one of values) next.append(name, one);
    }
    if (next.toString() !== before) setParams(next);
  };
  return [params, change] as const;
}
