import {
  ChartColumn,
  Cpu,
  FlaskConical,
  FolderKanban,
  KeyRound,
  type LucideIcon,
  ScrollText,
  Settings,
  SlidersHorizontal,
  Users,
  Wrench,
} from "lucide-react";
import { type ComponentType, lazy } from "react";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";

function section(
  path: string,
  label: string,
  icon: LucideIcon,
  needs: Schema<"Action">,
  load: () => Promise<{ default: ComponentType }>,
) {
  return { path, label, icon, needs, Screen: lazy(load) };
}

// biome-ignore format: a table
const SECTIONS = [
  section("members", "Members", Users, "MEMBER_MANAGE", () => import("./members/MembersScreen")),
  section("projects", "Projects", FolderKanban, "PROJECT_WRITE", () => import("./projects/ProjectsScreen")),
  section("keys", "API keys", KeyRound, "API_KEY_MANAGE", () => import("./keys/KeysScreen")),
  section("providers", "Providers", Cpu, "PROVIDER_MANAGE", () => import("./providers/ProvidersScreen")),
  section("presets", "Presets", SlidersHorizontal, "PRESET_MANAGE", () => import("./presets/PresetsScreen")),
  section("tools", "Tools", Wrench, "TOOL_MANAGE", () => import("./tools/ToolsScreen")),
  section("usage", "Usage", ChartColumn, "QUOTA_READ", () => import("./UsageScreen")),
  section("audit", "Audit log", ScrollText, "AUDIT_READ", () => import("./AuditScreen")),
  section("evaluations", "Evaluations", FlaskConical, "EVALUATION_READ", () => import("./evaluations/EvaluationsScreen")),
  // Curators get its search settings alone.
  section("workspace", "Workspace", Settings, "RETRIEVAL_MANAGE", () => import("./workspace/WorkspaceScreen")),
];

/** The parts of the administration that this person's role can use. */
export function useSections() {
  const { can } = useWorkspace();
  return SECTIONS.filter(({ needs }) => can(needs));
}
