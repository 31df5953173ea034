from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    """A process builds only the validators that it uses."""

    model_config = ConfigDict(defer_build=True)
