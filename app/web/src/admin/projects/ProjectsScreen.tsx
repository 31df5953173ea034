import { Route, Routes } from "react-router";
import { NotFound } from "@/shell/errors";
import { ProjectList } from "./ProjectList";
import { ProjectScreen } from "./ProjectScreen";

export default function ProjectsScreen() {
  return (
    <Routes>
      <Route index element={<ProjectList />} />
      <Route path=":projectId" element={<ProjectScreen />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
