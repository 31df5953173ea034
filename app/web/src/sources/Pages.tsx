import { Alert, Group, NumberInput, Text } from "@mantine/core";
import { ChevronLeft, ChevronRight, Crosshair, ZoomIn, ZoomOut } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { IconButton } from "@/ui/controls";
import { Problem } from "@/ui/states";
import { reveal } from "./reveal";
import classes from "./source.module.css";

interface Props {
  address: { document_id: string; version_id: string };
  count: number;
  /** Not empty. A page is repeated if it holds several spans. */
  located: Schema<"PageBoxes">[];
  highlight: boolean;
  /** Goes first in the toolbar. */
  children: ReactNode;
}

export function Pages({ address, count, located, highlight, children }: Props) {
  const client = useClient();
  const { page: first, width, height } = located[0] as Schema<"PageBoxes">;
  const start = highlight ? first : 1;
  const [page, setPage] = useState(start);
  const [typed, setTyped] = useState<string | number | null>(null);
  const [zoomed, setZoomed] = useState(false);
  const marked = highlight ? located : [];
  // A quote that runs over a page break is shown whole.
  const shown = page === start ? new Set([page, ...marked.map((one) => one.page)]) : [page];
  const pixels = zoomed || devicePixelRatio > 1 ? 1800 : 1200;

  function goToTyped() {
    if (typed) setPage(Math.min(Math.max(Number(typed), 1), count));
    setTyped(null);
  }

  return (
    <>
      <Group className={classes.tools} gap={4} wrap="nowrap">
        {children}
        <IconButton
          ml="auto"
          icon={ChevronLeft}
          label="Previous page"
          disabled={page <= 1}
          onClick={() => setPage(page - 1)}
        />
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
        <IconButton
          icon={ChevronRight}
          label="Next page"
          disabled={page >= count}
          onClick={() => setPage(page + 1)}
        />
        {page !== start && highlight && (
          <IconButton icon={Crosshair} label="Back to the quote" onClick={() => setPage(start)} />
        )}
        <IconButton
          icon={zoomed ? ZoomOut : ZoomIn}
          label={zoomed ? "Zoom out" : "Zoom in"}
          onClick={() => setZoomed(!zoomed)}
        />
      </Group>
      {highlight && marked.every((one) => !one.boxes.length) && (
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
        {[...shown].map((number) => (
          <Sheet
            key={number}
            number={number}
            url={client.url("getPageImage", { ...address, page: number, width: pixels })}
            shape={width / height}
            boxes={marked.flatMap((one) => (one.page === number ? one.boxes : []))}
            revealed={number === page}
          />
        ))}
      </section>
    </>
  );
}

interface SheetProps {
  number: number;
  url: string;
  /** Width over height, until the picture has come. */
  shape: number;
  boxes: Schema<"TextBox">[];
  revealed: boolean;
}

function Sheet({ number, url, shape, boxes, revealed }: SheetProps) {
  const [state, setState] = useState<"loading" | "loaded" | "failed">("loading");
  if (state === "failed") {
    const error = new Error(`Page ${number} could not be drawn.`);
    return <Problem error={error} retry={() => setState("loading")} />;
  }
  const percent = (fraction: number) => `${fraction * 100}%`;
  return (
    <div className={classes.sheet} aria-busy={state === "loading"}>
      <img
        src={url}
        alt={`Page ${number}`}
        style={{ aspectRatio: `auto ${shape}` }}
        onLoad={() => setState("loaded")}
        onError={() => setState("failed")}
      />
      {state === "loaded" &&
        boxes.map(({ left, top, width, height }, at) => (
          <mark
            key={`${left} ${top} ${width}`}
            ref={revealed && at === 0 ? reveal : undefined}
            style={{
              left: percent(left),
              top: percent(top),
              width: percent(width),
              height: percent(height),
            }}
          />
        ))}
    </div>
  );
}
