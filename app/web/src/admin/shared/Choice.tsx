import { Box, CheckIcon, Select, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { words } from "@/ui/format";

interface Props<Value extends string> {
  label: string;
  /** What each value means, in a line. */
  meanings: Record<Value, string>;
  /** By default, all. */
  offered?: Value[];
  nameOf?: (value: Value) => string;
  description?: ReactNode;
  disabled?: boolean;
  value?: Value;
  onChange: (value: Value) => void;
}

/** A select that explains each of its values, and the chosen one. */
export function Choice<Value extends string>(props: Props<Value>) {
  const { label, meanings, description, disabled, value, onChange, nameOf = words } = props;
  const offered = props.offered ?? (Object.keys(meanings) as Value[]);
  return (
    <Select<Value>
      label={label}
      description={description ?? (value && meanings[value])}
      disabled={disabled}
      data={offered.map((one) => ({ value: one, label: nameOf(one) }))}
      value={value}
      onChange={(chosen) => chosen && onChange(chosen)}
      maxDropdownHeight={360}
      renderOption={({ option, checked }) => (
        <>
          <Box flex={1}>
            <div>{option.label}</div>
            <Text size="xs" opacity={0.85}>
              {meanings[option.value]}
            </Text>
          </Box>
          {checked && <CheckIcon size={11} />}
        </>
      )}
    />
  );
}
