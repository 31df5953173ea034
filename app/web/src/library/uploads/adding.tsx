/** The ways of handing over files: a drop, or a button. */

import { Button, type ButtonProps } from "@mantine/core";
import { notifications } from "@mantine/notifications";
import { FolderUp, Upload } from "lucide-react";
import { type DragEvent, useRef, useState } from "react";
import { announceFailure } from "@/api/hooks";
import { type Finding, findChosen, findDropped } from "./finding";

const SLOW_MS = 400;
const ORDER = new Intl.Collator(undefined, { numeric: true });

const hasFiles = (event: DragEvent) => event.dataTransfer.types.includes("Files");

async function look(dropped: DataTransfer): Promise<Finding> {
  const id = "looking";
  const notice = { id, message: "Looking through the folder…", loading: true, autoClose: false };
  const timer = setTimeout(() => notifications.show(notice), SLOW_MS);
  const finding = await findDropped(dropped);
  clearTimeout(timer);
  notifications.hide(id);
  return finding;
}

/** Spread `target` on the element that takes drops. */
export function useAdding(onFound: (finding: Finding) => void) {
  const [over, setOver] = useState(false);

  function offer(found: Finding) {
    found.files.sort((one, other) => ORDER.compare(one.path, other.path));
    if (found.files.length) onFound(found);
    else announceFailure(new Error("The folder has no files, or only hidden and empty ones."));
  }

  const target = {
    // While capturing, so that a zone inside this one cannot leave it lit.
    onDragEnterCapture: (event: DragEvent) => setOver(hasFiles(event)),
    onDragLeaveCapture: ({ currentTarget, relatedTarget }: DragEvent) => {
      if (!(relatedTarget instanceof Node && currentTarget.contains(relatedTarget))) setOver(false);
    },
    onDropCapture: () => setOver(false),
    onDragOver: (event: DragEvent) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      setOver(true);
    },
    onDrop: (event: DragEvent) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      void look(event.dataTransfer).then(offer);
    },
  };
  return {
    over,
    target,
    choose: (files: File[]) => offer(findChosen(files)),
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
