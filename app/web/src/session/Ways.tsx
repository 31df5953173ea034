/** The ways to sign in that this instance offers. */

import {
  Anchor,
  Button,
  Code,
  Divider,
  PasswordInput,
  Stack,
  Text,
  TextInput,
} from "@mantine/core";
import { type ReactNode, useRef, useState } from "react";
import { Client } from "@/api/client";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { invitation } from "./links";

const client = new Client();

interface Props {
  methods: Schema<"SignInMethods">;
  invited?: string | null;
  from: string;
  busy: boolean;
  attempt: (work: () => Promise<unknown>) => void;
}

type Field = (name: string) => string;

async function signUp(token: string, field: Field) {
  await client.call("signUp", {
    body: { token, name: field("name"), password: field("password") },
  });
  invitation.forget();
}

/** The token is exchanged for a session, and is not kept. */
async function signInAsAdministrator(token: string) {
  if (!/^[ -~]+$/.test(token)) throw new Error("This is not the administrator's token.");
  const bearer = { headers: { Authorization: `Bearer ${token}` } };
  const { principal_id, kind } = await client.call("getMe", {}, bearer);
  if (kind !== "ADMINISTRATOR") throw new Error("This is not the administrator's token.");
  const { url = "" } = await client.call("createSignInLink", { user_id: principal_id }, bearer);
  await client.call("redeemSignInLink", { body: { token: url.replace(/.*=/, "") } });
}

export function Ways({ methods, invited, from, busy, attempt }: Props) {
  const [way, setWay] = useState(invited && methods.password ? "sign-up" : "sign-in");
  const email = useRef<HTMLInputElement>(null);
  const mailLink = useWrite("requestMagicLink", {
    done: "If that address has an account, a link is on its way.",
  });
  const provider = client.url("startOidc", { return_to: invited ? "/sign-in" : from });

  const form = (submit: string, work: (field: Field) => Promise<unknown>, fields: ReactNode) => (
    <form
      key={way}
      onSubmit={(event) => {
        event.preventDefault();
        const data = new FormData(event.currentTarget);
        attempt(() => work((name) => String(data.get(name))));
      }}
    >
      <Stack>
        {fields}
        <Button type="submit" loading={busy}>
          {submit}
        </Button>
      </Stack>
    </form>
  );
  const choice = (label: string, onClick: () => void) => (
    <Anchor component="button" type="button" size="sm" onClick={onClick}>
      {label}
    </Anchor>
  );

  if (way === "token") {
    return (
      <>
        {form(
          "Sign in",
          (field) => signInAsAdministrator(field("token").trim()),
          <PasswordInput
            name="token"
            label="Administrator token"
            required
            withAsterisk={false}
            autoFocus
          />,
        )}
        <Text size="sm" c="dimmed">
          It is in the file <Code>admin-token</Code> in the data folder. Or run{" "}
          <Code>citewell link</Code> for a new sign-in link.
        </Text>
        {choice("Back", () => setWay("sign-in"))}
      </>
    );
  }
  return (
    <>
      {methods.oidc && (
        <Button component="a" href={provider} variant={methods.password ? "default" : "filled"}>
          Sign in with your organisation
        </Button>
      )}
      {methods.oidc && methods.password && <Divider label="or" />}
      {invited &&
        way === "sign-up" &&
        form(
          "Create account",
          (field) => signUp(invited, field),
          <>
            <TextInput
              name="name"
              label="Your name"
              autoComplete="name"
              required
              withAsterisk={false}
            />
            <PasswordInput
              name="password"
              label="New password"
              description="12 characters or more"
              autoComplete="new-password"
              minLength={12}
              required
              withAsterisk={false}
            />
          </>,
        )}
      {methods.password &&
        way === "sign-in" &&
        form(
          "Sign in",
          (field) =>
            client.call("signIn", { body: { email: field("email"), password: field("password") } }),
          <>
            <TextInput
              ref={email}
              name="email"
              type="email"
              label="Email address"
              autoComplete="username"
              required
              withAsterisk={false}
            />
            <PasswordInput
              name="password"
              label="Password"
              autoComplete="current-password"
              required
              withAsterisk={false}
            />
          </>,
        )}
      <Stack gap={6} align="center">
        {way === "sign-up" && choice("I already have an account", () => setWay("sign-in"))}
        {way === "sign-in" &&
          methods.magic_link &&
          choice("Mail me a link instead", () => {
            if (email.current?.reportValidity())
              mailLink.mutate({ body: { email: email.current.value } });
          })}
        {!invited && choice("Use the administrator token", () => setWay("token"))}
      </Stack>
    </>
  );
}
