import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import classes from "./fold.module.css";

/** A line that opens. Its content is rendered only while it is open. */
export function Fold({ summary, children }: { summary: ReactNode; children: ReactNode }) {
  const [open, setOpen] = useState(false);
  return (
    <details className={classes.fold} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <ChevronRight size={14} />
        {summary}
      </summary>
      {open && <div>{children}</div>}
    </details>
  );
}
