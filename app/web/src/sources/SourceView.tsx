import type { Source } from "./source";

/** The document's pages or text, at the located words. It fills its parent's height. */
export function SourceBody({ source }: { source: Source }) {
  return <div>{source.document_id}</div>;
}

/** `SourceBody` under a bar with the title, a download and a button that closes it. */
export function SourceView({ source }: { source: Source; onClose: () => void }) {
  return <SourceBody source={source} />;
}
