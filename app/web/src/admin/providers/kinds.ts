import type { OperationId, Schema } from "@/api/types";

export const PROVIDER_READS: OperationId[] = [
  "listProviders",
  "listInstanceProviders",
  "listModels",
];

interface Kind {
  name: string;
  note: string;
  /** Missing where the service knows the address. */
  example?: string;
}

export const KINDS: Record<Schema<"ProviderKind">, Kind> = {
  OPENAI: { name: "OpenAI", note: "Through the Responses API." },
  OPENAI_CHAT: { name: "OpenAI (Chat Completions)", note: "Through the Chat Completions API." },
  ANTHROPIC: { name: "Anthropic", note: "Through the Messages API." },
  XAI: { name: "xAI", note: "Through the Chat Completions API." },
  AZURE: {
    name: "Azure OpenAI",
    note: "A model's name is that of its deployment.",
    example: "https://….openai.azure.com/openai/v1",
  },
  OLLAMA: {
    name: "Ollama",
    note: "Give each model the server's window, as Ollama cuts what overflows it.",
    example: "http://…:11434/v1",
  },
  VLLM: {
    name: "vLLM",
    note: "It needs its parser flags for reasoning and tools.",
    example: "http://…:8000/v1",
  },
  LLAMA_CPP: {
    name: "llama.cpp",
    note: "Give each model the server's window.",
    example: "http://…:8080/v1",
  },
  COMPATIBLE: {
    name: "OpenAI-compatible",
    note: "Any server that speaks Chat Completions.",
    example: "https://…/v1",
  },
};

export const OWN_KEYS: Record<Schema<"OwnKeys">, string> = {
  FORBIDDEN: "Everyone uses the shared key.",
  ALLOWED: "People may use a key of their own instead of the shared one.",
  REQUIRED: "Only people who have added a key of their own can use it.",
};
