"""Random histories, played on a real server and on `access_model`, must look the same to all.

A new kind of resource needs methods under `@change`, a part in `view`, a check in `compare` and its
interesting states in `situations.REQUIRED`.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import product
from random import Random
from uuid import uuid4

import pytest
from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from tests.policy.access_model import (
    CLASSES,
    READING_ROLES,
    ROLES,
    Access,
    Document,
    Grant,
    Project,
    User,
    Version,
    Workspace,
)
from tests.policy.memory_and_tool_model import MemoriesAndTools
from tests.policy.situations import REQUIRED, situations
from tests.support.api import ok, refusal
from tests.support.instance import running_instance

GROUPS = ("finance", "legal", "staff")
STRATEGIES = ("KEYWORD", "SEMANTIC", "HYBRID")
OPEN_TO_ALL = {"project_id": None, "sensitivity": "PUBLIC", "readers": None}
NOT_FOUND, FORBIDDEN = (404, "NOT_FOUND"), (403, "FORBIDDEN")

# Hypothesis draws a seed for each step, and the steps deal these from a shuffled deck. In the few
# histories that a real server has time for, its own choice of rules leaves some out altogether.
CHANGES = []
seeds = st.integers(0, 2**32)


def change(method):
    CHANGES.append(method)
    return method


def some(random, choices, chance=0.5):
    return frozenset(choice for choice in choices if random.random() < chance)


def as_fields(access):
    fields = dict(access)
    if fields.get("readers"):
        names = sorted(fields["readers"])
        fields["readers"] = {
            "principal_ids": [name for name in names if name not in GROUPS],
            "groups": [name for name in names if name in GROUPS],
        }
    return fields


class Histories(RuleBasedStateMachine):
    """One owner makes every change. It and three other users read, in two workspaces."""

    def __init__(self, instance, met, round_number):
        super().__init__()
        self.instance, self.met, self.round_number = instance, met, round_number
        self.subjects, self.clients, self.users = {}, {}, {}
        self.workspaces, self.views, self.paths = [], {}, {}
        self.steps, self.deck, self.extras = 0, [], {}

    def sign_in(self, subject, groups):
        # Explanations use the latest token that named a group, so every token names one.
        client = self.instance.user(subject, groups=["never granted", *sorted(groups)])
        user = User(client.principal_id, groups)
        self.subjects[user.id], self.clients[user.id], self.users[user.id] = subject, client, user
        note(user)
        return user

    def owner_in(self, workspace):
        return self.clients[self.owner.id].within(workspace.id)

    def others(self):
        return [user for user in self.users.values() if user != self.owner]

    def begin(self, number):
        self.steps += 1
        self.random = Random(f"{self.round_number} {self.steps} {number}")

    def pick(self):
        workspace = self.random.choice(self.workspaces)
        return workspace, self.owner_in(workspace)

    def new_grant(self, roles=ROLES):
        role = self.random.choice(["AUDITOR", "ADMIN", *roles])
        return Grant(role, "RESTRICTED" if role == "AUDITOR" else self.random.choice(CLASSES))

    def new_access(self, workspace, chance):
        readers = some(self.random, [*self.users, *GROUPS], 0.3) or None
        fields = {
            "project_id": self.random.choice([None, *workspace.projects]),
            "sensitivity": self.random.choice(["PUBLIC", *CLASSES]),
            "readers": self.random.choice([None, readers]),
        }
        return {name: value for name, value in fields.items() if self.random.random() < chance}

    def live_document(self, workspace):
        return self.random.choice([each for each in workspace.documents if not each.deleted])

    def send(self, workspace, changes):
        """Ingest new content for each pair of an external id and access fields."""
        owner = self.owner_in(workspace)
        sent = [
            {"text": f"The ledger {uuid4().hex}.", "external_id": name, **as_fields(access)}
            for name, access in changes
        ]
        note(f"{workspace.id} takes {sent}")
        items = ok(owner.post("document-batches", {"documents": sent}))["items"]
        for (name, access), fields, item in zip(changes, sent, items, strict=True):
            assert owner.finished(item["job"])["status"] == "SUCCEEDED"
            version = Version(item["job"]["version_id"], fields["text"])
            same = [d for d in workspace.documents if d.external_id == name and not d.deleted]
            if same:
                same[0].change(version, **access)
            else:
                document = Document(item["document"]["id"], name, Access(**access), [version])
                workspace.documents.append(document)

    def set_member(self, workspace, user, grant):
        note(f"{workspace.id} gives {user.id} {grant}")
        status = "SUSPENDED" if grant.suspended else "ACTIVE"
        body = {"role": grant.role, "clearance": grant.clearance, "status": status}
        if user.id in workspace.members:
            ok(self.owner_in(workspace).patch(f"members/{user.id}", body))
        else:
            ok(self.owner_in(workspace).post("members", {"principal_id": user.id, **body}))
        workspace.members[user.id] = grant

    def set_group(self, workspace, group):
        grant = workspace.group_grants[group] = self.new_grant(ROLES[:-1])
        note(f"{workspace.id} gives {group} {grant}")
        body = {"group": group, "role": grant.role, "clearance": grant.clearance}
        made = ok(self.owner_in(workspace).post("group-grants", body))
        self.paths[workspace.id, group] = f"group-grants/{made['id']}"

    def toggle_in_project(self, workspace, project_id, name):
        note(f"{name} joins or leaves {project_id}")
        owner, members = self.owner_in(workspace), workspace.projects[project_id].members
        path, role = f"projects/{project_id}", self.random.choice(READING_ROLES[:-1])
        if name in members:
            ok(owner.delete(f"{path}/{self.paths[project_id, name]}"))
            members.remove(name)
        elif name in GROUPS:
            made = ok(owner.post(f"{path}/groups", {"group": name, "role": role}))
            self.paths[project_id, name] = f"groups/{made['id']}"
            members.add(name)
        else:
            response = owner.post(f"{path}/members", {"principal_id": name, "role": role})
            if name in workspace.members or workspace.standing(self.users[name]):
                ok(response)
                self.paths[project_id, name] = f"members/{name}"
                members.add(name)
            else:
                assert refusal(response) == NOT_FOUND

    def candidates(self):
        return [*(user.id for user in self.others()), *GROUPS]

    @initialize(number=seeds)
    def found_workspaces(self, number):
        self.begin(number)
        self.owner = self.sign_in(str(uuid4()), frozenset())
        for _ in range(3):
            self.sign_in(str(uuid4()), some(self.random, GROUPS, 0.6))
        for _ in range(2):
            owner = self.clients[self.owner.id].new_workspace()
            workspace = Workspace(owner.workspace_id, {self.owner.id: Grant("OWNER", "RESTRICTED")})
            self.workspaces.append(workspace)
            grant = replace(self.new_grant(), suspended=self.random.random() < 0.3)
            self.set_member(workspace, self.random.choice(self.others()), grant)
            for group in self.random.sample(GROUPS, self.random.randint(1, 3)):
                self.set_group(workspace, group)
            for visibility, size in (("WORKSPACE", 1), ("MEMBERS", 1), ("MEMBERS", 3)):
                project_id = owner.new_project(visibility)
                workspace.projects[project_id] = Project(visibility == "WORKSPACE", {self.owner.id})
                for name in self.random.sample(self.candidates(), size):
                    self.toggle_in_project(workspace, project_id, name)
            # Where several rules shut a reader out, a fault in one of them does not show.
            accesses = [{**OPEN_TO_ALL, "project_id": each} for each in workspace.projects]
            accesses += [self.new_access(workspace, 1) for _ in range(5)]
            self.send(workspace, [(str(n), access) for n, access in enumerate(accesses)])
            self.send(workspace, [("7", OPEN_TO_ALL)])
            self.extras[workspace.id] = MemoriesAndTools(workspace, owner, self.owner, self.random)

    @rule(number=seeds)
    def make_a_change(self, number):
        self.begin(number)
        self.deck = self.deck or self.random.sample(CHANGES, len(CHANGES))
        self.deck.pop()(self)

    @change
    def grant_membership(self):
        workspace, _ = self.pick()
        self.set_member(workspace, self.random.choice(self.others()), self.new_grant())

    @change
    def suspend_or_restore(self):
        workspace, _ = self.pick()
        user = self.random.choice(self.others())
        grant = workspace.members.get(user.id) or self.new_grant()
        self.set_member(workspace, user, replace(grant, suspended=not grant.suspended))

    @change
    def revoke_membership(self):
        workspace, owner = self.pick()
        if members := [user for user in self.others() if user.id in workspace.members]:
            user = self.random.choice(members)
            note(f"{workspace.id} removes {user.id}")
            ok(owner.delete(f"members/{user.id}"))
            workspace.remove_member(user)

    @change
    def grant_or_revoke_group(self):
        workspace, owner = self.pick()
        group = self.random.choice(GROUPS)
        if group in workspace.group_grants and self.random.random() < 0.5:
            note(f"{workspace.id} removes {group}")
            ok(owner.delete(self.paths[workspace.id, group]))
            del workspace.group_grants[group]
        else:
            self.set_group(workspace, group)

    @change
    def change_groups_at_the_provider(self):
        self.sign_in(self.subjects[self.random.choice(self.others()).id], some(self.random, GROUPS))

    @change
    def join_or_leave_project(self):
        workspace, _ = self.pick()
        project_id = self.random.choice(list(workspace.projects))
        self.toggle_in_project(workspace, project_id, self.random.choice(self.candidates()))

    @change
    def open_or_close_project(self):
        workspace, owner = self.pick()
        project_id, project = self.random.choice(list(workspace.projects.items()))
        project.open = not project.open
        note(f"{project_id} is now {project}")
        visibility = "WORKSPACE" if project.open else "MEMBERS"
        ok(owner.patch(f"projects/{project_id}", {"visibility": visibility}))

    @change
    def upload(self):
        """The external id may be new, in use, or that of a deleted document."""
        workspace, _ = self.pick()
        self.send(workspace, [(str(self.random.randrange(12)), self.new_access(workspace, 0.8))])

    @change
    def upload_new_version(self):
        workspace, _ = self.pick()
        name = self.live_document(workspace).external_id
        access = self.random.choice([self.new_access(workspace, 0.7), OPEN_TO_ALL])
        self.send(workspace, [(name, access)])

    @change
    def reclassify(self):
        workspace, owner = self.pick()
        document, access = self.live_document(workspace), self.new_access(workspace, 0.7)
        note(f"{document.id} gets {access}")
        if self.random.random() < 0.7:
            ok(owner.patch(f"documents/{document.id}", as_fields(access)))
        else:
            text = document.versions[-1].text
            job = owner.submit(text, external_id=document.external_id, **as_fields(access))["job"]
            assert job["version_id"] == document.versions[-1].id
        document.change(**access)

    @change
    def delete(self):
        workspace, owner = self.pick()
        if sum(not document.deleted for document in workspace.documents) > 3:
            document = self.live_document(workspace)
            note(f"{document.id} is deleted")
            ok(owner.delete(f"documents/{document.id}"))
            document.deleted = True

    @change
    def change_memories_and_tools(self):
        workspace, _ = self.pick()
        self.extras[workspace.id].change(self.random)

    def view(self, workspace, user):
        """The versions that the user reads, each with its document's id."""
        return {
            (document.id, version.id)
            for document in workspace.documents
            for version in document.versions
            if workspace.reads(user, document, version)
        }

    @invariant()
    def the_server_agrees(self):
        """Compare each view that the last step should have changed, and at times one other."""
        pairs = list(product(self.workspaces, self.users.values()))
        bystander = self.random.choice(pairs) if self.random.random() < 0.5 else None
        for workspace, user in pairs:
            key = workspace.id, user.id
            now = (
                workspace.standing(user),
                self.view(workspace, user),
                self.extras[workspace.id].view(user),
            )
            before, self.views[key] = self.views.get(key), now
            if now != before or (workspace, user) == bystander:
                old = before[1] if before else now[1]
                self.met["gained access"] += bool(now[1] - old)
                self.met["lost access"] += bool(old - now[1])
                self.compare(workspace, user, {document_id for document_id, _ in now[1] ^ old})

    def compare(self, workspace, user, changed):
        client = self.clients[user.id].within(workspace.id)
        self.compare_list_and_search(workspace, user, client)
        touched = [document for document in workspace.documents if document.id in changed]
        document = self.random.choice(touched or workspace.documents)
        self.compare_download(workspace, user, client, document)
        self.compare_explanation(workspace, user, document)
        self.met.update(self.extras[workspace.id].compare(user, client, self.random))
        self.met.update(situations(workspace, user, self.owner, self.workspaces))

    def compare_list_and_search(self, workspace, user, client):
        history, strategy = self.random.random() < 0.7, self.random.choice(STRATEGIES)
        query = {"text": "ledger", "limit": 100, "strategy": strategy}
        listed = client.get("documents", limit=200)
        found = client.post("retrieval/query", {**query, "mode": "HISTORY" if history else None})
        standing = workspace.standing(user)
        if standing is None or standing.role not in READING_ROLES:
            assert refusal(listed) == refusal(found) == (FORBIDDEN if standing else NOT_FOUND)
            return
        documents = [
            document for document in workspace.documents if workspace.reads(user, document)
        ]
        assert {item["id"] for item in ok(listed)["items"]} == {d.id for d in documents}, user
        expected = {(document.id, document.versions[-1].id) for document in documents}
        passages = {(each["document_id"], each["version_id"]) for each in ok(found)["results"]}
        assert passages == (self.view(workspace, user) if history else expected), (user, strategy)

    def compare_download(self, workspace, user, client, document):
        for version in document.versions:
            form = self.random.choice(["content", "text"])
            which = {} if version is document.versions[-1] else {"version_id": version.id}
            response = client.get(f"documents/{document.id}/{form}", **which)
            if workspace.reads(user, document, version):
                text = ok(response)["text"] if form == "text" else response.text
                assert text == version.text, (user, document)
            else:
                assert response.status_code == 404, (user, document, version.id)
        if self.random.random() < 0.2:
            [other] = (each for each in self.workspaces if each is not workspace)
            response = client.within(other.id).get(f"documents/{document.id}/content")
            assert refusal(response) == NOT_FOUND

    def compare_explanation(self, workspace, user, document):
        question = {"principal_id": user.id, "action": "DOCUMENT_READ", "resource_id": document.id}
        response = self.owner_in(workspace).post("policy/explain", question)
        if document.deleted:
            assert refusal(response) == NOT_FOUND
            return
        told, obstacles = ok(response), workspace.obstacles(user, document.access)
        assert told["effect"] == ("DENY" if obstacles else "ALLOW"), (user, document)
        assert told["reason"] in (obstacles or {"ALLOWED"}), (user, document)
        standing = workspace.standing(user)
        rights = (standing.role, standing.clearance) if standing else (None, None)
        assert (told["role"], told["clearance"]) == rights, user


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    with running_instance(tmp_path_factory.mktemp("model")) as running:
        yield running


def test_search_list_download_and_explain_agree_with_the_model(instance):
    met = Counter()
    # Shrinking would replay hundreds of histories. The notes tell the one that failed.
    limits = settings(
        max_examples=2,
        stateful_step_count=2 * len(CHANGES) + 1,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    # What a seed yields depends on Hypothesis's version, so it plays on until all has been met.
    for number in range(12):
        histories = seed(number)(partial(Histories, instance, met, number))
        run_state_machine_as_test(histories, settings=limits)
        if not (short := Counter(REQUIRED) - met):
            break
    assert not short
