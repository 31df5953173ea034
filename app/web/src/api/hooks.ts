/** The client as React Query hooks. Inside a workspace they call that workspace. */

import { notifications } from "@mantine/notifications";
import {
  keepPreviousData,
  QueryClient,
  type UseQueryOptions,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import { createContext, use } from "react";
import { type ApiError, Client } from "./client";
import type { Input, Item, ListId, OperationId, Output } from "./types";

declare module "@tanstack/react-query" {
  interface Register {
    defaultError: ApiError;
  }
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // The client retries by itself. A service on this machine works with no network.
    queries: { retry: false, staleTime: 5_000, networkMode: "always" },
    mutations: { networkMode: "always", gcTime: 0 },
  },
});

export const ClientContext = createContext(new Client());

export function useClient(): Client {
  return use(ClientContext);
}

/** Read these operations again, wherever they are shown. */
export async function refresh(...ids: OperationId[]): Promise<void> {
  await Promise.all(ids.map((id) => queryClient.invalidateQueries({ queryKey: [id] })));
}

export function readOptions<Id extends OperationId>(client: Client, id: Id, input: Input<Id>) {
  return {
    queryKey: [id, client.workspaceId, input] as readonly unknown[],
    queryFn: ({ signal }: { signal: AbortSignal }) => client.call(id, input, { signal }),
  };
}

type ReadOptions<Data> = Omit<UseQueryOptions<Data>, "queryKey" | "queryFn">;

export function useRead<Id extends OperationId>(
  id: Id,
  input: Input<Id>,
  options?: ReadOptions<Output<Id>>,
) {
  return useQuery({ ...readOptions(useClient(), id, input), ...options });
}

interface Page<Id extends ListId> {
  items: Item<Id>[];
  next_cursor?: string | null;
}

async function readPage<Id extends ListId>(
  client: Client,
  id: Id,
  input: Input<Id>,
  signal: AbortSignal,
) {
  const page: unknown = await client.call(id, input, { signal });
  return page as Page<Id>;
}

interface PagesOptions<Id extends ListId> {
  enabled?: boolean;
  /** Milliseconds between reads. Each read fetches every page that has been loaded. */
  poll?: (items: Item<Id>[]) => number | false;
  /** Go on showing the last list while one with other filters loads. */
  keepPrevious?: boolean;
}

/** A list that grows a page at a time. `data` is its items so far. */
export function usePages<Id extends ListId>(id: Id, input: Input<Id>, options?: PagesOptions<Id>) {
  const client = useClient();
  return useInfiniteQuery({
    queryKey: [id, client.workspaceId, input, "pages"],
    queryFn: ({ pageParam: cursor, signal }) => readPage(client, id, { ...input, cursor }, signal),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next_cursor,
    select: itemsOf<Id>,
    enabled: options?.enabled,
    placeholderData: options?.keepPrevious ? keepPreviousData : undefined,
    refetchInterval: ({ state }) => (state.data && options?.poll?.(itemsOf(state.data))) ?? false,
  });
}

function itemsOf<Id extends ListId>(data: { pages: Page<Id>[] }): Item<Id>[] {
  return data.pages.flatMap((page) => page.items);
}

export type Pages<Id extends ListId> = ReturnType<typeof usePages<Id>>;

/** Every page of a paged list that is known to be short, such as a picker's choices. */
export function useAll<Id extends ListId>(
  id: Id,
  input: Input<Id>,
  options?: ReadOptions<Item<Id>[]>,
) {
  const client = useClient();
  return useQuery({
    queryKey: [id, client.workspaceId, input, "all"] as readonly unknown[],
    queryFn: async ({ signal }) => {
      const items: Item<Id>[] = [];
      let cursor: Page<Id>["next_cursor"];
      do {
        const page: Page<Id> = await readPage(client, id, { ...input, cursor, limit: 200 }, signal);
        items.push(...page.items);
        cursor = page.next_cursor;
      } while (cursor);
      return items;
    },
    ...options,
  });
}

export function announce(message: string): void {
  notifications.show({ message, role: "status" });
}

export function announceFailure(error: Error): void {
  notifications.show({ color: "red", message: error.message, autoClose: 10_000 });
}

interface WriteOptions {
  /** The reads that it outdates. */
  refresh?: OperationId[];
  /** Announced on success. */
  done?: string;
  /** The caller shows the error, as `FormDialog` and `Confirm` do. */
  quiet?: boolean;
}

export function useWrite<Id extends OperationId>(id: Id, options: WriteOptions = {}) {
  const client = useClient();
  return useMutation({
    mutationFn: (input: Input<Id>) => client.call(id, input),
    onSuccess: () => options.done && announce(options.done),
    onError: (error) => options.quiet || announceFailure(error),
    // After a failure too: the usual cause is that someone else changed the thing.
    onSettled: () => void refresh(...(options.refresh ?? [])),
  });
}
