import { Button, Group, SegmentedControl, Stack, Text } from "@mantine/core";
import { keepPreviousData } from "@tanstack/react-query";
import { MessageSquare, SearchX } from "lucide-react";
import { Link } from "react-router";
import { useRead } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import type { Changes } from "@/ui/address";
import { More } from "@/ui/DataTable";
import { plural } from "@/ui/format";
import { Empty, Loaded, Warnings } from "@/ui/states";
import { useApplied } from "./Filters";
import { type Opening, PassageCard } from "./PassageCard";
import { PAGE_SIZES, requestOf, type Search } from "./query";
import classes from "./search.module.css";
import { Explanation } from "./trace/Explanation";

interface Props extends Opening {
  search: Search;
  explained: boolean;
  change: (changes: Changes) => void;
}

// Each search is audited and may call a provider, so none is made that nobody asked for.
const ON_REQUEST = { refetchOnWindowFocus: false, refetchOnReconnect: false };

export function Results({ search, explained, change, ...opening }: Props) {
  const { can, to } = useWorkspace();
  const found = useRead(
    "queryRetrieval",
    { body: requestOf(search) },
    { ...ON_REQUEST, placeholderData: keepPreviousData },
  );
  const shared = { ...opening, dated: search.history || Boolean(search.asOf) };
  const nextSize = PAGE_SIZES.find((size) => size > search.limit);
  const growing = found.isPlaceholderData;
  const full = found.data?.results.length === search.limit;
  const more = (
    <More
      of={{
        hasNextPage: growing || (full && nextSize !== undefined),
        isFetchingNextPage: growing,
        fetchNextPage: () => change({ limit: String(nextSize) }),
      }}
    />
  );
  return (
    <Loaded query={found}>
      {({ results, warnings, trace_id, searched_for }) => (
        <Stack gap="sm">
          <Warnings of={warnings} />
          {searched_for && (
            <Text size="sm" style={{ overflowWrap: "anywhere" }}>
              Showing results for{" "}
              <Text component="bdi" inherit fw={600}>
                {searched_for}
              </Text>
            </Text>
          )}
          {results.length ? (
            <>
              <Group gap="xs">
                <Text size="sm" c="dimmed" role="status" flex="1 0 auto">
                  {plural(results.length, "passage")}, best first
                </Text>
                <SegmentedControl
                  size="xs"
                  aria-label="View"
                  data={[
                    { value: "results", label: "Results" },
                    { value: "why", label: "Why this order?" },
                  ]}
                  value={explained ? "why" : "results"}
                  onChange={(view) => change({ view: view === "why" ? view : null })}
                />
                {can("CONVERSATION_USE") && (
                  <Button
                    component={Link}
                    to={`${to("chat")}?${new URLSearchParams({ q: search.text })}`}
                    variant="light"
                    size="xs"
                    leftSection={<MessageSquare size={14} />}
                  >
                    Ask about this
                  </Button>
                )}
              </Group>
              {explained ? (
                <Explanation
                  traceId={trace_id}
                  passages={results}
                  hadRoom={!growing && !full}
                  {...shared}
                >
                  {more}
                </Explanation>
              ) : (
                <ol className={classes.list} aria-label="Results">
                  {results.map((passage) => (
                    <PassageCard
                      key={passage.chunk_id}
                      passage={passage}
                      query={searched_for ?? search.text}
                      lines={6}
                      {...shared}
                    />
                  ))}
                </ol>
              )}
              {!explained && more}
            </>
          ) : (
            <Nothing search={search} change={change} />
          )}
        </Stack>
      )}
    </Loaded>
  );
}

function Nothing({ search, change }: Pick<Props, "search" | "change">) {
  const undos = useApplied(search).map(({ undo }) => undo);
  const clear = (
    <Button variant="default" onClick={() => change(Object.assign({}, ...undos))}>
      Clear the filters
    </Button>
  );
  return (
    <Empty icon={SearchX} title="Nothing found" action={undos.length > 0 && clear}>
      {undos.length
        ? "No passage that you may read matches with these filters."
        : "Try other words. A new document can be found once the library shows it as ready."}
    </Empty>
  );
}
