/** The report's days are in UTC, as the quota's months are. */

import { addDays, isDay } from "@/ui/days";

const MOST_DAYS = 366;

export interface Period {
  since: string;
  until: string;
}

export function usualPeriods(): Record<string, Period> {
  const until = new Date().toISOString().slice(0, 10);
  const monthOf = (day: string) => `${day.slice(0, 8)}01`;
  const lastMonthEnd = addDays(monthOf(until), -1);
  return {
    "Last 7 days": { since: addDays(until, -6), until },
    "Last 30 days": { since: addDays(until, -29), until },
    "Last 90 days": { since: addDays(until, -89), until },
    "This month": { since: monthOf(until), until },
    "Last month": { since: monthOf(lastMonthEnd), until: lastMonthEnd },
  };
}

export function periodOf(params: URLSearchParams): Period {
  const until = [params.get("until")].find(isDay) ?? new Date().toISOString().slice(0, 10);
  return { since: [params.get("since")].find(isDay) ?? addDays(until, -29), until };
}

const lengthOf = ({ since, until }: Period) =>
  (Date.parse(until) - Date.parse(since)) / 86_400_000 + 1;

export function faultOf(period: Period): string | undefined {
  if (lengthOf(period) < 1) return "The period ends before it begins.";
  if (lengthOf(period) > MOST_DAYS) return `A period can be up to ${MOST_DAYS} days long.`;
}

export function daysOf(period: Period): string[] {
  return Array.from({ length: lengthOf(period) }, (_, at) => addDays(period.since, at));
}
