"""LaTeX mathematics as outlines, so that a picture looks the same without any font installed."""

import re
from functools import lru_cache
from typing import NamedTuple

EM = 1000
"""Outlines are whole numbers, with this many to the size of the type and y up."""

Outline = tuple[tuple[str, tuple[int, ...]], ...]
"""The steps of a path: ``M`` and ``L`` with one point, ``Q`` with two, ``Z`` with none."""


class Typeset(NamedTuple):
    """Glyphs about the middle of their baseline, and the extent of their ink."""

    glyphs: tuple[tuple[int, int, Outline], ...]
    width: int
    bottom: int
    top: int


@lru_cache(maxsize=4096)
def typeset(tex: str) -> Typeset:
    from ziamath.config import config
    from ziamath.zmath import Latex

    # The setting is global, and its default gives symbols to be resolved instead of paths.
    before, config.svg2 = config.svg2, False
    try:
        svg = Latex(_for_ziamath(tex), size=EM).svgxml()
    finally:
        config.svg2 = before
    glyphs, xs, ys = [], [], []
    for path in svg.iter("path"):
        steps = [
            (letter, [float(word) * (-1) ** i for i, word in enumerate(words.split())])
            for letter, words in re.findall("([MLQZ])([^MLQZ]*)", path.attrib["d"])
        ]
        start = steps[0][1]
        xs += [x for _, values in steps for x in values[0::2]]
        ys += [y for _, values in steps for y in values[1::2]]
        # Measured from its first point, a glyph is the same wherever it stands.
        outline = tuple(
            (letter, tuple(round(v - start[i % 2] + 0.01) for i, v in enumerate(values)))
            for letter, values in steps
        )
        glyphs.append((start, outline))
    middle = (min(xs) + max(xs)) / 2
    placed = tuple((round(x - middle), round(y), outline) for (x, y), outline in glyphs)
    return Typeset(placed, round(max(xs) - min(xs)), round(min(ys)), round(max(ys)))


def _for_ziamath(tex: str) -> str:
    """Unlike TeX it spaces commas and ∨, drops the subscript of a word, and rules a hyphen."""
    tex = re.sub(r"(\\mathrm\{\w+)(\w)\}_", r"\1}\\mathrm \2_", tex)
    tex = tex.replace(r"\vee", r"\:\vee\:")
    parts = re.split(r"(\\text\{[^}]*\})", tex)
    return "".join(
        part.replace("-", "\u2010") if i % 2 else part.replace(", ", r"\text{, }")
        for i, part in enumerate(parts)
    )


def spelled(tex: str) -> str:
    """The characters of a formula, for searching and for screen readers."""
    from latex2mathml.converter import convert_to_element

    return "".join(map(str, convert_to_element(tex).itertext()))
