import { FileButton, Group, Pill, Stack, Textarea } from "@mantine/core";
import { useSessionStorage } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { ArrowUp, Paperclip, Square } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useNavigate, useSearchParams } from "react-router";
import { announceFailure, refresh, useClient, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe, useWorkspace } from "@/session/context";
import { IconButton } from "@/ui/controls";
import { SensitivitySelect, useClasses } from "@/ui/pickers";
import { Problem } from "@/ui/states";
import { useChange } from "../changes";
import classes from "./composer.module.css";
import { ModelPicker, PresetPicker, ProjectPicker, useOffered, usePreset } from "./Pickers";
import { ask, start } from "./sending";

const MOST_FILES = 8;

interface Props {
  /** Without one, sending starts one. */
  conversation?: Schema<"Conversation">;
  runningId?: string;
}

/** A value that outlasts a reload, and a session that ends while one types. */
function useKept<Value>(name: string, defaultValue: Value) {
  const key = [useMe().principal_id, useWorkspace().workspace_id, name].join(" ");
  return useSessionStorage<Value>({ key, defaultValue, getInitialValueInEffect: false });
}

export function Composer({ conversation, runningId }: Props) {
  const client = useClient();
  const navigate = useNavigate();
  const { to } = useWorkspace();
  const box = useRef<HTMLTextAreaElement>(null);
  const resetChooser = useRef<() => void>(null);
  const [content, setContent] = useKept(`draft ${conversation?.id}`, "");
  const [keptModel, setModel] = useKept<Schema<"ModelChoice"> | null>("model", null);
  const model = useOffered(keptModel);
  const [files, setFiles] = useState<File[]>([]);
  const [sensitivity, setSensitivity] = useState(useClasses().usual);
  const [projectId, setProjectId] = useState<string | null>(null);
  const [presetId, setPresetId] = useState(conversation?.preset_id ?? null);
  const { preset } = usePreset(presetId);
  const choosesModel = preset && !preset.locked && !preset.extractive;
  const { change } = useChange(conversation?.id ?? "");
  const stop = useWrite("cancelRun");

  // It only fills the box: a link from elsewhere must not be able to send a message.
  const [address, setAddress] = useSearchParams();
  const suggested = address.get("q");
  useEffect(() => {
    if (!suggested) return;
    setContent(suggested);
    setAddress({}, { replace: true });
  }, [suggested, setContent, setAddress]);

  const sending = useMutation({
    mutationFn: async () => {
      const outgoing = { content, files, sensitivity, model: choosesModel ? model : null };
      let started: string | undefined;
      if (runningId) await client.call("steerRun", { run_id: runningId, body: { content } });
      else if (conversation) await ask(client, conversation.id, outgoing);
      else started = await start(client, { project_id: projectId, preset_id: presetId }, outgoing);
      setContent("");
      if (!runningId) setFiles([]);
      await refresh(started ? "listConversations" : "listMessages", "listAttachments");
      if (started) await navigate(to(`chat/${started}`));
    },
    // Another tab may have asked something.
    onError: () => refresh("listMessages"),
  });

  function send() {
    if (content.trim() && !sending.isPending) sending.mutate();
    box.current?.focus();
  }

  function attach(added: Iterable<File>) {
    const all = [...files, ...added];
    if (all.length > MOST_FILES)
      announceFailure(new Error(`A message takes up to ${MOST_FILES} files.`));
    setFiles(all.slice(0, MOST_FILES));
    resetChooser.current?.();
  }

  const round = { variant: "filled", color: "brand", radius: "xl", size: 32, ml: "auto" };
  return (
    <Stack gap="xs">
      <Problem error={sending.error} />
      <fieldset
        className={classes.composer}
        aria-label="Ask"
        onDragOver={(event) => event.dataTransfer.types.includes("Files") && event.preventDefault()}
        onDrop={(event) => {
          if (!event.dataTransfer.files.length) return;
          event.preventDefault();
          event.stopPropagation();
          attach(event.dataTransfer.files);
        }}
      >
        {files.length > 0 && (
          <Group gap={6} px={6} pt={4}>
            {files.map((file) => (
              <Pill
                key={`${file.name} ${file.size} ${file.lastModified}`}
                size="md"
                withRemoveButton
                onRemove={() => setFiles(files.filter((other) => other !== file))}
                removeButtonProps={{
                  "aria-label": `Remove ${file.name}`,
                  "aria-hidden": false,
                  tabIndex: 0,
                }}
              >
                {file.name}
              </Pill>
            ))}
            <SensitivitySelect
              label={null}
              aria-label="Sensitivity of the files"
              size="xs"
              w={130}
              value={sensitivity}
              onChange={(value) => setSensitivity(value as typeof sensitivity)}
            />
          </Group>
        )}
        <Textarea
          ref={box}
          variant="unstyled"
          size="md"
          px={8}
          autosize
          maxRows={10}
          dir="auto"
          autoFocus={matchMedia("(pointer: fine)").matches}
          aria-label="Your question"
          placeholder={
            runningId
              ? "Add something to steer the answer"
              : conversation
                ? "Ask a follow-up"
                : "Ask a question"
          }
          value={content}
          readOnly={sending.isPending}
          onChange={(event) => setContent(event.currentTarget.value)}
          onKeyDown={(event) => {
            // Enter also confirms a word in an input method. Safari tells that only by this code.
            const composing = event.nativeEvent.isComposing || event.keyCode === 229;
            if (event.key !== "Enter" || event.shiftKey || composing) return;
            event.preventDefault();
            send();
          }}
          onPaste={({ clipboardData }) => {
            // Office programs put a picture of the text beside the text.
            if (!clipboardData.types.includes("text/plain")) attach(clipboardData.files);
          }}
        />
        <Group gap={2} wrap="nowrap" className={classes.controls}>
          <FileButton multiple onChange={attach} resetRef={resetChooser}>
            {(button) => <IconButton icon={Paperclip} label="Attach files" {...button} />}
          </FileButton>
          <PresetPicker
            value={presetId}
            onChange={(preset_id) => {
              setPresetId(preset_id);
              if (conversation) change({ preset_id });
            }}
          />
          {!conversation && <ProjectPicker value={projectId} onChange={setProjectId} />}
          {choosesModel && <ModelPicker value={model} onChange={setModel} />}
          {runningId && !content.trim() ? (
            <IconButton
              icon={Square}
              label="Stop"
              {...round}
              loading={stop.isPending}
              onClick={() => stop.mutate({ run_id: runningId })}
            />
          ) : (
            <IconButton
              icon={ArrowUp}
              label="Send"
              {...round}
              disabled={!content.trim()}
              loading={sending.isPending}
              onClick={send}
            />
          )}
        </Group>
      </fieldset>
    </Stack>
  );
}
