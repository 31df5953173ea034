import { Select, type SelectProps } from "@mantine/core";
import { use } from "react";
import type { Schema } from "@/api/types";
import { MembershipContext } from "@/session/context";
import { useProjects } from "@/session/names";
import { choices } from "./format";
import { SENSITIVITIES } from "./values";

/** Offers the classes up to one's own clearance, and the present value if that is higher. */
export function SensitivitySelect(props: SelectProps) {
  const { classes } = useClasses();
  const offered = SENSITIVITIES.filter((one) => classes.includes(one) || one === props.value);
  return <Select label="Sensitivity" data={choices(offered)} {...props} />;
}

/** The classes up to one's clearance. Outside a workspace, all. New content is `usual`. */
export function useClasses() {
  const clearance = use(MembershipContext)?.clearance ?? "RESTRICTED";
  const classes = SENSITIVITIES.slice(0, SENSITIVITIES.indexOf(clearance) + 1);
  const usual: Schema<"Sensitivity"> = clearance === "PUBLIC" ? "PUBLIC" : "INTERNAL";
  return { classes, usual };
}

export function useProjectChoices() {
  return useProjects()
    .filter((project) => !project.archived)
    .map((project) => ({ value: project.id, label: project.name }));
}

export function ProjectSelect(props: SelectProps) {
  const data = useProjectChoices();
  return <Select label="Project" placeholder="No project" clearable data={data} {...props} />;
}
