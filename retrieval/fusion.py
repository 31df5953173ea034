"""Combines the keyword and vector halves of a search into one ranking."""

from collections.abc import Mapping, Set


def semantic_weight(
    languages: Mapping[str, int], model_languages: frozenset[str] | None, query: str
) -> float:
    """Return the vector half's share of the fused score."""
    if model_languages is None or not languages:
        return 0.45
    known = sum(n for code, n in languages.items() if code in model_languages or code == "und")
    return 0.1 + 0.35 * known / max(1, sum(languages.values()))


def fuse(
    keyword: Mapping[int, float],
    semantic: Mapping[int, float],
    semantic_weight: float,
    *,
    unembedded: Set[int] = frozenset(),
) -> list[tuple[int, float]]:
    """Return each passage key with a score from 0 to 1, best first, lower keys first in a tie."""
    words, meaning = _scaled(keyword), _scaled(semantic)
    share = semantic_weight if keyword and semantic else float(bool(semantic))
    scores = {
        key: words.get(key, 0.0)
        if key in unembedded
        else (1 - share) * words.get(key, 0.0) + share * meaning.get(key, 0.0)
        for key in words.keys() | meaning.keys()
    }
    return sorted(scores.items(), key=lambda item: (-item[1], item[0]))


def _scaled(scores: Mapping[int, float]) -> dict[int, float]:
    low, high = min(scores.values(), default=0), max(scores.values(), default=0)
    return {key: (s - low) / (high - low) if high > low else 1.0 for key, s in scores.items()}
