"""Checks of the host for remote execution."""

from uuid import UUID

from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, ok, skipped, warning
from infra.remote.faults import NotStartedError
from infra.remote.settings import SshSettings, varies

_CHECK = "ssh"
_MOST_WORKSPACES = 10
_FIXES = {
    "REMOTE_KEYS_UNUSABLE": "Correct CITEWELL_SSH_KEY_FILE or CITEWELL_SSH_HOST_KEY.",
    "REMOTE_HOST_KEY_MISMATCH": "Read the public key on the host itself, and find out why it "
    "differs before you put it in CITEWELL_SSH_HOST_KEY.",
    "REMOTE_SIGN_IN_REFUSED": "Check CITEWELL_SSH_USER, and that user's authorized_keys.",
    "REMOTE_UNREACHABLE": "Check that sshd runs, CITEWELL_SSH_HOST and CITEWELL_SSH_PORT.",
    "REMOTE_NOT_STARTED": "Install Python 3.8 or later there, and check CITEWELL_SSH_PYTHON and "
    "CITEWELL_SSH_WRAPPER.",
}


def ssh_host(setup: Setup) -> Findings:
    ssh = setup.ssh
    if not ssh.host:
        yield skipped(_CHECK, "No host is set, so remote execution is off.")
        return
    named, apart = ssh.named_workspaces, varies(ssh.user + ssh.wrapper)
    if len(named) != 1 and not apart:
        fix = "Put {short_id} in CITEWELL_SSH_USER or _WRAPPER. See docs/remote-execution.md."
        yield warning(_CHECK, "Workspaces share one account, and can read each other's files.", fix)
    if not named and setup.settings.users_create_workspaces:
        problem = "Any user can make a workspace, and approve their own commands in it."
        yield warning(_CHECK, problem, "Name the workspaces in CITEWELL_SSH_WORKSPACES.")
    if not named and (apart or varies(ssh.root)):
        yield _host_alone(ssh)
        return
    for workspace_id in named[: _MOST_WORKSPACES if apart else 1] or [UUID(int=0)]:
        yield from _account(ssh, workspace_id, f"Workspace {workspace_id}: " if apart else "")


def _fault(error: NotStartedError, about: str = "") -> Finding:
    return failed(_CHECK, f"{about}{error.message} {error.cause}", _FIXES[error.code])


def _host_alone(ssh: SshSettings) -> Finding:
    from infra.remote.running import sign_in

    try:
        sign_in(ssh, "citewell-doctor" if varies(ssh.user) else ssh.user)
    except NotStartedError as error:
        if not (varies(ssh.user) and error.code == "REMOTE_SIGN_IN_REFUSED"):
            return _fault(error)
    return ok(_CHECK, "The host has the pinned key. No workspace is named, so none was tried.")


def _account(ssh: SshSettings, workspace_id: UUID, about: str) -> Findings:
    from infra.remote.running import survey

    try:
        found = survey(ssh, workspace_id)
    except NotStartedError as error:
        yield _fault(error, about)
        return
    if not found.writable:
        fix = "Give CITEWELL_SSH_ROOT to the account, or choose another."
        yield failed(_CHECK, f"{about}The workspace's folder cannot be written.", fix)
    else:
        yield ok(_CHECK, f"{about}The host has the pinned key, and can run commands.")
    if "agent" in found.missing:
        fix = "Install it, or give its full path in CITEWELL_SSH_AGENT_COMMAND."
        yield failed(_CHECK, f"{about}The coding agent's program is not found.", fix)
    if "node" in found.missing:
        fix = "Put `node` on the account's PATH, if you want them."
        yield warning(_CHECK, f"{about}JavaScript tools cannot run.", fix)
    if found.is_root:
        yield warning(_CHECK, f"{about}Commands run as root.", "Use an ordinary account.")
    if not found.ends_daemons:
        problem = f"{about}A process that leaves its group would outlast the time limit."
        yield warning(_CHECK, problem, "Use Linux, and a Python that has ctypes.")
