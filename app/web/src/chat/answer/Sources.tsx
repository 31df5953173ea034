import { Badge, Group, Text, UnstyledButton } from "@mantine/core";
import { use } from "react";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { placeOf } from "@/sources/source";
import { titleOf } from "@/ui/format";
import classes from "./answer.module.css";
import { byMarker, type Cited, OpenContext } from "./citing";

export function Sources({ citations }: { citations: Schema<"Citation">[] }) {
  if (!citations.length) return null;
  return (
    <ul className={classes.sources} aria-label="Sources">
      {byMarker(citations).map((all) => {
        // An unsupported citation spans its whole passage, which would drown the exact quotes.
        const exact = all.filter((one) => one.supported !== false);
        return <Card key={all[0].marker} cited={(exact.length ? exact : all) as Cited} />;
      })}
    </ul>
  );
}

function Card({ cited }: { cited: Cited }) {
  const { opened, open } = use(OpenContext);
  const [{ marker, source, supported, quote }] = cited;
  const { document_id, version_id, locator } = source;
  const current = useRead("getDocument", { document_id }, { staleTime: 30_000 }).data
    ?.current_version_id;
  const superseded = Boolean(current && current !== version_id);
  const isOpen =
    opened?.[0].marker === marker && cited.some((one) => one.citation_id === opened[0].citation_id);
  return (
    <li>
      <UnstyledButton className={classes.source} aria-current={isOpen} onClick={() => open(cited)}>
        <Group component="span" gap={8} wrap="nowrap">
          <span className={classes.marker} data-doubted={supported === false}>
            {marker}
          </span>
          <Text span size="sm" fw={550} truncate dir="auto">
            {titleOf(source)}
          </Text>
        </Group>
        <Text span size="xs" lineClamp={2} dir="auto">
          {quote}
        </Text>
        <Text span size="xs" c="dimmed" truncate dir="auto">
          {placeOf(locator)}
        </Text>
        {(superseded || supported === false) && (
          <Group component="span" gap={4}>
            {superseded && (
              <Badge component="span" color="yellow">
                Superseded version
              </Badge>
            )}
            {supported === false && (
              <Badge component="span" color="yellow">
                Does not support the claim
              </Badge>
            )}
          </Group>
        )}
      </UnstyledButton>
    </li>
  );
}
