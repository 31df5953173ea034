import {
  File,
  FileImage,
  FileSpreadsheet,
  FileText,
  Lock,
  Mail,
  Presentation,
  TriangleAlert,
} from "lucide-react";
import { memo } from "react";
import { Link } from "react-router";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { bytes, plural, titleOf, when } from "@/ui/format";
import { SensitivityBadge } from "@/ui/values";
import { useFilterQuery } from "./filters";
import { CancelJob, JobBar, RetryJob } from "./jobs";
import classes from "./list.module.css";

const ICONS = [
  [/^image\//, FileImage],
  [/spreadsheet|excel|csv|tab-separated/, FileSpreadsheet],
  [/presentation/, Presentation],
  [/^message\//, Mail],
  [/^text\/|pdf|word|opendocument|rtf|epub/, FileText],
] as const;

interface Props {
  document: Schema<"Document">;
  project: string | null;
  /** The one that is being shown. */
  folder?: string;
  open: boolean;
}

export const DocumentRow = memo(({ document, project, folder, open }: Props) => {
  const { id, status, job, error, warnings, page_count } = document;
  const { to } = useWorkspace();
  const search = useFilterQuery();
  const Icon = ICONS.find(([types]) => types.test(document.content_type ?? ""))?.[1] ?? File;
  const title = titleOf(document);
  const home = document.path?.split("/").slice(0, -1).join("/");
  const facts = [
    project,
    home !== folder && home,
    page_count && plural(page_count, "page"),
    bytes(document.size_bytes),
  ];
  return (
    <div className={classes.row} data-open={open || undefined} data-status={status}>
      <span className={classes.icon}>
        <Icon size={18} />
      </span>
      <div className={classes.name}>
        <Link to={to(`library/${id}`) + search} aria-current={open || undefined} title={title}>
          <bdi>{title}</bdi>
        </Link>
        {job ? (
          <JobBar of={job} />
        ) : status === "FAILED" ? (
          <p data-tone="error">{error?.message ?? "It could not be read."}</p>
        ) : warnings[0] ? (
          <p data-tone="warning">
            <TriangleAlert size={12} /> {warnings.map(({ message }) => message).join(" ")}
          </p>
        ) : (
          <p>{facts.filter(Boolean).join(" · ")}</p>
        )}
      </div>
      <div className={classes.action}>
        {job && <CancelJob of={document} />}
        {status === "FAILED" && <RetryJob of={document} />}
      </div>
      {document.readers && <Lock size={14} role="img" aria-label="Only for named readers" />}
      <div className={classes.level} data-usual={document.sensitivity === "INTERNAL" || undefined}>
        <SensitivityBadge of={document.sensitivity} />
      </div>
      <time className={classes.time} dateTime={document.created_at}>
        {when(document.created_at)}
      </time>
    </div>
  );
});
