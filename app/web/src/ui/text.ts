/** The API counts code points, and JavaScript counts UTF-16 units. */
function unitsAt(text: string, codePoints: number): number {
  let at = 0;
  for (let seen = 0; seen < codePoints && at < text.length; seen++) {
    at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  }
  return at;
}

export interface Span {
  start: number;
  end: number;
}

export function inUnits(text: string, { start, end }: Span): Span {
  return { start: unitsAt(text, start), end: unitsAt(text, end) };
}
