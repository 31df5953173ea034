import { Select, type SelectProps } from "@mantine/core";
import { useWorkspace } from "@/session/context";
import { useProjects } from "@/session/names";
import { choices } from "./format";
import { SENSITIVITIES } from "./values";

/** Offers the classes up to one's own clearance, and the present value if that is higher. */
export function SensitivitySelect(props: SelectProps) {
  const highest = SENSITIVITIES.indexOf(useWorkspace().clearance);
  const offered = SENSITIVITIES.filter((one, rank) => rank <= highest || one === props.value);
  return <Select label="Sensitivity" data={choices(offered)} {...props} />;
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
