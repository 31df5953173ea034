import { Alert, Group, Loader, NumberInput, SegmentedControl, Text } from "@mantine/core";
import { useQueries } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight, Crosshair, ZoomIn, ZoomOut } from "lucide-react";
import { type ReactNode, useState } from "react";
import { readOptions, useClient } from "@/api/hooks";
import { IconButton } from "@/ui/controls";
import type { Span } from "@/ui/text";
import { Sheet } from "./Sheet";
import type { Version } from "./source";
import classes from "./source.module.css";

interface Props {
  address: Version;
  count: number;
  start: number;
  spans: Span[];
  /** The first picture has come. Finding words on a scan takes seconds, so that waits for it. */
  drawn: boolean;
  /** The other way to show the document. */
  text: ReactNode;
}

export function Pages({ address, count, start, spans, drawn, text }: Props) {
  const client = useClient();
  const [view, setView] = useState("Page");
  const [page, setPage] = useState(start);
  const [typed, setTyped] = useState<string | number | null>(null);
  const [zoomed, setZoomed] = useState(false);
  const found = useQueries({
    queries: spans.map(({ start, end }) => ({
      ...readOptions(client, "getTextBoxes", { ...address, start, end }),
      staleTime: Number.POSITIVE_INFINITY,
      enabled: drawn,
    })),
  });
  const highlight = spans.length > 0;
  const finding = found.some((one) => one.isPending);
  const marked = found.flatMap((one) => one.data?.pages ?? []);
  // A quote that runs over a page break is shown whole.
  const shown = page === start ? new Set([page, ...marked.map((one) => one.page)]) : [page];

  function goToTyped() {
    if (typed) setPage(Math.min(Math.max(Number(typed), 1), count));
    setTyped(null);
  }

  // A button that is really disabled would drop the keyboard's focus.
  function turning(to: number) {
    const past = to < 1 || to > count;
    return {
      "aria-disabled": past,
      "data-disabled": past || undefined,
      onClick: () => past || setPage(to),
    };
  }

  const choice = (
    <SegmentedControl
      size="xs"
      aria-label="Show as"
      data={["Page", "Text"]}
      value={view}
      onChange={setView}
    />
  );
  if (view === "Text") {
    return (
      <>
        <Group className={classes.tools}>{choice}</Group>
        {text}
      </>
    );
  }
  return (
    <>
      <Group className={classes.tools} gap={4} wrap="nowrap">
        {choice}
        {finding && (
          <Loader size="xs" ml="xs" role="status" aria-label="Finding the words" aria-busy />
        )}
        <IconButton ml="auto" icon={ChevronLeft} label="Previous page" {...turning(page - 1)} />
        <NumberInput
          aria-label="Page number"
          size="xs"
          w={48}
          allowDecimal={false}
          allowNegative={false}
          value={typed ?? page}
          onChange={setTyped}
          onBlur={goToTyped}
          onKeyDown={({ key }) => key === "Enter" && goToTyped()}
        />
        <Text size="xs" c="dimmed" px={2} style={{ whiteSpace: "nowrap" }}>
          of {count}
        </Text>
        <IconButton icon={ChevronRight} label="Next page" {...turning(page + 1)} />
        {highlight && (
          <IconButton icon={Crosshair} label="Back to the quote" onClick={() => setPage(start)} />
        )}
        <IconButton
          icon={zoomed ? ZoomOut : ZoomIn}
          label={zoomed ? "Zoom out" : "Zoom in"}
          onClick={() => setZoomed(!zoomed)}
        />
      </Group>
      {highlight && !finding && marked.every((one) => !one.boxes.length) && (
        <Alert role="note" color="gray" radius={0} p="xs" flex="none">
          The words could not be placed on this page. Choose Text to see them highlighted.
        </Alert>
      )}
      <section
        key={`${page} ${zoomed}`}
        className={classes.desk}
        data-zoomed={zoomed}
        aria-label="Pages"
        tabIndex={0}
      >
        {[...shown]
          .sort((a, b) => a - b)
          .map((number) => (
            <Sheet
              key={number}
              number={number}
              address={address}
              zoomed={zoomed}
              boxes={marked.flatMap((one) => (one.page === number ? one.boxes : []))}
              revealed={number === page}
            />
          ))}
      </section>
    </>
  );
}
