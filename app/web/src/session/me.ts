import { useQuery } from "@tanstack/react-query";
import { ApiError, Client, session } from "@/api/client";
import { queryClient } from "@/api/hooks";

const KEY = ["getMe"];
let known: string | null = null;

async function readMe() {
  const me = await new Client().call("getMe", {}).catch((error) => {
    if (error instanceof ApiError && error.status === 401) return null;
    throw error;
  });
  // Nothing that was read as one person may be shown to the next, so the page starts afresh.
  if (known && known !== me?.principal_id) {
    location.reload();
    await new Promise(() => {});
  }
  known = me?.principal_id ?? null;
  session.csrfToken = me?.csrf_token ?? "";
  return me;
}

session.onEnded = () => {
  if (known) void queryClient.invalidateQueries({ queryKey: KEY }, { cancelRefetch: false });
};

/** `data` is null when nobody is signed in. It is read again now and then, as roles change. */
export function useSession() {
  return useQuery({ queryKey: KEY, queryFn: readMe, refetchInterval: 60_000 });
}

export async function signOut(): Promise<void> {
  await new Client().call("signOut", {});
  sessionStorage.clear();
  location.assign(new URL("sign-in", document.baseURI));
}
