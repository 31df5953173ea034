"""The states that a random history must reach for its comparisons to prove anything."""

from dataclasses import replace

from tests.policy.access_model import CLASSES, READING_ROLES

# How often the comparisons must have met each of these for the test to pass.
REQUIRED = {
    **dict.fromkeys(
        [
            "gained access",
            "lost access",
            "kept out by NOT_A_MEMBER alone",
            "kept out by SUSPENDED alone",
            "kept out by ROLE_LACKS_ACTION alone",
            "kept out by NOT_IN_PROJECT alone",
            "kept out by ABOVE_CLEARANCE alone",
            "kept out by NOT_A_READER alone",
            "an admin kept out of a project",
            "the author kept out by readers",
            "in the workspace by group",
            "in an open project",
            "in a closed project by name",
            "in a closed project by group",
            "a reader by name",
            "a reader by group",
            "reads an earlier version",
            "kept out of an earlier version alone",
            "would read it but for its deletion",
            "recalls a shared memory",
            "kept out of a memory by clearance or project",
            "kept out of another's memory",
            "kept from a tool",
        ],
        10,
    ),
    **dict.fromkeys(
        [
            "a membership narrows its groups",
            *(f"a call gives {end}" for end in ("403", "404", "QUEUED", "AWAITING_APPROVAL")),
            "suspended despite a group",
            "groups differ in clearance",
            "an auditor's clearance is not lent",
            "a group is granted in the other workspace alone",
        ],
        2,
    ),
}


def situations(workspace, user, author, workspaces):
    """Names what was at stake in a comparison of this user's view."""
    member, grants = workspace.members.get(user.id), workspace.grants_by_group(user)
    standing = workspace.standing(user)
    by_group = replace(workspace, members={}).standing(user)
    highest = max((CLASSES.index(grant.clearance) for grant in grants), default=0)
    by_itself = not member and standing and standing.role in READING_ROLES
    facts = {
        "in the workspace by group": by_itself,
        "suspended despite a group": member and member.suspended and by_group,
        "a membership narrows its groups": standing
        and member
        and by_group
        and CLASSES.index(member.clearance) < CLASSES.index(by_group.clearance),
        "groups differ in clearance": by_itself
        and len({grant.clearance for grant in grants if grant.role != "AUDITOR"}) > 1,
        "an auditor's clearance is not lent": by_itself
        and CLASSES.index(standing.clearance) < highest,
        "a group is granted in the other workspace alone": not (member or standing)
        and any(other.grants_by_group(user) for other in workspaces),
    }
    yield from (name for name, holds in facts.items() if holds)

    for document in workspace.documents:
        access = document.access
        obstacles, project = (
            workspace.obstacles(user, access),
            workspace.projects.get(access.project_id),
        )
        if document.deleted:
            yield from ["would read it but for its deletion"] * (not obstacles)
        elif len(obstacles) == 1:
            [obstacle] = obstacles
            yield f"kept out by {obstacle} alone"
            if obstacle == "NOT_IN_PROJECT" and standing.role in ("ADMIN", "OWNER"):
                yield "an admin kept out of a project"
            if obstacle == "NOT_A_READER" and user == author:
                yield "the author kept out by readers"
        elif not obstacles and user != author:
            if project and not project.open:
                yield f"in a closed project by {'name' if user.id in project.members else 'group'}"
            elif project and not user.among(project.members):
                yield "in an open project"
            if access.readers:
                yield f"a reader by {'name' if user.id in access.readers else 'group'}"
            for version in document.versions[:-1]:
                reads = workspace.reads(user, document, version)
                yield (
                    "reads an earlier version" if reads else "kept out of an earlier version alone"
                )
