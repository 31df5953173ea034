import { Group, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedValue, useInputState } from "@mantine/hooks";
import { Archive, Search } from "lucide-react";
import { Fragment, useState } from "react";
import { NavLink } from "react-router";
import { usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { IconButton } from "@/ui/controls";
import { More } from "@/ui/DataTable";
import { Loaded } from "@/ui/states";
import { ConversationMenu, nameOf } from "./ConversationMenu";
import classes from "./history.module.css";

function periodOf({ created_at }: Schema<"Conversation">): string {
  const days = (new Date().setHours(24, 0, 0, 0) - Date.parse(created_at)) / 86_400_000;
  if (days <= 1) return "Today";
  if (days <= 2) return "Yesterday";
  if (days <= 8) return "Past week";
  return new Date(created_at).toLocaleDateString("en", { month: "long", year: "numeric" });
}

export function History() {
  const [typed, setTyped] = useInputState("");
  const [q] = useDebouncedValue(typed.trim(), 250);
  const [archived, setArchived] = useState(false);
  const list = usePages(
    "listConversations",
    { q, status: archived ? "ARCHIVED" : undefined },
    { keepPrevious: true },
  );
  const none = q
    ? "No chat holds these words."
    : `No ${archived ? "archived chats" : "chats yet"}.`;
  return (
    <section className={classes.history} aria-label="History">
      <Group gap={4} wrap="nowrap">
        <TextInput
          type="search"
          size="xs"
          flex={1}
          aria-label="Search your chats"
          placeholder={archived ? "Search archived chats" : "Search your chats"}
          leftSection={<Search size={14} />}
          maxLength={200}
          value={typed}
          onChange={setTyped}
        />
        <IconButton
          icon={Archive}
          label="Archived chats"
          aria-pressed={archived}
          {...(archived && { variant: "light", color: "brand" })}
          onClick={() => setArchived(!archived)}
        />
      </Group>
      <Stack gap={1} className={classes.list}>
        <Loaded
          query={list}
          empty={
            <Text size="sm" c="dimmed" p={10}>
              {none}
            </Text>
          }
        >
          {(conversations) =>
            conversations.map((conversation, at) => {
              const previous = conversations[at - 1];
              const period = periodOf(conversation);
              return (
                <Fragment key={conversation.id}>
                  {(!previous || periodOf(previous) !== period) && (
                    <Text size="xs" fw={550} c="dimmed" px={10} pt="sm" pb={2}>
                      {period}
                    </Text>
                  )}
                  <Row conversation={conversation} />
                </Fragment>
              );
            })
          }
        </Loaded>
        <More of={list} />
      </Stack>
    </section>
  );
}

function Row({ conversation }: { conversation: Schema<"Conversation"> }) {
  const { id, match } = conversation;
  return (
    <div className={classes.row}>
      <NavLink to={useWorkspace().to(`chat/${id}`)}>
        <Text span display="block" size="sm" truncate dir="auto">
          {nameOf(conversation)}
        </Text>
        {match?.message_id && (
          <Text span size="xs" c="dimmed" lineClamp={2} dir="auto">
            {match.snippet}
          </Text>
        )}
      </NavLink>
      <ConversationMenu conversation={conversation} />
    </div>
  );
}
