/** What a sign-in link or an invitation carries in its fragment, which no server logs. */

const INVITATION = "invitation";

export interface Link {
  token: string;
  /** Only the link that the service prints asks for this. */
  atOnce: boolean;
}

/** Takes the secrets out of the address bar. An invitation outlasts a trip to the provider. */
export function takeFragment(): Link | null {
  const given = new URLSearchParams(location.hash.slice(1));
  if (location.hash) history.replaceState(history.state, "", location.pathname);
  const invited = given.get(INVITATION);
  if (invited) sessionStorage.setItem(INVITATION, invited);
  const token = given.get("link");
  return token ? { token, atOnce: given.has("now") } : null;
}

export const invitation = {
  read: () => sessionStorage.getItem(INVITATION),
  forget: () => sessionStorage.removeItem(INVITATION),
};
