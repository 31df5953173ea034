import pytest

from policy.role_table import PAGE, with_table
from policy.roles import ACTIONS, Action, Role

LADDER = [Role.VIEWER, Role.MEMBER, Role.CURATOR, Role.ADMIN, Role.OWNER]


def test_the_docs_table_is_the_codes():
    page = PAGE.read_text()
    assert "`AUDIT_READ`" in page
    assert page == with_table(page), "run `make generate`"


@pytest.mark.parametrize(
    ("action", "lowest"),
    [
        (Action.CONVERSATION_USE, Role.VIEWER),
        (Action.DOCUMENT_WRITE, Role.MEMBER),
        (Action.MEMORY_PROPOSE, Role.MEMBER),
        (Action.DOCUMENT_MANAGE, Role.CURATOR),
        (Action.MEMORY_MANAGE, Role.CURATOR),
        (Action.MEMBER_MANAGE, Role.ADMIN),
        (Action.TOOL_MANAGE, Role.ADMIN),
        (Action.WORKSPACE_DELETE, Role.OWNER),
    ],
)
def test_each_step_up_adds_to_the_one_below(action, lowest):
    assert [role for role in LADDER if action in ACTIONS[role]] == LADDER[LADDER.index(lowest) :]


def test_an_auditor_only_reads_and_reads_no_content():
    assert {action.removesuffix("_READ") for action in ACTIONS[Role.AUDITOR]} == {
        "WORKSPACE",
        "MEMBER",
        "QUOTA",
        "AUDIT",
        "EVALUATION",
    }
