"""Pairs the characters of two readings of one page."""

from collections import Counter

_ANCHOR = 12


def align(stored: str, read: str) -> dict[int, int]:
    """Map indexes of `stored` to those of `read`, wherever there is no doubt.

    They are mostly equal, or one has more at its end, such as form values. Otherwise stretches
    grow from pieces that occur once in each, so a repeated sentence is placed by what surrounds it.
    """
    if stored.startswith(read) or read.startswith(stored):
        return {index: index for index in range(min(len(stored), len(read)))}
    anchors, stretches, reached = _unique(read), [], 0
    for piece, start in _unique(stored).items():
        if piece in anchors and start + _ANCHOR > reached:
            shift, end = anchors[piece] - start, start + _ANCHOR
            while min(start, start + shift) > 0 and stored[start - 1] == read[start + shift - 1]:
                start -= 1
            while end < min(len(stored), len(read) - shift) and stored[end] == read[end + shift]:
                end += 1
            stretches.append((range(start, end), shift))
            reached = end
    pairs: dict[int, int] = {}
    for indexes, shift in sorted(stretches, key=lambda stretch: len(stretch[0])):
        pairs.update((index, index + shift) for index in indexes)
    return pairs


def _unique(text: str) -> dict[str, int]:
    pieces = [text[start : start + _ANCHOR] for start in range(len(text) - _ANCHOR + 1)]
    counts = Counter(pieces)
    return {piece: start for start, piece in enumerate(pieces) if counts[piece] == 1}
