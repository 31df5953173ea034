import { Group, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedValue, useInputState } from "@mantine/hooks";
import { Archive, Search, Users } from "lucide-react";
import { Fragment, useState } from "react";
import { NavLink } from "react-router";
import { usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe, useWorkspace } from "@/session/context";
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
  const [shelf, setShelf] = useState<"archived" | "shared" | null>(null);
  const archived = shelf === "archived";
  const isShared = shelf === "shared";
  const shared = usePages("listSharedConversations", {}, { enabled: isShared });
  const own = usePages(
    "listConversations",
    { q, status: archived ? "ARCHIVED" : undefined },
    { keepPrevious: true },
  );
  const list = isShared ? shared : own;
  const none =
    q && !isShared ? "No chat holds these words." : `No ${shelf ? `${shelf} chats` : "chats yet"}.`;
  const toggle = (one: typeof shelf) => ({
    "aria-pressed": shelf === one,
    ...(shelf === one && { variant: "light", color: "brand" }),
    onClick: () => setShelf(shelf === one ? null : one),
  });
  return (
    <section className={classes.history} aria-label="History">
      <Group gap={4} wrap="nowrap">
        <TextInput
          type="search"
          size="xs"
          flex={1}
          aria-label="Search your chats"
          placeholder={isShared ? "Shared chats" : `Search ${shelf ?? "your"} chats`}
          disabled={isShared}
          leftSection={<Search size={14} />}
          maxLength={200}
          value={typed}
          onChange={setTyped}
        />
        <IconButton icon={Users} label="Shared chats" {...toggle("shared")} />
        <IconButton icon={Archive} label="Archived chats" {...toggle("archived")} />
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
  const { id, match, author_id, shared_by } = conversation;
  const isOwn = author_id === useMe().principal_id;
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
        {!isOwn && (
          <Text span display="block" size="xs" c="dimmed" truncate dir="auto">
            {shared_by}
          </Text>
        )}
      </NavLink>
      {isOwn && <ConversationMenu conversation={conversation} />}
    </div>
  );
}
