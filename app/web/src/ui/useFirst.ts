import { useState } from "react";

/** The start of a long list that is already loaded. Give the result to `More` to show more. */
export function useFirst<Row>(all: Row[], size: number) {
  const [most, setMost] = useState(size);
  return {
    rows: all.slice(0, most),
    hasNextPage: most < all.length,
    isFetchingNextPage: false,
    fetchNextPage: () => setMost(most + Math.max(size, 20)),
  };
}
