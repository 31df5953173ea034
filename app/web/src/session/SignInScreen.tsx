import { Button, Center, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { Navigate, useLocation } from "react-router";
import { Client } from "@/api/client";
import { useRead } from "@/api/hooks";
import { Logo } from "@/shell/Logo";
import { useTitle } from "@/ui/Page";
import { Loaded, Problem } from "@/ui/states";
import { invitation, ON_THIS_MACHINE, takeFragment, takeProblem } from "./links";
import { useSession } from "./me";
import { Ways } from "./Ways";

const client = new Client();

export default function SignInScreen() {
  useTitle("Sign in");
  const from: string = useLocation().state?.from ?? "/";
  const session = useSession();
  const methods = useRead("getSignInMethods", {});
  const [link, setLink] = useState<string | null>(null);
  const [problem] = useState(takeProblem);
  const [invited, setInvited] = useState<string | null>();

  /** `work` signs in, and may return where to go. A new page then loads as that person. */
  const attempt = useMutation({
    mutationFn: (work: () => Promise<unknown>) => work(),
    onSuccess: (to) => {
      const path = typeof to === "string" ? to : invitation.read() ? "/sign-in" : from;
      location.replace(new URL(`.${path}`, document.baseURI));
    },
  });

  useEffect(() => {
    const read = () => {
      if (location.hash) setLink(takeFragment());
      setInvited(invitation.read());
    };
    read();
    addEventListener("hashchange", read);
    return () => removeEventListener("hashchange", read);
  }, []);

  function redeem(token: string) {
    setLink(null);
    attempt.mutate(async () => {
      await client.call("redeemSignInLink", { body: { token } });
      // Someone who needed a link has probably forgotten their password.
      const { kind } = await client.call("getMe", {});
      return kind === "USER" && !invitation.read() ? "/account?by=link" : undefined;
    });
  }

  const redeemAtOnce = useEffectEvent(redeem);
  const nobody = session.data === null;
  useEffect(() => {
    if (link && nobody && ON_THIS_MACHINE) redeemAtOnce(link);
  }, [link, nobody]);

  function join(token: string) {
    attempt.mutate(async () => {
      const workspace = await client.call("acceptInvitation", { body: { token } });
      invitation.forget();
      return `/w/${workspace.id}`;
    });
  }

  const busy = attempt.isPending || attempt.isSuccess;
  const me = session.data;
  if (me && !link && invited === null && attempt.isIdle) return <Navigate to={from} replace />;

  let content: ReactNode;
  if (link) {
    content = (
      <>
        {me && <Text size="sm">This ends your session as {me.name}.</Text>}
        <Button onClick={() => redeem(link)}>Sign in with this link</Button>
      </>
    );
  } else if (me) {
    content = (
      <>
        <Text size="sm">You are signed in as {me.name}.</Text>
        {invited && (
          <Button loading={busy} onClick={() => join(invited)}>
            Accept the invitation
          </Button>
        )}
        <Button variant="default" onClick={() => attempt.mutate(async () => invitation.forget())}>
          {invited ? "Not now" : "Continue"}
        </Button>
      </>
    );
  } else {
    content = (
      <Loaded query={methods}>
        {(offered) => (
          <Ways
            key={invited}
            methods={offered}
            invited={invited}
            from={from}
            busy={busy}
            attempt={attempt.mutate}
          />
        )}
      </Loaded>
    );
  }
  return (
    <Center component="main" mih="100dvh" p="md" bg="var(--surface)">
      <Stack w="100%" maw={400} gap="lg">
        <Group justify="center">
          <Logo size={36} named />
        </Group>
        <Paper withBorder p="xl" radius="lg" shadow="xs">
          <Stack>
            <Title order={1} fz="xl">
              {invited ? "You are invited" : "Sign in"}
            </Title>
            <Problem error={attempt.isIdle ? problem : attempt.error} />
            {content}
          </Stack>
        </Paper>
      </Stack>
    </Center>
  );
}
