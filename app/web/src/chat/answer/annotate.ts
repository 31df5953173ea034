/** Markdown plugins that turn `[1]` into a citation, and mark the claims that nothing supports. */

import type { Element, ElementContent, Root, Text } from "hast";
import type { Span } from "@/ui/text";

/** HTML stays text, and no `[1]: address` line can turn a marker into a link. */
export function plainMarkup(this: { data(): object }) {
  const data = this.data() as { micromarkExtensions?: unknown[] };
  const disable = { null: ["htmlFlow", "htmlText", "definition"] };
  data.micromarkExtensions = [...(data.micromarkExtensions ?? []), { disable }];
}

/** A marker with the punctuation after it, which must stay on its line, or any one character. */
const PIECE = /\[(\d{1,4})\][.,;:!?)。，]*|./gsu;

interface Options {
  source: string;
  markers: Set<number>;
  /** In UTF-16 units of `source`. */
  unsupported: Span[];
}

/** Where each unit of a text node stands in the source, which may have escapes and indents too. */
function offsetsOf(value: string, source: string, from: number): number[] {
  let at = from;
  return value.split("").map((unit) => {
    const ahead = source.slice(at, at + 24).indexOf(unit);
    at += ahead + 1;
    return ahead < 0 ? at : at - 1;
  });
}

function element(tagName: string, properties: Element["properties"], value: string): Element {
  return { type: "element", tagName, properties, children: [{ type: "text", value }] };
}

/** Markers become `<cite>` with their offset, and unsupported words `<u>`. */
export function annotate({ source, markers, unsupported }: Options) {
  let reached = 0;

  function split({ value, position }: Text): ElementContent[] {
    // The line breaks between blocks are not in the source.
    if (!position && !value.trim()) return [{ type: "text", value }];
    const offsets = offsetsOf(value, source, position?.start.offset ?? reached);
    reached = (offsets.at(-1) ?? reached) + 1;
    const pieces: ElementContent[] = [];
    let [words, flagged] = ["", false];
    const flush = () => {
      if (words)
        pieces.push(
          flagged && words.trim() ? element("u", {}, words) : { type: "text", value: words },
        );
      words = "";
    };
    for (const { 0: token, 1: number, index } of value.matchAll(PIECE)) {
      const offset = offsets[index] as number;
      if (number && markers.has(Number(number))) {
        flush();
        pieces.push(element("cite", { dataMarker: Number(number), dataOffset: offset }, token));
        continue;
      }
      const inside = unsupported.some(({ start, end }) => start <= offset && offset < end);
      if (inside !== flagged) flush();
      [words, flagged] = [words + token, inside];
    }
    flush();
    return pieces;
  }

  function visit(node: ElementContent): ElementContent[] {
    if (node.type === "text") return split(node);
    if (node.type !== "element") return [node];
    const { position } = node;
    const written = source.slice(position?.start.offset, position?.end.offset);
    // "…rose [1](estimate)" and "Yes![1](…)" are markers before a parenthesis.
    if (["a", "img"].includes(node.tagName) && /^!?\[\d+\]\(/.test(written)) {
      return split({ type: "text", value: written, position });
    }
    if (!["a", "code"].includes(node.tagName))
      return [{ ...node, children: node.children.flatMap(visit) }];
    // These hold no markers, and are flagged whole.
    const from = position?.start.offset ?? reached;
    reached = position?.end.offset ?? reached;
    const flagged = unsupported.some(({ start, end }) => start < reached && from < end);
    return [flagged ? { ...element("u", {}, ""), children: [node] } : node];
  }

  return (tree: Root) => {
    tree.children = (tree.children as ElementContent[]).flatMap(visit);
  };
}
