const exact = JSON as { rawJSON?: (source: string) => unknown };

/**
 * A number would round a 64-bit id in a tool's input, and an approver would see another value than
 * is sent. Such integers keep their digits, which `JSON.stringify` writes out again.
 */
export function parseExactly(text: string) {
  if (!/[:,[]\s*-?\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, context?: { source?: string }) => {
    if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
    return (context?.source && exact.rawJSON?.(context.source)) || `about ${value}`;
  });
}
