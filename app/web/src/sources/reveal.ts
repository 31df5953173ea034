/** A ref that centres its element in the section around it, and scrolls nothing else. */
export function reveal(element: HTMLElement | null): void {
  const section = element?.closest("section");
  if (!element || !section) return;
  const [inner, outer] = [element.getBoundingClientRect(), section.getBoundingClientRect()];
  section.scrollBy({
    top: inner.top - outer.top - Math.max(outer.height - inner.height, 48) / 2.5,
    left: inner.left - outer.left - Math.max(outer.width - inner.width, 32) / 2,
  });
}
