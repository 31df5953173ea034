import { useVirtualizer } from "@tanstack/react-virtual";
import { type ReactNode, useEffect, useRef } from "react";
import { useProjectName } from "@/session/names";
import { Loading, Problem } from "@/ui/states";
import { DocumentRow } from "./DocumentRow";
import type { Filters } from "./filters";
import classes from "./list.module.css";
import { PAGE, useRows, type View } from "./rows";

const ROW_HEIGHT = 60;
const AHEAD = PAGE / 4;
const SETTLED_MS = 500;

interface Props {
  filters: Filters;
  /** Of the documents that match, if it is known. */
  total?: number;
  /** Some are being read, so the list changes by the second. */
  busy: boolean;
  openId?: string;
  empty: ReactNode;
}

export function DocumentList({ filters, total, busy, openId, empty }: Props) {
  const view = useRef<View>({ first: 0, last: 0 });
  const { data, error, refetch, isFetching, isPlaceholderData } = useRows(filters, view, busy);
  const rows = data?.rows ?? [];
  const projectName = useProjectName();
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
  });
  const items = virtual.getVirtualItems();
  const [first, last] = [items[0]?.index ?? 0, (items.at(-1)?.index ?? 0) + AHEAD];
  useEffect(() => {
    view.current = { first, last };
  }, [first, last]);

  const wantsMore = data?.complete === false && last >= rows.length && !isPlaceholderData;
  useEffect(() => {
    if (wantsMore && !isFetching && !error) void refetch();
  }, [wantsMore, isFetching, error, refetch]);

  // Rows that one scrolls back to were read a while ago.
  const stretch = Math.floor(first / AHEAD);
  const refreshed = useRef(stretch);
  useEffect(() => {
    if (stretch === refreshed.current) return;
    const timer = setTimeout(() => {
      refreshed.current = stretch;
      void refetch({ cancelRefetch: false });
    }, SETTLED_MS);
    return () => clearTimeout(timer);
  }, [stretch, refetch]);

  const asked = JSON.stringify(filters);
  useEffect(() => {
    if (asked) scroller.current?.scrollTo({ top: 0 });
  }, [asked]);

  if (!data) return error ? <Problem error={error} retry={refetch} /> : <Loading rows={6} />;
  return (
    <>
      <div hidden={!error}>
        <Problem error={error} retry={refetch} />
      </div>
      {rows.length === 0 && empty}
      <div
        ref={scroller}
        className={classes.list}
        hidden={!rows.length}
        aria-busy={isPlaceholderData}
      >
        <ul aria-label="Documents" style={{ height: virtual.getTotalSize() }}>
          {items.map(({ index, start }) => {
            const document = rows[index]?.document;
            if (!document) return null;
            return (
              <li
                key={document.id}
                aria-posinset={index + 1}
                aria-setsize={total ?? -1}
                style={{ top: start, height: ROW_HEIGHT }}
              >
                <DocumentRow
                  document={document}
                  project={document.project_id && projectName(document.project_id)}
                  folder={filters.folder}
                  open={document.id === openId}
                />
              </li>
            );
          })}
        </ul>
        {!data.complete && !error && <div className={classes.more}>Loading more…</div>}
      </div>
    </>
  );
}
