import { Center, Loader } from "@mantine/core";
import { Navigate, Outlet, useLocation } from "react-router";
import { Problem } from "@/ui/states";
import { MeContext } from "./context";
import { useSession } from "./me";

export function SignedIn() {
  const { data: me, error, refetch } = useSession();
  const { pathname, search } = useLocation();
  if (me === null) return <Navigate to="/sign-in" state={{ from: pathname + search }} replace />;
  if (!me) {
    return (
      <Center component="main" h="100dvh">
        {error ? (
          <Problem error={error} retry={refetch} />
        ) : (
          <Loader role="status" aria-label="Loading" />
        )}
      </Center>
    );
  }
  return (
    <MeContext value={me}>
      <Outlet />
    </MeContext>
  );
}
