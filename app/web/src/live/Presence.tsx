import { Avatar, Group, Popover, Stack, Text, UnstyledButton, VisuallyHidden } from "@mantine/core";
import { useMe } from "@/session/context";
import type { Person } from "./socket";
import { type Channel, usePeople } from "./useChannel";

const MOST_FACES = 3;

function summary(names: string[]): string {
  const shown =
    names.length > MOST_FACES ? [...names.slice(0, 2), `${names.length - 2} others`] : names;
  return `${new Intl.ListFormat("en-GB").format(shown)} ${names.length > 1 ? "are" : "is"} here`;
}

function Face({ of }: { of: Person }) {
  return <Avatar name={of.name} color="brand" size={28} aria-hidden />;
}

/** The others who have this channel open. With no one else here it takes no room. */
export function Presence({ channel }: { channel: Channel }) {
  const me = useMe().principal_id;
  const others = usePeople(channel).filter(({ principal_id }) => principal_id !== me);
  const said = others.length ? summary(others.map(({ name }) => name)) : "";
  const faces = others.length > MOST_FACES ? others.slice(0, MOST_FACES - 1) : others;
  return (
    <>
      <VisuallyHidden aria-live="polite">{said}</VisuallyHidden>
      {said && (
        <Popover position="bottom-end" shadow="md" trapFocus returnFocus>
          <Popover.Target>
            <UnstyledButton title={said} bdrs="xl" flex="none">
              <Group gap={6} wrap="nowrap">
                <Avatar.Group spacing={4}>
                  {faces.map((one) => (
                    <Face key={one.principal_id} of={one} />
                  ))}
                  {faces.length < others.length && (
                    <Avatar size={28} color="brand" aria-hidden>
                      +{others.length - faces.length}
                    </Avatar>
                  )}
                </Avatar.Group>
                <Text span size="xs" c="dimmed" maw={320} truncate visibleFrom="lg">
                  {said}
                </Text>
                <VisuallyHidden hiddenFrom="lg">{said}</VisuallyHidden>
              </Group>
            </UnstyledButton>
          </Popover.Target>
          <Popover.Dropdown p={0} maw={280}>
            <Stack
              component="ul"
              aria-label="Here now"
              tabIndex={0}
              gap={6}
              m={0}
              p="xs"
              mah={280}
              style={{ overflowY: "auto", borderRadius: "inherit" }}
            >
              {others.map((one) => (
                <Group component="li" key={one.principal_id} gap="xs" wrap="nowrap">
                  <Face of={one} />
                  <Text size="sm" dir="auto" truncate>
                    {one.name}
                  </Text>
                </Group>
              ))}
            </Stack>
          </Popover.Dropdown>
        </Popover>
      )}
    </>
  );
}
