import { Button, Group, Switch, TextInput } from "@mantine/core";
import { ListFilter, Search as SearchIcon, TextSearch } from "lucide-react";
import { useState } from "react";
import { refresh } from "@/api/hooks";
import { type Changes, useAddress } from "@/ui/address";
import { useDraft } from "@/ui/FilterInput";
import { Page } from "@/ui/Page";
import { Empty } from "@/ui/states";
import { AppliedFilters, Filters } from "./Filters";
import { WithSource } from "./PassageCard";
import { searchOf } from "./query";
import { Results } from "./Results";

export default function SearchScreen() {
  const [params, changeAddress] = useAddress();
  const search = searchOf(params);
  const [text, setText] = useDraft(search.text);
  const [filtering, setFiltering] = useState(false);
  const change = (changes: Changes) => changeAddress({ limit: null, ...changes });
  const about = JSON.stringify({ ...search, limit: null });
  return (
    <WithSource about={about}>
      {(opening) => (
        <Page title="Search" width={860}>
          <search>
            <Group
              component="form"
              gap="xs"
              onSubmit={(event) => {
                event.preventDefault();
                if (text.trim() === search.text) void refresh("queryRetrieval", "getDocument");
                else change({ q: text.trim() });
              }}
            >
              <TextInput
                type="search"
                aria-label="Search the library"
                placeholder="A question, some words or a code"
                size="md"
                flex="100 1 16rem"
                dir="auto"
                maxLength={2000}
                autoFocus={!search.text}
                leftSection={<SearchIcon size={18} />}
                value={text}
                onChange={({ target }) => setText(target.value)}
              />
              <Button type="submit" size="md" flex="1 0 auto">
                Search
              </Button>
              <Button
                variant="default"
                size="md"
                flex="1 0 auto"
                leftSection={<ListFilter size={16} />}
                aria-expanded={filtering}
                onClick={() => setFiltering(!filtering)}
              >
                Filters
              </Button>
            </Group>
          </search>
          {filtering && <Filters search={search} change={change} />}
          <Switch
            label="Rerank"
            description="A second model reads the best passages and reorders them. It takes longer."
            checked={search.rerank}
            onChange={({ target }) => change({ rerank: target.checked ? "on" : null })}
          />
          <AppliedFilters search={search} change={change} />
          {search.text ? (
            <Results
              key={about}
              search={search}
              explained={params.get("view") === "why"}
              change={changeAddress}
              {...opening}
            />
          ) : (
            <Empty icon={TextSearch} title="Find the passage itself">
              Search looks through every document that you may read, by its words and by its
              meaning.
            </Empty>
          )}
        </Page>
      )}
    </WithSource>
  );
}
