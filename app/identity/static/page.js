const element = (id) => document.getElementById(id);
const say = (text) => (element("notice").textContent = text);

let me = null;
let link = null;
let signedInByLink = false;

async function api(method, path, body) {
  const response = await fetch(`v1/${path}`, {
    method,
    headers: { "Content-Type": "application/json", "X-CSRF-Token": me?.csrf_token ?? "" },
    body: body && JSON.stringify(body),
  });
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw new Error(answer?.error.message ?? "The service did not answer.");
  return answer;
}

async function show() {
  const methods = await api("GET", "auth/methods");
  me = await api("GET", "me").catch(() => null);
  const invited = sessionStorage.getItem("invitation");
  const choosing = !me && !link;
  const shown = {
    link,
    "sign-up": choosing && invited && methods.password,
    oidc: choosing && methods.oidc,
    password: choosing && methods.password,
    magic: methods.magic_link,
    account: me && !link,
    join: invited,
    "new-password": signedInByLink && me?.kind === "USER",
  };
  for (const [id, visible] of Object.entries(shown)) element(id).hidden = !visible;
  element("who").textContent = me?.name ?? "";
  element("workspaces").replaceChildren(
    ...(me?.memberships ?? []).map(({ workspace_name, role }) =>
      Object.assign(document.createElement("li"), { textContent: `${workspace_name} (${role})` }),
    ),
  );
  if (me?.warnings.length) say(me.warnings[0].message);
}

async function attempt(work) {
  say("");
  await work().catch((error) => say(error.message));
  await show().catch((error) => say(error.message));
}

async function accept(path, fields) {
  await api("POST", path, { ...fields, token: sessionStorage.getItem("invitation") });
  sessionStorage.removeItem("invitation");
}

const actions = {
  link: async () => {
    const token = link;
    link = null;
    await api("POST", "auth/links/redeem", { token });
    signedInByLink = true;
  },
  "sign-up": (fields) => accept("auth/sign-up", fields),
  join: () => accept("me/invitations"),
  oidc: async () => location.assign("v1/auth/oidc/start"),
  password: (fields) => api("POST", "auth/sign-in", fields),
  "new-password": async (fields) => {
    await api("PUT", "me/password", fields);
    signedInByLink = false;
    say("Your password is set.");
  },
  "sign-out": () => api("POST", "auth/sign-out"),
};
for (const [id, action] of Object.entries(actions)) {
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(() => action(Object.fromEntries(new FormData(event.target))));
  });
}
element("magic").addEventListener("click", () =>
  attempt(async () => {
    await api("POST", "auth/magic-links", { email: element("password").email.value });
    say("If that address has an account, a link is on its way.");
  }),
);

// A link is used only on a click, so that a mail scanner which runs this page does not spend it.
async function readFragment() {
  const given = new URLSearchParams(location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
  link = given.get("link");
  // It must survive the trip to an identity provider.
  if (given.has("invitation")) sessionStorage.setItem("invitation", given.get("invitation"));
}
addEventListener("hashchange", () => attempt(readFragment));
attempt(readFragment);
