/** What a sign-in link or an invitation carries in its fragment, which no server logs. */

const INVITATION = "invitation";

/** Clears the fragment, and returns a link's token. An invitation outlasts a trip to OIDC. */
export function takeFragment(): string | null {
  const given = new URLSearchParams(location.hash.slice(1));
  if (location.hash) history.replaceState(history.state, "", location.pathname);
  const invited = given.get(INVITATION);
  if (invited) sessionStorage.setItem(INVITATION, invited);
  return given.get("link");
}

export const invitation = {
  read: () => sessionStorage.getItem(INVITATION),
  forget: () => sessionStorage.removeItem(INVITATION),
};

/** Elsewhere a link waits for a click, so that a mail scanner that runs the page cannot spend it. */
export const ON_THIS_MACHINE = ["127.0.0.1", "localhost", "[::1]"].includes(location.hostname);

/** Why a trip to the identity provider failed, if one just did. */
export function takeProblem(): Error | null {
  const [cookie, message] = /citewell_sign_in_problem=([^;]+)/.exec(document.cookie) ?? [];
  // biome-ignore lint/suspicious/noDocumentCookie: the newer API needs TLS
  if (cookie) document.cookie = `${cookie}; max-age=0; path=/`;
  return message ? new Error(decodeURIComponent(message)) : null;
}
