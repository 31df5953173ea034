import { Text, Tooltip } from "@mantine/core";
import { use } from "react";
import { titleOf } from "@/ui/format";
import classes from "./answer.module.css";
import { AnswerContext, type Cited, OpenContext } from "./citing";

/** A passage can be cited for several claims, each with its own quotes. */
function useCited(number: number, offset: number): Cited {
  const { citations, claims } = use(AnswerContext);
  const all = citations.filter((one) => one.marker === number);
  const claim = claims.findLast(({ start }) => start <= offset);
  const own = all.filter((one) => claim?.citation_ids.includes(one.citation_id));
  return (own.length ? own : all) as Cited;
}

/** The answer has a citation with this number. */
export function Marker({ number, offset }: { number: number; offset: number }) {
  const { opened, open } = use(OpenContext);
  const cited = useCited(number, offset);
  const [{ citation_id, source, supported }] = cited;
  const doubt = supported === false ? ", which does not bear this out" : "";
  const preview = (
    <>
      <Text size="xs" fw={600} lineClamp={2}>
        {titleOf(source)}
        {doubt}
      </Text>
      <Text size="xs" lineClamp={5} dir="auto">
        {cited.map((one) => one.quote).join(" … ")}
      </Text>
    </>
  );
  return (
    <Tooltip label={preview} multiline maw={340} p="xs">
      <button
        type="button"
        className={classes.marker}
        data-doubted={supported === false}
        aria-current={opened?.[0].citation_id === citation_id}
        aria-label={`Source ${number}: ${titleOf(source)}${doubt}`}
        onClick={() => open(cited)}
      >
        {number}
      </button>
    </Tooltip>
  );
}
