"""Who reads what, as `docs/security.md` says it. It must import nothing of the product."""

from dataclasses import dataclass, field, replace

CLASSES = ("PUBLIC", "INTERNAL", "CONFIDENTIAL", "RESTRICTED")
READING_ROLES = ("VIEWER", "MEMBER", "CURATOR", "ADMIN", "OWNER")
ROLES = ("AUDITOR", *READING_ROLES)
"""Both rise."""


@dataclass(frozen=True)
class User:
    id: str
    groups: frozenset[str] = frozenset()

    def among(self, names):
        """`names` holds the ids of principals and the names of groups."""
        return self.id in names or not self.groups.isdisjoint(names)


@dataclass(frozen=True)
class Grant:
    role: str
    clearance: str
    suspended: bool = False


@dataclass
class Project:
    open: bool
    members: set[str]


@dataclass(frozen=True)
class Access:
    project_id: str | None = None
    sensitivity: str = "INTERNAL"
    readers: frozenset[str] | None = None


@dataclass
class Version:
    id: str
    text: str
    also_needs: list[Access] = field(default_factory=list)


@dataclass
class Document:
    id: str
    external_id: str
    access: Access
    versions: list[Version]
    deleted: bool = False

    def change(self, version=None, **access):
        old, self.access = self.access, replace(self.access, **access)
        if version:
            if self.access != old:
                for earlier in self.versions:
                    earlier.also_needs.append(old)
            self.versions.append(version)


@dataclass
class Memory:
    id: str
    scope: str
    owner: str
    access: Access
    approved: bool


@dataclass
class Tool:
    enabled: bool
    risk: str
    roles: frozenset[str]
    ceiling: str


@dataclass
class Workspace:
    id: str
    members: dict[str, Grant]
    group_grants: dict[str, Grant] = field(default_factory=dict)
    projects: dict[str, Project] = field(default_factory=dict)
    documents: list[Document] = field(default_factory=list)

    def remove_member(self, user):
        del self.members[user.id]
        for project in self.projects.values():
            project.members.discard(user.id)

    def grants_by_group(self, user):
        return [grant for group, grant in self.group_grants.items() if group in user.groups]

    def standing(self, user):
        if member := self.members.get(user.id):
            return None if member.suspended else member
        grants = self.grants_by_group(user)
        grants = [grant for grant in grants if grant.role != "AUDITOR"] or grants
        if not grants:
            return None
        return Grant(
            max((grant.role for grant in grants), key=ROLES.index),
            max((grant.clearance for grant in grants), key=CLASSES.index),
        )

    def obstacles(self, user, access):
        """Every rule that keeps the user out, by the name that an explanation gives it."""
        standing = self.standing(user)
        if standing is None:
            return {"SUSPENDED" if user.id in self.members else "NOT_A_MEMBER"}
        project = self.projects.get(access.project_id)
        passed = {
            "ROLE_LACKS_ACTION": standing.role in READING_ROLES,
            "NOT_IN_PROJECT": project is None or project.open or user.among(project.members),
            "ABOVE_CLEARANCE": CLASSES.index(standing.clearance)
            >= CLASSES.index(access.sensitivity),
            "NOT_A_READER": access.readers is None or user.among(access.readers),
        }
        return {rule for rule, held in passed.items() if not held}

    def reads(self, user, document, version=None):
        needs = [document.access, *(version.also_needs if version else ())]
        return not document.deleted and not any(self.obstacles(user, each) for each in needs)

    def recalls(self, user, memory):
        mine = memory.scope != "USER" or memory.owner == user.id
        return memory.approved and mine and not self.obstacles(user, memory.access)

    def call(self, user, tool, sensitivity):
        """What asking for a call gives: an HTTP status, or the tool run's."""
        standing = self.standing(user)
        if standing is None or standing.role == "AUDITOR":
            return 403 if standing else 404
        if not (tool.enabled and standing.role in tool.roles):
            return 403 if standing.role in ("ADMIN", "OWNER") else 404
        if CLASSES.index(sensitivity) > CLASSES.index(tool.ceiling):
            return 403
        return "QUEUED" if tool.risk == "READ" else "AWAITING_APPROVAL"
