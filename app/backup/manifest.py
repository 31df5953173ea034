"""What a backup holds, and the names of its members."""

from uuid import UUID

from pydantic import AwareDatetime, BaseModel

MANIFEST = "manifest.json"
SECRET_KEY = "keys/secret-key"
ADMIN_TOKEN = "keys/admin-token"
FILES = "files/"
DATABASE = "database/"


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    id: UUID
    created_at: AwareDatetime
    """The moment of the snapshot."""
    revision: str
    postgres_version: int
    tables: dict[str, Table]
    files: int
    lost_files: int
    has_admin_token: bool

    @property
    def summary(self) -> str:
        counts = {name: self.tables[f"{name}s"].rows for name in ("workspace", "document")}
        counts["file"] = self.files
        said = [f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items()]
        return f"{said[0]}, {said[1]} and {said[2]}"
