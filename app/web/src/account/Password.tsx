import { Button, Group, Paper, PasswordInput, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type FormEvent, useState } from "react";
import { useNavigate } from "react-router";
import { useWrite } from "@/api/hooks";
import { useMe } from "@/session/context";
import { Section } from "@/ui/Page";
import { Problem } from "@/ui/states";

const SHORTEST = 12;
const TOO_LATE = new Error(
  "Your link is too old for this. Enter your current password, or sign in with a new link.",
);
const TOGGLE = { "aria-label": "Show what is typed", tabIndex: 0 };

export function Password({ byLink }: { byLink: boolean }) {
  const { email } = useMe();
  const navigate = useNavigate();
  const [needsCurrent, setNeedsCurrent] = useState(!byLink);
  const form = useForm({ initialValues: { current_password: "", new_password: "" } });
  const change = useWrite("setPassword", {
    quiet: true,
    done: "Your password is set",
    refresh: ["listSessions"],
  });
  const late =
    change.error?.details.reason === "WRONG_PASSWORD" && !change.variables?.body.current_password;

  function submit(event: FormEvent) {
    event.preventDefault();
    change.mutate(
      { body: form.values },
      {
        onError: ({ details }) => details.reason === "WRONG_PASSWORD" && setNeedsCurrent(true),
        onSuccess: () => {
          form.reset();
          change.reset();
          if (byLink) void navigate("/", { replace: true });
        },
      },
    );
  }

  return (
    <Section
      title={byLink ? "Set a new password" : "Password"}
      description={
        byLink &&
        "You signed in by link, so for 15 minutes you need no old password. You can also go on without one."
      }
    >
      <Paper withBorder p="md" component="form" onSubmit={submit}>
        <Stack>
          {/* Tells a password manager which account this is. */}
          <input hidden readOnly autoComplete="username" value={email ?? ""} />
          {needsCurrent && (
            <PasswordInput
              label="Current password"
              autoComplete="current-password"
              required
              maw={360}
              visibilityToggleButtonProps={TOGGLE}
              {...form.getInputProps("current_password")}
            />
          )}
          <PasswordInput
            label="New password"
            description={`At least ${SHORTEST} characters.`}
            autoComplete="new-password"
            required
            minLength={SHORTEST}
            maxLength={1024}
            maw={360}
            visibilityToggleButtonProps={TOGGLE}
            {...form.getInputProps("new_password")}
          />
          <Problem error={late ? TOO_LATE : change.error} />
          <Group gap="sm">
            <Button type="submit" loading={change.isPending}>
              {byLink ? "Set it and continue" : "Change the password"}
            </Button>
            <Text size="xs" c="dimmed">
              This ends your other sessions.
            </Text>
          </Group>
        </Stack>
      </Paper>
    </Section>
  );
}
