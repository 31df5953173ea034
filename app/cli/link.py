"""The `link` command."""

from app.cli.errors import CliError
from app.cli.options import DataDirOption, JsonOption
from app.cli.output import say, say_json
from app.cli.session import connect


def link(data_dir: DataDirOption = None, as_json: JsonOption = False) -> None:
    """Print a link that signs the administrator in to the web app, once, within 15 minutes."""
    with connect(data_dir, as_json) as client:
        me = client.get("/v1/me")
        if me["kind"] != "ADMINISTRATOR":
            raise CliError("FORBIDDEN", "This needs the administrator's token.")
        made = client.post(f"/v1/instance/users/{me['principal_id']}/sign-in-links")
    if as_json:
        say_json(made)
    else:
        say(made["url"])
