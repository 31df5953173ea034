import { TextInput, type TextInputProps } from "@mantine/core";
import { useState } from "react";
import { isDay } from "./days";

/** What is being typed. It starts again from `applied` whenever that changes, as with Back. */
export function useDraft(applied: string) {
  const [draft, setDraft] = useState({ from: applied, text: applied });
  if (draft.from !== applied) setDraft({ from: applied, text: applied });
  return [draft.text, (text: string) => setDraft({ from: applied, text })] as const;
}

interface Props extends Omit<TextInputProps, "value" | "onChange"> {
  value: string | null;
  onApply: (value: string) => void;
}

/** Applies on Enter and on leaving it, and a date as soon as it is whole. */
export function FilterInput({ value, onApply, ...input }: Props) {
  const [text, setText] = useDraft(value ?? "");
  const apply = () => text.trim() !== (value ?? "") && onApply(text.trim());
  return (
    <TextInput
      {...input}
      value={text}
      onChange={({ target }) => {
        setText(target.value);
        if (input.type === "date" && isDay(target.value)) onApply(target.value);
      }}
      onBlur={apply}
      onKeyDown={({ key, nativeEvent }) => key === "Enter" && !nativeEvent.isComposing && apply()}
    />
  );
}
