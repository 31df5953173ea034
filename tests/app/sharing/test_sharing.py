import threading

import pytest

from tests.app.conversations.examples import ASKED, FACT
from tests.app.tools.test_loop import call, rounds
from tests.support.api import ok, read_events, refusal

HIDDEN, NOT_THEIRS = (404, "NOT_FOUND"), (403, "FORBIDDEN")


class Team:
    """An author has shared a conversation with a project, which `reader` is in."""

    def __init__(self, owner):
        self.owner, self.project = owner, owner.new_project()
        self.author = self.join("CURATOR", "RESTRICTED")
        self.reader = self.join()
        self.id = self.author.new_conversation(title="Pumps")
        self.path = f"conversations/{self.id}"
        self.share(self.project)

    def join(self, role="MEMBER", clearance="INTERNAL"):
        member = self.owner.new_key(role, clearance)
        grant = {"principal_id": member.principal_id, "role": role}
        ok(self.owner.post(f"projects/{self.project}/members", grant))
        return member

    def share(self, project_id):
        return ok(self.author.request("PUT", f"{self.path}/sharing", {"project_id": project_id}))

    def ask(self, question=ASKED, **more):
        return self.author.ask(question, self.id, **more)

    def opens(self, member):
        """Every way in agrees."""
        paths = [self.path, f"{self.path}/messages"]
        paths += [f"runs/{said['run_id']}" for said in self.author.items(paths[1])]
        [status] = {member.get(path).status_code for path in paths}
        listed = [one["id"] for one in member.items("shared-conversations")]
        assert (status, listed) in ((200, [self.id]), (404, []))
        return status == 200

    @property
    def obstacles(self):
        return [one["code"] for one in ok(self.author.get(f"{self.path}/sharing"))["obstacles"]]


@pytest.fixture
def team(remote):
    return Team(remote)


def test_members_read_follow_and_fork_it_and_change_nothing(team):
    team.owner.add(FACT)
    answer, reader, path = team.ask(), team.reader, team.path
    ok(team.author.post(f"messages/{answer['message_id']}/feedback", {"rating": "UP"}))
    shown = ok(reader.get(path))
    assert (shown["author_id"], shown["shared_by"]) == (team.author.principal_id, "CURATOR")
    assert reader.events("GET", f"{path}/events?run_id={answer['run_id']}")[-1] == answer
    run = ok(reader.get(f"runs/{answer['run_id']}"))
    assert (run["contexts"], run["calls"], run["answer"]["rating"]) == ([], [], None)
    assert reader.items("conversations") == reader.items("conversations", q="pump") == []
    refused = [
        reader.post(f"{path}/messages", {"content": "And me?"}),
        reader.patch(path, {"title": "Mine"}),
        reader.delete(path),
        reader.request("PUT", f"{path}/sharing", {"project_id": None}),
        reader.get(f"{path}/attachments"),
        reader.post(f"runs/{run['id']}/cancel"),
        reader.post(f"messages/{answer['message_id']}/retry", {}),
        reader.post(f"messages/{answer['message_id']}/feedback", {"rating": "DOWN"}),
    ]
    assert set(map(refusal, refused)) == {NOT_THEIRS}
    assert refusal(reader.get(f"retrieval/traces/{answer['trace_id']}")) == HIDDEN

    fork = ok(reader.post(f"{path}/forks", {}))
    assert (fork["author_id"], fork["shared_with"]) == (reader.principal_id, None)
    assert reader.ask("And the valve's?", fork["id"])["type"] == "response.completed"
    assert len(team.author.items(f"{path}/messages")) == 2
    assert team.share(None) == {"project_id": None, "obstacles": []}
    assert not team.opens(reader)


def test_only_the_projects_members_open_it_and_only_they_can_share_with_it(team):
    outsider = team.owner.new_key("ADMIN", "RESTRICTED")
    assert (team.opens(team.reader), team.opens(outsider)) == (True, False)
    own = f"conversations/{outsider.new_conversation()}/sharing"
    assert refusal(outsider.request("PUT", own, {"project_id": team.project})) == NOT_THEIRS
    assert team.reader.items("shared-conversations", project_id=team.owner.new_project()) == []
    ok(team.owner.delete(f"projects/{team.project}/members/{team.reader.principal_id}"))
    assert not team.opens(team.reader)


def test_it_takes_the_right_to_read_every_source_as_of_now(team):
    cleared = team.join("MEMBER", "CONFIDENTIAL")
    document = f"documents/{team.owner.add(FACT)}"
    asked = team.ask()
    # A question that a retry has replaced is still shown.
    team.author.events("POST", f"messages/{asked['message_id']}/retry", {"content": "Hello?"})
    ok(team.owner.patch(document, {"sensitivity": "CONFIDENTIAL"}))
    assert (team.opens(team.reader), team.opens(cleared)) == (False, True)
    ok(team.owner.patch(document, {"readers": {"principal_ids": [team.owner.principal_id]}}))
    assert (team.opens(cleared), team.opens(team.author), team.obstacles) == (False, True, [])
    ok(team.owner.delete(document))
    assert (team.opens(cleared), team.obstacles) == (False, ["SOURCE_DELETED"])


def test_a_reader_is_cut_off_before_words_above_their_clearance(team, provider):
    team.owner.add(FACT)
    go_on = threading.Event()
    provider.script = ["It lasts ", go_on, "three years [1]."]
    with team.reader.stream("GET", f"{team.path}/events") as response:
        events = read_events(response)
        run = ok(team.author.post(f"{team.path}/messages", {"content": ASKED}))
        assert next(event for event in events if "text" in event)["text"].startswith("It")
        go_on.set()
        assert next(event for event in events if "content" in event)["run_id"] == run["id"]
        team.ask("Is the merger still on?", sensitivity="CONFIDENTIAL")
        assert list(events) == []
    assert not team.opens(team.reader)


def test_what_only_the_author_can_read_closes_it_and_says_so(team):
    team.author.remember("My pump's warranty was extended by the dealer.")
    assert team.ask()["memories"] == []
    assert team.opens(team.reader)
    team.share(None)
    assert team.ask()["memories"]
    attached = team.author.attach(team.id, "note.txt", b"Unrelated.")
    team.ask("Thanks.", attachment_ids=[attached])
    team.share(team.project)
    assert team.obstacles == ["HAS_ATTACHMENTS", "USED_PERSONAL_MEMORIES"]
    assert not team.opens(team.reader)


def test_a_tools_output_is_for_the_roles_that_may_call_it(team, provider, endpoint):
    team.owner.new_tool(endpoint.url, roles=["CURATOR"])
    rounds(provider, [call("ticket", title="A")], ["Done."])
    answer = team.ask("Open a ticket.")
    ok(team.author.post(f"messages/{answer['message_id']}/feedback", {"rating": "UP"}))
    assert [len(one.items("feedback")) for one in (team.owner, team.join("CURATOR"))] == [0, 1]
    assert (team.opens(team.reader), team.opens(team.join("CURATOR"))) == (False, True)
    team.id = ok(team.author.post(f"{team.path}/forks", {}))["id"]
    team.path = f"conversations/{team.id}"
    team.share(team.project)
    assert not team.opens(team.reader)
