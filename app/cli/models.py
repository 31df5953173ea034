"""The `models` commands."""

from typing import Annotated

import typer

from infra.errors import ModelMissingError, StartupError

models = typer.Typer(no_args_is_help=True, help="Prepare the models that run inside Citewell.")


@models.command()
def download(
    multilingual: Annotated[
        bool,
        typer.Option(help="Also the model for `multilingual` search, a download of 470 MB."),
    ] = False,
) -> None:
    """Download and convert the models that the settings call for, into CITEWELL_MODELS_DIR.

    A copy of that folder serves an offline machine, or an image.
    """
    from app import local_models
    from app.settings import load_settings
    from infra.models.local.store import models_folder

    try:
        for model in local_models.needed(load_settings(), with_multilingual=multilingual):
            local_models.prepare(model)
            typer.echo(f"{model.source.name} is ready.")
    except (ModelMissingError, StartupError) as error:
        typer.echo(error, err=True)
        raise typer.Exit(1) from None
    typer.echo(f"The models are in {models_folder()}")
