/** One page's picture, with boxes over the quoted words. */

import { useQuery } from "@tanstack/react-query";
import { useCallback, useState } from "react";
import { useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Problem } from "@/ui/states";
import { reveal } from "./reveal";
import type { Version } from "./source";
import classes from "./source.module.css";

/** Fetched, since an `<img>` would not tell why it failed. */
export function usePicture(address: Version, page: number, { zoomed = false, enabled = true }) {
  const client = useClient();
  const input = { ...address, page, width: zoomed || devicePixelRatio > 1 ? 1800 : 1200 };
  return useQuery({
    queryKey: ["getPageImage", input],
    queryFn: async ({ signal }) => (await client.send("getPageImage", input, { signal })).blob(),
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 30_000,
    enabled,
  });
}

interface Props {
  address: Version;
  number: number;
  zoomed: boolean;
  boxes: Schema<"TextBox">[];
  /** Scroll to the first box. */
  revealed: boolean;
}

const percent = (fraction: number) => `${fraction * 100}%`;

export function Sheet({ address, number, zoomed, boxes, revealed }: Props) {
  const { data: picture, error, refetch } = usePicture(address, number, { zoomed });
  const [loaded, setLoaded] = useState(false);
  const show = useCallback(
    (image: HTMLImageElement) => {
      if (!picture) return;
      const url = URL.createObjectURL(picture);
      image.src = url;
      return () => URL.revokeObjectURL(url);
    },
    [picture],
  );
  if (error) return <Problem error={error} retry={refetch} />;
  return (
    <div className={classes.sheet} aria-busy={!loaded}>
      {picture && <img ref={show} alt={`Page ${number}`} onLoad={() => setLoaded(true)} />}
      {loaded &&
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
