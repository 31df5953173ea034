"""What must be known about a local model in order to use it, and the models that come pinned."""

from enum import StrEnum
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from infra.models.embedding import CosineThresholds
from infra.models.reranking import ScoreThresholds


class Task(StrEnum):
    EMBEDDING = "embedding model"
    CROSS_ENCODER = "cross-encoder"


class Descriptor(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    """Stored with vectors and traces. A change that would move the vectors needs a new name."""
    task: Task
    repository: str | None = None
    revision: str | None = None
    sha256: str | None = None
    """Of `model.safetensors`. It checks a download, and identifies a copy in a folder."""
    pooling: Literal["mean", "cls", "max"] = "mean"
    query_prefix: str = ""
    passage_prefix: str = ""
    window: int = Field(default=512, ge=32)
    """The most tokens that the model reads, with its own start and end tokens."""
    languages: frozenset[str] | None = None
    """ISO 639-1 codes, or None when they are not known."""
    cosines: CosineThresholds | None = None
    scores: ScoreThresholds | None = None


_ENGLISH = frozenset({"en"})

EMBEDDER = Descriptor(
    name="all-MiniLM-L6-v2-int8",
    task=Task.EMBEDDING,
    repository="sentence-transformers/all-MiniLM-L6-v2",
    revision="1110a243fdf4706b3f48f1d95db1a4f5529b4d41",
    sha256="53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db",
    window=256,
    languages=_ENGLISH,
    cosines=CosineThresholds(unrelated=0.2, paraphrase=0.3, among_few=0.3, among_many=0.535),
)
MULTILINGUAL_EMBEDDER = Descriptor(
    name="paraphrase-multilingual-MiniLM-L12-v2-int8",
    task=Task.EMBEDDING,
    repository="sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
    revision="e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
    sha256="eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b",
    window=128,
    languages=frozenset(
        """ar bg ca cs da de el en es et fa fi fr gl gu he hi hr hu hy id it ja ka ko ku lt lv mk mn
        mr ms my nb nl no pl pt ro ru sk sl sq sr sv th tr uk ur vi zh""".split()  # noqa: SIM905
    ),
    cosines=CosineThresholds(unrelated=0.2, paraphrase=0.3, among_few=0.42, among_many=0.55),
)
CROSS_ENCODER = Descriptor(
    name="ms-marco-MiniLM-L6-v2-int8",
    task=Task.CROSS_ENCODER,
    repository="cross-encoder/ms-marco-MiniLM-L6-v2",
    revision="233902d25c440f23af6f7d6e94d2946bac0bee0a",
    sha256="821d1aa69520101d6e0737f78a042ae25b19e5cb9160701909d10434f4aeb0ae",
    languages=_ENGLISH,
    scores=ScoreThresholds(unrelated=-12.5, answers=-7.5, sure=-2.2),
)

PINNED = (EMBEDDER, MULTILINGUAL_EMBEDDER, CROSS_ENCODER)
