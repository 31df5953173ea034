import { useState } from "react";
import { ApiError } from "./client";

/**
 * Saves under the ETag that a form began from. Once its user has been told of another's edit,
 * saving again goes over `newest`.
 */
export function useGuardedSave(first: string, newest: string, warning: string) {
  const [began, setBegan] = useState<string | null>(first);
  return (save: (etag: string) => Promise<unknown>) =>
    save(began ?? newest).catch((error) => {
      if (!(error instanceof ApiError && error.status === 412)) throw error;
      setBegan(null);
      throw new Error(warning);
    });
}
