/** Finds a query's words in a passage. It only guides the eye: the service does the matching. */

const segmenter = new Intl.Segmenter(undefined, { granularity: "word" });
const UNSPACED = /[\p{sc=Han}\p{sc=Katakana}\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}]/u;
const COMMON = new Set(
  `a an and are as at be by can do does for from get has have how i if in is it many much my of on
  or our that the their there this to was we what when where which who why will with you`.split(
    /\s+/,
  ),
);
const LEAD = 140;

export interface Stretch {
  start: number;
  text: string;
  marked: boolean;
}

function folded(word: string): string {
  return word
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize()
    .toLowerCase();
}

function stem(word: string): string {
  return word.replace(/['’]s$/, "").replace(/(?<=\p{L}{3})(ing|ied|ies|ed|es|e|(?<!s)s|y)$/u, "");
}

function matcher(query: string): (word: string) => boolean {
  const all = [...segmenter.segment(query)].flatMap((one) =>
    one.isWordLike ? folded(one.segment) : [],
  );
  const rare = all.filter((word) => !COMMON.has(word));
  const stems = new Set((rare.length ? rare : all).map(stem));
  // Without spaces, the same characters may be cut into other words in the passage.
  const unspaced = all.filter((word) => word.length > 1 && UNSPACED.test(word));
  return (word) => stems.has(stem(word)) || unspaced.some((one) => word.includes(one));
}

/** Where to start, so that the place with the most of the query's words is in view. */
function startOf(text: string, marks: Stretch[]): number {
  let best = { start: 0, variety: 0 };
  for (const [at, { start }] of marks.entries()) {
    const end = start + (text.slice(start, start + LEAD).split("\n")[0]?.length ?? 0);
    const near = marks.slice(at, at + LEAD).filter((mark) => mark.start < end);
    const variety = new Set(near.map((mark) => stem(folded(mark.text)))).size;
    if (variety > best.variety) best = { start, variety };
  }
  const linesBefore = text.slice(0, best.start).split("\n").length - 1;
  if (best.start <= 2 * LEAD && linesBefore < 2) return 0;
  return Math.max(text.lastIndexOf("\n", best.start) + 1, best.start - LEAD);
}

/** The text in stretches, from shortly before its best match. */
export function marked(text: string, query: string): Stretch[] {
  const matches = matcher(query);
  const words = Array.from(segmenter.segment(text), ({ segment, index, isWordLike }) => ({
    start: index,
    text: segment,
    marked: Boolean(isWordLike) && matches(folded(segment)),
  }));
  const from = startOf(
    text,
    words.filter((word) => word.marked),
  );
  const stretches: Stretch[] = from ? [{ start: 0, text: "… ", marked: false }] : [];
  for (const word of words.filter(({ start }) => start >= from)) {
    const last = stretches.at(-1);
    if (last?.marked === word.marked) last.text += word.text;
    else stretches.push(word);
  }
  return stretches;
}
