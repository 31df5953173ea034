import { Badge, Group, Text, UnstyledButton } from "@mantine/core";
import { type ReactNode, useMemo, useState } from "react";
import type { Schema } from "@/api/types";
import { Beside } from "@/sources/Beside";
import { SourceView } from "@/sources/SourceView";
import { placeOf } from "@/sources/source";
import { useKnownDocument } from "@/ui/DocumentName";
import { titleOf } from "@/ui/format";
import { marked } from "./marking";
import classes from "./search.module.css";

export type Passage = Schema<"Passage">;

export interface Opening {
  opened: Passage | null;
  open: (passage: Passage) => void;
}

/** A screen of passages, with the source of the chosen one beside it until `about` changes. */
export function WithSource(props: { about: string; children: (opening: Opening) => ReactNode }) {
  const { about, children } = props;
  const [chosen, setChosen] = useState<{ about: string; passage: Passage } | null>(null);
  if (chosen && chosen.about !== about) setChosen(null);
  const opened = chosen?.passage ?? null;
  const close = () => setChosen(null);
  return (
    <Beside
      label="Source"
      onClose={close}
      panel={opened && <SourceView key={opened.chunk_id} source={opened} onClose={close} />}
    >
      {children({ opened, open: (passage) => setChosen({ about, passage }) })}
    </Beside>
  );
}

interface Props extends Opening {
  passage: Passage;
  query: string;
  /** It may come from a version that is no longer current. */
  dated?: boolean;
  rank?: number;
  lines: number;
  children?: ReactNode;
}

export function PassageCard({ passage, query, dated, rank, lines, children, ...on }: Props) {
  const place = placeOf(passage.locator);
  const columns = columnsOf(passage);
  return (
    <li className={classes.card} aria-current={on.opened?.chunk_id === passage.chunk_id}>
      <div>
        <Group gap="xs" wrap="nowrap" align="baseline">
          {rank && <Badge color="gray">{rank}</Badge>}
          <UnstyledButton className={classes.title} dir="auto" onClick={() => on.open(passage)}>
            {titleOf(passage)}
          </UnstyledButton>
          {dated && <Superseded passage={passage} />}
        </Group>
        {place && (
          <Text size="xs" c="dimmed">
            <bdi>{place}</bdi>
          </Text>
        )}
      </div>
      {columns && (
        <Text size="xs" c="dimmed" lineClamp={2}>
          Table columns: <Marked text={columns} query={query} />
        </Text>
      )}
      <Text size="sm" dir="auto" lineClamp={lines} style={{ whiteSpace: "pre-line" }}>
        <Marked text={passage.text.replace(/\n\s*\n/g, "\n")} query={query} />
      </Text>
      {children}
    </li>
  );
}

/** The context is a line of title and headings, if there are any, then one of a table's columns. */
function columnsOf({ context, title, locator }: Passage): string | undefined {
  return context.split("\n")[title || locator.heading_path?.length ? 1 : 0];
}

function Marked({ text, query }: { text: string; query: string }) {
  const stretches = useMemo(() => marked(text, query), [text, query]);
  return stretches.map((one) => (one.marked ? <mark key={one.start}>{one.text}</mark> : one.text));
}

function Superseded({ passage }: { passage: Passage }) {
  const document = useKnownDocument(passage.document_id).data;
  if (!document || document.current_version_id === passage.version_id) return null;
  return <Badge color="yellow">Superseded</Badge>;
}
