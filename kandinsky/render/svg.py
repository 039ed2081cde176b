"""Scenes as SVG, and through it as PNG."""

import math
from itertools import groupby

from kandinsky.render import theme
from kandinsky.render.scene import Scene, Shape, number
from kandinsky.render.text import FONT, font_file, glyph_widths, printable

_LONGEST_SIDE = 1400  # in CSS pixels, so that a large drawing opens whole
_PIXELS_PER_UNIT, _MOST_PIXELS, _MOST_SIDE = 16, 12e6, 16_000


def to_svg(scene: Scene, titles: bool = True) -> str:
    import svgwrite

    scale, box = 4 / 3 * scene.scale(0.75 * _LONGEST_SIDE), (scene.width, scene.height)
    svg = svgwrite.Drawing(
        size=[number(scale * side) for side in box],
        viewBox=f"0 0 {number(scene.width)} {number(scene.height)}",
        debug=False,
    )
    svg.add(svg.rect(size=[number(side) for side in box], fill=theme.PAPER))
    for style, shapes in groupby(scene.shapes, lambda shape: shape.style):
        group = svg.add(svg.g(fill=style.fill or "none"))
        if style.stroke:
            group.update({"stroke": style.stroke, "stroke-width": number(style.width)})
        for shape in shapes:
            path = group.add(svg.path(_outline(shape, scene.height)))
            if titles and shape.title:
                path.set_desc(title=printable(shape.title))
    # Browsers set tiny type badly, so it is set ten times as large and scaled down.
    words = svg.g(font_family=f"{FONT}, Helvetica, Arial, sans-serif", text_anchor="middle")
    svg.add(words).update({"transform": "scale(0.1)", "pointer-events": "none"})
    for x, y, line, size, colour in scene.texts:
        at = number(10 * x), number(10 * (scene.height - y))
        words.add(svg.text(printable(line), at, font_size=number(10 * size), fill=colour))
    return str(svg.tostring()) + "\n"


def to_png(scene: Scene) -> bytes:
    import resvg_py

    scale = min(
        _PIXELS_PER_UNIT,
        math.sqrt(_MOST_PIXELS / (scene.width * scene.height)),
        _MOST_SIDE / max(scene.width, scene.height),
    )
    # The machine's own fonts are asked only for what the packaged font lacks.
    covered = all(ord(c) in glyph_widths() for text in scene.texts for c in text.text)
    png = resvg_py.svg_to_bytes(
        svg_string=to_svg(scene, titles=False),
        width=max(1, round(scale * scene.width)),
        background=theme.PAPER,
        font_files=[font_file()],
        skip_system_fonts=covered,
    )
    return bytes(png)


def _outline(shape: Shape, height: float) -> str:
    steps, last = [], None
    for x, y in shape.points:
        if last is None or (x != last[0] and y != last[1]):
            steps.append(f"{'L' if last else 'M'}{number(x)} {number(height - y)}")
        else:
            steps.append(f"V{number(height - y)}" if x == last[0] else f"H{number(x)}")
        last = x, y
    return "".join(steps) + ("Z" if shape.style.fill else "")
