import { Box, Paper, Text } from "@mantine/core";
import type { Schema } from "@/api/types";
import classes from "@/chat/answer/answer.module.css";
import { Markdown } from "@/chat/answer/Markdown";
import { useWorkspace } from "@/session/context";
import { titleOf } from "@/ui/format";
import { TextLink } from "./links";

interface Props {
  text: string;
  citations: Schema<"Citation">[];
  /** Extracts are a document's own characters, which Markdown would change. */
  verbatim?: boolean;
}

/** An answer, with the document behind each of its markers. */
export function Answer({ text, citations, verbatim }: Props) {
  const { to } = useWorkspace();
  const sources = new Map(citations.map(({ marker, source }) => [marker, source]));
  return (
    <Paper p="sm" bg="var(--surface)" mah={320} tabIndex={0} style={{ overflowY: "auto" }}>
      {verbatim || !text ? (
        <Text size="sm" dir="auto" style={{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}>
          {text || "No answer: the documents gave no evidence."}
        </Text>
      ) : (
        <Box className={classes.prose} fz="sm">
          <Markdown text={text} />
        </Box>
      )}
      {[...sources].map(([marker, source]) => (
        <Text key={marker} size="xs" mt={4}>
          <TextLink to={to(`library/${source.document_id}`)}>
            [{marker}] {titleOf(source)}
          </TextLink>
        </Text>
      ))}
    </Paper>
  );
}
