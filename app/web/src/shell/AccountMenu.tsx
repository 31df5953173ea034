import { Avatar, Menu, Text, UnstyledButton, useMantineColorScheme } from "@mantine/core";
import { BookOpen, Check, LogOut, Monitor, Moon, Server, Sun, UserRound } from "lucide-react";
import { Link } from "react-router";
import { announceFailure } from "@/api/hooks";
import { useMe } from "@/session/context";
import { signOut } from "@/session/me";
import classes from "./frame.module.css";

const SCHEMES = [
  ["light", "Light", Sun],
  ["dark", "Dark", Moon],
  ["auto", "As the system", Monitor],
] as const;

export function AccountMenu() {
  const me = useMe();
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  return (
    <Menu width={232} position="top-start">
      <Menu.Target>
        <UnstyledButton className={classes.item} title="Account">
          <Avatar name={me.name} color="brand" size={26} aria-hidden />
          <Text span size="sm" truncate>
            {me.name}
          </Text>
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item component={Link} to="/account" leftSection={<UserRound size={15} />}>
          Your account
        </Menu.Item>
        {me.actions.includes("INSTANCE_MANAGE") && (
          <Menu.Item component={Link} to="/instance" leftSection={<Server size={15} />}>
            This instance
          </Menu.Item>
        )}
        <Menu.Item component="a" href="docs" target="_blank" leftSection={<BookOpen size={15} />}>
          API reference
        </Menu.Item>
        <Menu.Divider />
        {SCHEMES.map(([scheme, label, Icon]) => (
          <Menu.Item
            key={scheme}
            leftSection={<Icon size={15} />}
            rightSection={scheme === colorScheme && <Check size={15} aria-label="chosen" />}
            onClick={() => setColorScheme(scheme)}
          >
            {label}
          </Menu.Item>
        ))}
        <Menu.Divider />
        <Menu.Item
          leftSection={<LogOut size={15} />}
          onClick={() => signOut().catch(announceFailure)}
        >
          Sign out
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
