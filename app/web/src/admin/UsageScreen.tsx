import { Group, Select } from "@mantine/core";
import { useRead } from "@/api/hooks";
import { useAddress } from "@/ui/address";
import { FilterInput } from "@/ui/FilterInput";
import { Page } from "@/ui/Page";
import { Loaded, Problem } from "@/ui/states";
import { faultOf, periodOf, usualPeriods } from "./usage/period";
import { Quotas } from "./usage/Quotas";
import { Report } from "./usage/Report";

export default function UsageScreen() {
  const [params, change] = useAddress();
  const period = periodOf(params);
  const fault = faultOf(period);
  const usage = useRead("getUsage", period, { enabled: !fault });
  const usual = usualPeriods();
  const fitting = Object.keys(usual).filter(
    (name) => usual[name]?.since === period.since && usual[name].until === period.until,
  );
  // On some days two of them are the same.
  const named = fitting.find((name) => name === params.get("period")) ?? fitting[0];
  return (
    <Page title="Usage" description="Calls to chat models in this workspace. Days are in UTC.">
      <Group gap="sm" align="flex-end">
        <Select
          label="Period"
          placeholder="Other dates"
          w={{ base: "100%", xs: 180 }}
          data={Object.keys(usual)}
          value={named ?? null}
          onChange={(name) => name && change({ ...usual[name], period: name })}
        />
        <FilterInput
          type="date"
          label="From"
          flex={{ base: 1, xs: "none" }}
          value={period.since}
          onApply={(since) => change({ since, period: null })}
        />
        <FilterInput
          type="date"
          label="Until"
          flex={{ base: 1, xs: "none" }}
          value={period.until}
          onApply={(until) => change({ since: period.since, until, period: null })}
        />
      </Group>
      {fault ? (
        <Problem error={new Error(fault)} />
      ) : (
        <Loaded query={usage}>{(report) => <Report report={report} period={period} />}</Loaded>
      )}
      <Quotas />
    </Page>
  );
}
