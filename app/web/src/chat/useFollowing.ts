import { useEffect, useRef } from "react";

const NEAR_END = 48;

/** Keeps a scroller at its end as its content grows, until the reader scrolls up. */
export function useFollowing() {
  const scroller = useRef<HTMLDivElement>(null);
  const following = useRef(true);

  useEffect(() => {
    const box = scroller.current;
    if (!box?.firstElementChild) return;
    let top = box.scrollTop;
    const onScroll = () => {
      const atEnd = box.scrollHeight - box.scrollTop - box.clientHeight < NEAR_END;
      if (atEnd || box.scrollTop < top) following.current = atEnd;
      top = box.scrollTop;
    };
    const observer = new ResizeObserver(() => {
      if (following.current) box.scrollTop = box.scrollHeight;
    });
    // Opening a citation or a fold makes the content grow, and must not scroll it away.
    const onClick = () => {
      following.current = false;
    };
    observer.observe(box.firstElementChild);
    const listening = new AbortController();
    box.addEventListener("scroll", onScroll, listening);
    box.addEventListener("click", onClick, listening);
    return () => {
      observer.disconnect();
      listening.abort();
    };
  }, []);

  /** Call it when a new answer starts. */
  function follow() {
    following.current = true;
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight });
  }

  return { scroller, follow };
}
