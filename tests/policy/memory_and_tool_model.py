"""The part of the access-control state machine that plays memories and tools."""

from uuid import uuid4

from tests.policy.access_model import CLASSES, READING_ROLES, Access, Memory, Tool
from tests.support.api import ok


class MemoriesAndTools:
    """The one tool is a built-in whose terms change, so no call leaves the service."""

    def __init__(self, workspace, client, owner, random):
        self.workspace, self.client, self.owner, self.memories = workspace, client, owner, []
        self.tool_id = client.items("tools")[1]["id"]
        for _ in range(6):
            self.remember(random)
        self.change(random)

    def remember(self, random):
        scope = random.choice(["USER", "PROJECT", "PROJECT", "WORKSPACE", "WORKSPACE"])
        project_id = random.choice(list(self.workspace.projects)) if scope == "PROJECT" else None
        access = Access(project_id, random.choice(["PUBLIC", *CLASSES]))
        body = {"scope": scope, "project_id": project_id, "sensitivity": access.sensitivity}
        made = ok(self.client.post("memory-candidates", {"content": uuid4().hex[:12], **body}))
        if approved := random.random() < 0.8:
            path = f"memory-candidates/{made['id']}/approve"
            ok(self.client.post(path, params={"supersede": "false"}, headers={"If-Match": "*"}))
        self.memories.append(Memory(made["id"], scope, self.owner.id, access, approved))

    def change(self, random):
        self.remember(random)
        if (forgotten := random.choice(self.memories)).approved:
            ok(self.client.delete(f"memories/{forgotten.id}"))
            self.memories.remove(forgotten)
        roles = frozenset(random.sample(READING_ROLES, 3))
        risk = random.choice(["READ", "READ", "WRITE", "CONSEQUENTIAL"])
        tool = self.tool = Tool(random.random() < 0.85, risk, roles, random.choice(CLASSES[1:]))
        terms = {"enabled": tool.enabled, "roles": sorted(roles), "max_sensitivity": tool.ceiling}
        ok(self.client.patch(f"tools/{self.tool_id}", {**terms, "risk": risk}))

    def view(self, user):
        recalled = {memory.id for memory in self.memories if self.workspace.recalls(user, memory)}
        return recalled, self.workspace.call(user, self.tool, "PUBLIC")

    def compare(self, user, client, random):
        """Returns the situations that were met."""
        level = random.choice(CLASSES)
        asked = {"tool": "list_documents", "input": {}, "sensitivity": level}
        called, expected = (
            client.post("tool-runs", asked),
            self.workspace.call(user, self.tool, level),
        )
        assert (called.json().get("status") or called.status_code) == expected, (user, self.tool)
        met = [f"a call gives {expected}"] + ["kept from a tool"] * (expected in (403, 404))
        if not self.workspace.obstacles(user, Access(sensitivity="PUBLIC")):
            assert {item["id"] for item in client.items("memories")} == self.view(user)[0], user
            met += [self._situation(user, memory) for memory in self.memories if memory.approved]
        else:
            assert client.get("memories").status_code in (403, 404)
        return met

    def _situation(self, user, memory):
        if user == self.owner:
            return "its owner"
        if memory.scope == "USER":
            return "kept out of another's memory"
        if self.workspace.recalls(user, memory):
            return "recalls a shared memory"
        return "kept out of a memory by clearance or project"
