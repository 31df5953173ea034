import { Badge, Box, Text, UnstyledButton } from "@mantine/core";
import {
  ArrowLeft,
  Brain,
  Inbox,
  Library,
  type LucideIcon,
  Search,
  Settings2,
  SquarePen,
} from "lucide-react";
import type { ReactNode } from "react";
import { NavLink, useMatch } from "react-router";
import { useSections } from "@/admin/sections";
import { History } from "@/chat/History";
import { useWaiting } from "@/inbox/waiting";
import { useWorkspace } from "@/session/context";
import { AccountMenu } from "./AccountMenu";
import classes from "./frame.module.css";
import { WorkspaceMenu } from "./WorkspaceMenu";

export function Sidebar({ onSkip }: { onSkip?: () => void }) {
  const administering = useMatch("/w/:workspaceId/admin/*");
  return (
    <nav className={classes.sidebar} aria-label="Main">
      {onSkip && (
        <UnstyledButton className={classes.skip} onClick={onSkip}>
          Skip to the content
        </UnstyledButton>
      )}
      <WorkspaceMenu />
      <Box h={8} flex="none" />
      {administering ? <Administration /> : <Everyday />}
      <AccountMenu />
    </nav>
  );
}

interface ItemProps {
  page: string;
  icon: LucideIcon;
  label: string;
  end?: boolean;
  children?: ReactNode;
}

function Item({ page, icon: Icon, label, end, children }: ItemProps) {
  return (
    <NavLink to={useWorkspace().to(page)} end={end} className={classes.item}>
      <Icon size={17} />
      {label}
      {children}
    </NavLink>
  );
}

function Everyday() {
  const { can } = useWorkspace();
  const administers = useSections().length > 0;
  const waiting = useWaiting();
  return (
    <>
      {can("CONVERSATION_USE") && <Item page="chat" end icon={SquarePen} label="New chat" />}
      {can("RETRIEVAL_QUERY") && <Item page="search" icon={Search} label="Search" />}
      {can("DOCUMENT_READ") && <Item page="library" icon={Library} label="Library" />}
      {can("TOOL_USE") && (
        <Item page="inbox" icon={Inbox} label="Inbox">
          {waiting > 0 && (
            <Badge ml="auto" variant="filled" radius="xl">
              {waiting}
            </Badge>
          )}
        </Item>
      )}
      {can("MEMORY_READ") && <Item page="memories" icon={Brain} label="Memories" />}
      {administers && <Item page="admin" icon={Settings2} label="Administration" />}
      {can("CONVERSATION_USE") ? <History /> : <Box flex={1} />}
    </>
  );
}

function Administration() {
  const { can } = useWorkspace();
  return (
    <>
      {can("CONVERSATION_USE") && <Item page="chat" end icon={ArrowLeft} label="Back to chat" />}
      <Text size="xs" fw={550} c="dimmed" px={10} pt="sm" pb={4}>
        Administration
      </Text>
      {useSections().map(({ path, icon, label }) => (
        <Item key={path} page={`admin/${path}`} icon={icon} label={label} />
      ))}
      <Box flex={1} />
    </>
  );
}
