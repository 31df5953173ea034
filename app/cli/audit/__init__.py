"""The `audit` commands."""

import typer

from app.cli.audit.export import export
from app.cli.audit.verify import verify

audit = typer.Typer(no_args_is_help=True, help="Verify and export the audit log.")
audit.command()(verify)
audit.command()(export)
