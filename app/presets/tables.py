import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from infra.schema import in_workspace, required, resource_table, revision

presets = resource_table(
    "presets",
    revision(),
    required("name", sa.Text),
    # Those of the contract's fields that were set.
    required("settings", JSONB),
    in_workspace(),
)
