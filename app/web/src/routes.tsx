/** A new top-level address also needs an entry in `pages.py`. */

import { type ComponentType, lazy } from "react";
import { createBrowserRouter } from "react-router";
import type { Schema } from "./api/types";
import { SignedIn } from "./session/SignedIn";
import { Crash, NotFound } from "./shell/errors";
import { Home } from "./shell/Home";
import { PlainFrame } from "./shell/PlainFrame";
import { Needs, WorkspaceFrame } from "./shell/WorkspaceFrame";

type Load = () => Promise<{ default: ComponentType }>;

function screen(path: string, load: Load, action?: Schema<"Action">) {
  const Screen = lazy(load);
  const element = action ? (
    <Needs action={action}>
      <Screen />
    </Needs>
  ) : (
    <Screen />
  );
  return { path, element, ErrorBoundary: Crash };
}

const inWorkspace = [
  screen("chat/:conversationId?", () => import("./chat/ChatScreen"), "CONVERSATION_USE"),
  screen("library/:documentId?", () => import("./library/LibraryScreen"), "DOCUMENT_READ"),
  screen("search", () => import("./search/SearchScreen"), "RETRIEVAL_QUERY"),
  screen("traces/:traceId", () => import("./search/TraceScreen"), "RETRIEVAL_QUERY"),
  screen("inbox", () => import("./inbox/InboxScreen"), "TOOL_USE"),
  screen("memories", () => import("./memories/MemoriesScreen"), "MEMORY_READ"),
  screen("admin/*", () => import("./admin/AdminScreen")),
  { index: true, Component: Home },
  { path: "*", Component: NotFound },
];

const outsideWorkspaces = [
  { index: true, Component: Home },
  screen("account", () => import("./account/AccountScreen")),
  screen("instance", () => import("./instance/InstanceScreen")),
];

export const router = createBrowserRouter(
  [
    screen("sign-in", () => import("./session/SignInScreen")),
    {
      Component: SignedIn,
      ErrorBoundary: Crash,
      children: [
        { Component: PlainFrame, children: outsideWorkspaces },
        { path: "w/:workspaceId", Component: WorkspaceFrame, children: inWorkspace },
      ],
    },
  ],
  { basename: new URL(document.baseURI).pathname.replace(/(?<=.)\/$/, "") },
);
