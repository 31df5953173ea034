import { Navigate, Route, Routes } from "react-router";
import { NotFound } from "@/shell/errors";
import { useSections } from "./sections";

export default function AdminScreen() {
  const sections = useSections();
  const first = sections[0];
  return (
    <Routes>
      {first && <Route index element={<Navigate to={first.path} replace />} />}
      {sections.map(({ path, Screen }) => (
        <Route key={path} path={`${path}/*`} element={<Screen />} />
      ))}
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
