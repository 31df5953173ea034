"""Finds the text in a picture, with the models that ship in rapidocr's wheel."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ingestion.readers.pdf.glyphs import Glyph, clean_line
from ingestion.readers.pdf.lines import Cell, Line, absorb, reads_as_prose

LONGEST_SIDE = 1984

# The detector enlarges a picture until its shorter side is this long, however long the other is.
_SHORTEST_SIDE = 736
_MODELS = {
    "Det": "PP-OCRv6_det_small.onnx",
    "Cls": "ch_ppocr_mobile_v2.0_cls_mobile.onnx",
    "Rec": "PP-OCRv6_rec_small.onnx",
}
_CONFIDENCE = 0.6
_VOTES = 12
_TYPE_SIZE = 10
_LOCK = threading.Lock()


class Recognised(NamedTuple):
    lines: list[Line]
    glyphs: list[Glyph]
    """What the `origins` of the lines' cells point into."""


def recognise(picture: Image.Image, alive: Callable[[], None]) -> Recognised:
    """Return the lines from the top, whichever way up they are. `alive` is called after each."""
    picture = picture.convert("RGB")
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    darkest, lightest = np.asarray(picture).min(), np.asarray(picture).max()
    if lightest - darkest < 16:
        return Recognised([], [])
    right, below = (max(_SHORTEST_SIDE - side, 0) for side in picture.size)
    pixels = np.pad(np.asarray(picture)[:, :, ::-1], ((0, below), (0, right), (0, 0)), "median")
    with _LOCK:
        engine = _engine()
        from rapidocr.main import RapidOCRError

        try:
            crops, detected = engine.detect_and_crop(*engine.preprocess_img(pixels))
        except RapidOCRError:
            return Recognised([], [])
        boxes = [box[:, 0] + 1j * box[:, 1] for box in np.asarray(detected.boxes, dtype=float)]
        # rapidocr turns each tall crop anticlockwise, so that it is upright or upside down.
        tall = [int(abs(box[3] - box[0]) >= 1.5 * abs(box[1] - box[0])) for box in boxes]
        longest = sorted(range(len(crops)), key=lambda index: -crops[index].shape[1])[:_VOTES]
        sideways = sum(tall[index] for index in longest) > len(longest) / 2
        flipped = _upside_down(engine, [crops[index] for index in longest])
        found = []
        glyphs: list[Glyph] = []
        for box, crop, turned in zip(boxes, crops, tall, strict=True):
            result = engine.recognize_txt([np.rot90(crop, sideways - turned + 2 * flipped).copy()])
            if (text := clean_line(result.txts[0])) and result.scores[0] >= _CONFIDENCE:
                turns = sideways + 2 * flipped
                corners, first = np.roll(box, -turns), len(glyphs)
                glyphs += _glyphs(result.word_results[0], corners, picture.size)
                found.append((text, corners * (-1j) ** turns, range(first, len(glyphs))))
            alive()
    return Recognised(_lines(found), glyphs)


def _glyphs(words: Any, corners: Any, size: tuple[int, int]) -> Iterator[Glyph]:
    """The model names a column for each character, which reaches halfway to the next."""
    characters = [character for word in words.words for character in word]
    middles = [(column + 0.5) / words.line_txt_len for word in words.word_cols for column in word]
    cuts = [0, *((a + b) / 2 for a, b in pairwise(middles)), 1]
    top_left, top_right, bottom_right, bottom_left = map(complex, corners)
    sides = (top_left, top_right), (bottom_left, bottom_right)
    for character, edges in zip(characters, pairwise(cuts), strict=False):
        points = [start + (end - start) * edge for start, end in sides for edge in edges]
        xs, ys = [p.real / size[0] for p in points], [p.imag / size[1] for p in points]
        yield Glyph(character, min(xs), min(ys), max(xs), max(ys))


def _upside_down(engine: Any, crops: list[Any]) -> bool:
    """The classifier errs on single lines, so its vote is checked by reading both ways."""
    votes = engine.cls_and_rotate(crops)[1].cls_res
    if sum(label == "180" for label, _ in votes) < len(votes) / 3:
        return False
    upright, flipped = (
        sum(engine.recognize_txt([np.rot90(crop, turns).copy() for crop in crops[:2]]).scores)
        for turns in (0, 2)
    )
    return bool(flipped > upright)


@cache
def _engine() -> Any:
    # onnxruntime reports usage to its maker unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import cv2
    import onnxruntime
    import rapidocr

    onnxruntime.disable_telemetry_events()
    cv2.setNumThreads(1)
    # rapidocr downloads any model whose path it is not given.
    folder = Path(rapidocr.__file__).parent / "models"
    settings: dict[str, Any] = {f"{k}.model_path": str(folder / v) for k, v in _MODELS.items()}
    settings["Global.log_level"] = "critical"
    settings["Global.return_word_box"] = True
    settings["EngineConfig.onnxruntime.intra_op_num_threads"] = 1
    settings["EngineConfig.onnxruntime.inter_op_num_threads"] = 1
    return rapidocr.RapidOCR(params=settings)


def _lines(found: list[tuple[str, Any, range]]) -> list[Line]:
    """Each box is four complex points, clockwise from the top left of its text."""
    if not found:
        return []
    skew = float(np.angle(sum(box[1] - box[0] + box[2] - box[3] for _, box, _ in found)))
    usual = max(median(abs(box[3] - box[0]) for _, box, _ in found), 1)
    # A box is about a quarter taller than its type.
    transform = complex(math.cos(skew), -math.sin(skew)) * 1.25 * _TYPE_SIZE / usual
    pieces = []
    for text, box, origin in found:
        points, height = box * transform, abs(box[3] - box[0]) / usual
        # Heights vary with ascenders and descenders, so only a clear difference is a size.
        size = _TYPE_SIZE * (height if height > 1.5 else 1)
        left, right = float(points.real.min()) + 2, float(points.real.max()) - 2
        line = Line(text, left, right, -float(points.imag.mean()), float(size))
        line.cells = [Cell(left, right, text, (origin,))]
        pieces.append(line)
    rows: list[list[Line]] = []
    for line in sorted(pieces, key=lambda line: -line.baseline):
        if not rows or rows[-1][0].baseline - line.baseline > 0.5 * _TYPE_SIZE:
            rows.append([])
        rows[-1].append(line)
    prose = [line for line in pieces if reads_as_prose(line.text)]
    lines: list[Line] = []
    for row in rows:
        for line in sorted(row, key=lambda line: line.left):
            if not lines or _across_gutter(lines[-1], line, prose) or not absorb(lines[-1], line):
                lines.append(line)
    return lines


def _across_gutter(line: Line, following: Line, prose: list[Line]) -> bool:
    """Return whether `following` belongs to a column of prose beside `line`, not to its row."""
    return following.left - line.right > 0.3 * _TYPE_SIZE and any(
        abs(other.left - following.left) < 2 * _TYPE_SIZE
        and abs(other.baseline - following.baseline) < 4 * _TYPE_SIZE
        for other in prose
    )
