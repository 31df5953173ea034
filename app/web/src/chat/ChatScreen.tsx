import { Box } from "@mantine/core";
import { useMemo, useState } from "react";
import { useParams } from "react-router";
import { useRead } from "@/api/hooks";
import { useMe } from "@/session/context";
import { Beside } from "@/sources/Beside";
import { SourceView } from "@/sources/SourceView";
import { Loaded } from "@/ui/states";
import { type Cited, OpenContext, sourceOf } from "./answer/citing";
import { Conversation } from "./Conversation";
import { Start } from "./Start";
import { StandingContext, standingIn } from "./standing";

export default function ChatScreen() {
  const { conversationId } = useParams();
  return conversationId ? <Opened key={conversationId} id={conversationId} /> : <Start />;
}

function Opened({ id }: { id: string }) {
  const read = useRead("getConversation", { conversation_id: id });
  const me = useMe();
  const [opened, open] = useState<Cited | null>(null);
  const context = useMemo(() => ({ opened, open }), [opened]);
  const close = () => open(null);
  if (!read.data || read.error?.status === 404) {
    return (
      <Box p="xl">
        <Loaded query={read}>{() => null}</Loaded>
      </Box>
    );
  }
  return (
    <Beside
      label="Source"
      onClose={close}
      panel={opened && <SourceView source={sourceOf(opened)} onClose={close} />}
    >
      <OpenContext value={context}>
        <StandingContext value={standingIn(read.data, me.principal_id)}>
          <Conversation conversation={read.data} />
        </StandingContext>
      </OpenContext>
    </Beside>
  );
}
