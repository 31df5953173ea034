import { Component, type ReactNode } from "react";
import classes from "./answer.module.css";

const DEEP_NESTING = /^[ \t]*(?:(?:>|[-+*][ \t]|\d{1,9}[.)][ \t])[ \t]*){24}/m;
const MOST_MARKS = 1500;

/** Parsing such Markdown takes seconds, and a planted instruction could have a model write it. */
function isTangled(text: string): boolean {
  const marks = (block: string) => block.match(/[*_~[]/g)?.length ?? 0;
  return DEEP_NESTING.test(text) || text.split("\n\n").some((block) => marks(block) > MOST_MARKS);
}

/** Shows `text` as it is where its formatted form, the children, cannot be shown. */
export class OrPlain extends Component<{ text: string; children: ReactNode }> {
  override state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  override render() {
    const { text, children } = this.props;
    return this.state.failed || isTangled(text) ? (
      <p className={classes.verbatim}>{text}</p>
    ) : (
      children
    );
  }
}
