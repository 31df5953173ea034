/** The ways of handing over files: a drop, or a button. */

import { Button, type ButtonProps } from "@mantine/core";
import { notifications } from "@mantine/notifications";
import { FolderUp, Upload } from "lucide-react";
import { type DragEvent, useRef, useState } from "react";
import { announceFailure } from "@/api/hooks";
import { AddDialog, type Suggested } from "./AddDialog";
import { type Finding, findChosen, findDropped } from "./finding";

const SLOW_MS = 400;

async function look(dropped: DataTransfer): Promise<Finding> {
  const id = "looking";
  const notice = { id, message: "Looking through the folder…", loading: true, autoClose: false };
  const timer = setTimeout(() => notifications.show(notice), SLOW_MS);
  const finding = await findDropped(dropped);
  clearTimeout(timer);
  notifications.hide(id);
  return finding;
}

/** Spread `target` on the element that takes drops, and render `dialog`. */
export function useAdding(suggested?: Suggested) {
  const [finding, setFinding] = useState<Finding | null>(null);
  const [over, setOver] = useState(false);

  function offer(found: Finding) {
    if (found.files.length) setFinding(found);
    else announceFailure(new Error("The folder has no files, or only hidden and empty ones."));
  }

  function onFiles(handle: (event: DragEvent) => void) {
    return (event: DragEvent) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      handle(event);
    };
  }

  const target = {
    onDragEnter: onFiles(() => setOver(true)),
    onDragOver: onFiles(() => setOver(true)),
    onDragLeave: onFiles(({ currentTarget, relatedTarget }) =>
      setOver(relatedTarget instanceof Node && currentTarget.contains(relatedTarget)),
    ),
    onDrop: onFiles(({ dataTransfer }) => {
      setOver(false);
      void look(dataTransfer).then(offer);
    }),
  };
  return {
    over,
    target,
    choose: (files: File[]) => offer(findChosen(files)),
    dialog: finding && (
      <AddDialog finding={finding} suggested={suggested} onClose={() => setFinding(null)} />
    ),
  };
}

interface ChooseProps extends ButtonProps {
  what: "file" | "files" | "folder";
  onChoose: (files: File[]) => void;
}

export function Choose({ what, onChoose, ...button }: ChooseProps) {
  const input = useRef<HTMLInputElement>(null);
  const Icon = what === "folder" ? FolderUp : Upload;
  return (
    <>
      <Button leftSection={<Icon size={16} />} onClick={() => input.current?.click()} {...button} />
      <input
        ref={input}
        hidden
        type="file"
        multiple={what !== "file"}
        {...(what === "folder" && { webkitdirectory: "" })}
        onChange={({ target }) => {
          if (target.files?.length) onChoose([...target.files]);
          // So that the same file can be chosen again.
          target.value = "";
        }}
      />
    </>
  );
}
