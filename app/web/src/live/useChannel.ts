import { useEffect, useEffectEvent, useState } from "react";
import { useWorkspace } from "@/session/context";
import { type LiveEvent, type Person, socketFor } from "./socket";

export type Channel = "workspace" | `project:${string}` | `conversation:${string}`;

/** Hear a channel's events while this is mounted. With no channel it does nothing. */
export function useChannel(channel: Channel | null, onEvent: (event: LiveEvent) => void): void {
  const { workspace_id } = useWorkspace();
  const heard = useEffectEvent(onEvent);
  useEffect(() => {
    if (channel) return socketFor(workspace_id).listen(channel, { onEvent: (one) => heard(one) });
  }, [workspace_id, channel]);
}

/** Who is on a channel, with oneself. It is empty while there is no connection. */
export function usePeople(channel: Channel): Person[] {
  const { workspace_id } = useWorkspace();
  const [people, onPeople] = useState<Person[]>([]);
  useEffect(() => socketFor(workspace_id).listen(channel, { onPeople }), [workspace_id, channel]);
  return people;
}
