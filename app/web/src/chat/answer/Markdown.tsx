/** A model's words are untrusted: nothing in them loads, runs or hides where it leads. */

import type { Element } from "hast";
import { ImageOff } from "lucide-react";
import type { ReactNode } from "react";
import ReactMarkdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { CopyIcon } from "@/ui/controls";
import type { Span } from "@/ui/text";
import { annotate, plainMarkup } from "./annotate";
import classes from "./answer.module.css";
import { Marker } from "./Marker";
import { OrPlain } from "./OrPlain";

function textOf(node?: Element): string {
  return (node?.children ?? [])
    .map((child) => (child.type === "element" ? textOf(child) : child.value))
    .join("");
}

function hostOf(address = ""): string | null {
  try {
    const { protocol, host } = new URL(address);
    return ["http:", "https:"].includes(protocol) ? host : null;
  } catch {
    return null;
  }
}

const heading =
  (size: string) =>
  ({ children }: { children?: ReactNode }) => (
    <h2 data-size={size} dir="auto">
      {children}
    </h2>
  );

const COMPONENTS: Components = {
  a: ({ href, children, node }) => {
    const host = hostOf(href);
    if (!host) return children;
    return (
      <a href={href} target="_blank" rel="noreferrer nofollow" title={href}>
        {children}
        {textOf(node) !== href && <small> ({host})</small>}
      </a>
    );
  },
  img: ({ alt }) => (
    <span className={classes.image}>
      <ImageOff size={14} /> Image not loaded{alt && `: ${alt}`}
    </span>
  ),
  cite: ({ node }) => (
    <span className={classes.unbroken}>
      <Marker
        number={Number(node?.properties.dataMarker)}
        offset={Number(node?.properties.dataOffset)}
      />
      {textOf(node).split("]")[1]}
    </span>
  ),
  u: ({ children }) => (
    <u className={classes.unsupported} title="The sources do not support this">
      {children}
    </u>
  ),
  pre: ({ children, node }) => (
    <div className={classes.code}>
      <pre tabIndex={0}>{children}</pre>
      <CopyIcon value={textOf(node)} label="Copy the code" />
    </div>
  ),
  table: ({ children }) => (
    <div className={classes.table} tabIndex={0}>
      <table>{children}</table>
    </div>
  ),
  input: ({ checked }) => (checked ? "☑" : "☐"),
  p: ({ children }) => <p dir="auto">{children}</p>,
  li: ({ children }) => <li dir="auto">{children}</li>,
  h1: heading("large"),
  h2: heading("large"),
  h3: heading("small"),
  h4: heading("small"),
  h5: heading("small"),
  h6: heading("small"),
};

interface Props {
  text: string;
  markers?: Set<number>;
  unsupported?: Span[];
}

export function Markdown({ text, markers = new Set(), unsupported = [] }: Props) {
  return (
    <OrPlain text={text}>
      <ReactMarkdown
        components={COMPONENTS}
        remarkPlugins={[[remarkGfm, { singleTilde: false }], plainMarkup]}
        rehypePlugins={[[annotate, { source: text, markers, unsupported }]]}
      >
        {text}
      </ReactMarkdown>
    </OrPlain>
  );
}
