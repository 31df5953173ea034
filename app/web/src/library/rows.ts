/** The library's list. However much of it has been loaded, a refresh reads only what is in view. */

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { RefObject } from "react";
import type { Client } from "@/api/client";
import { queryClient, useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { asQuery, type Filters } from "./filters";

export const PAGE = 100;
export const BUSY_MS = 1_500;
export const IDLE_MS = 20_000;

interface Row {
  document: Schema<"Document">;
  /** Reads on from this row. It has one if it ever ended a page. */
  cursor?: string | null;
}

interface Rows {
  rows: Row[];
  complete: boolean;
}

export interface View {
  first: number;
  last: number;
}

/** Puts a page in the place of the rows that it covers, from `start` on. */
function merged({ rows, complete }: Rows, start: number, page: Schema<"DocumentPage">): Rows {
  const nearby = rows.slice(start, start + 2 * PAGE);
  const cursors = new Map(nearby.map(({ document, cursor }) => [document.id, cursor]));
  const fresh: Row[] = page.items.map((document) => ({
    document,
    cursor: cursors.get(document.id),
  }));
  const last = fresh.at(-1);
  if (last) last.cursor = page.next_cursor;
  const joint = nearby.findIndex(({ document }) => document.id === last?.document.id);
  // Without a row in common there may be a gap, so what followed is read again when it is needed.
  const joined = joint >= 0 && !!page.next_cursor;
  const rest = joined ? rows.slice(start + joint + 1) : [];
  return {
    rows: rows.slice(0, start).concat(fresh, rest),
    complete: !page.next_cursor || (rest.length > 0 && complete),
  };
}

async function read(
  client: Client,
  filters: Filters,
  known: Rows,
  view: View,
  signal: AbortSignal,
) {
  let list = known;
  let start = list.rows.findLastIndex((row, index) => index < view.first && row.cursor) + 1;
  do {
    const input = {
      ...asQuery(filters),
      limit: PAGE,
      cursor: list.rows[start - 1]?.cursor ?? undefined,
    };
    const page = await client.call("listDocuments", input, { signal });
    list = merged(list, start, page);
    if (!page.next_cursor) break;
    start += page.items.length;
  } while (start <= view.last);
  return list;
}

/** `view` may reach past the last row, to have more read. */
export function useRows(filters: Filters, view: RefObject<View>, busy: boolean) {
  const client = useClient();
  const queryKey = ["listDocuments", client.workspaceId, filters, "rows"];
  return useQuery({
    queryKey,
    queryFn: ({ signal }) => {
      const known = queryClient.getQueryData<Rows>(queryKey);
      if (known) return read(client, filters, known, view.current, signal);
      return read(client, filters, { rows: [], complete: false }, { first: 0, last: 0 }, signal);
    },
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
    refetchInterval: ({ state }) => {
      const shown = state.data?.rows.slice(view.current.first, view.current.last + 1);
      return busy || shown?.some(({ document }) => document.job) ? BUSY_MS : IDLE_MS;
    },
  });
}
