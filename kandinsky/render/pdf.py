"""Scenes as PDF, with the font embedded and text that can be searched."""

import io

from kandinsky.render.scene import Scene
from kandinsky.render.text import FONT, font_file, glyph_widths, printable
from kandinsky_base.errors import quoted, warn

_LONGEST_SIDE = 14_400  # the largest page that PDF viewers must accept, in points


def to_pdf(scene: Scene) -> bytes:
    from reportlab.pdfbase.pdfmetrics import registerFont
    from reportlab.pdfbase.ttfonts import TTFont
    from reportlab.pdfgen.canvas import Canvas

    registerFont(TTFont(FONT, font_file()))
    file, scale = io.BytesIO(), scene.scale(_LONGEST_SIDE)
    page = (scale * scene.width, scale * scene.height)
    canvas = Canvas(file, page, invariant=True, pageCompression=True)
    canvas.scale(scale, scale)
    current = None
    for points, style, _ in scene.shapes:
        if style != current:
            current = style
            canvas.setStrokeColor(style.stroke or "black")
            canvas.setFillColor(style.fill or "black")
            canvas.setLineWidth(style.width)
        path = canvas.beginPath()
        path.moveTo(*points[0])
        for point in points[1:]:
            path.lineTo(*point)
        if style.fill:
            path.close()
        canvas.drawPath(path, stroke=bool(style.stroke), fill=bool(style.fill))
    for x, y, line, size, colour in scene.texts:
        canvas.setFont(FONT, size)
        canvas.setFillColor(colour)
        canvas.drawCentredString(x, y, printable(line))
    lacking = {c for text in scene.texts for c in text.text if ord(c) not in glyph_widths()}
    if lacking:
        warn(f"the PDF's font lacks {quoted(''.join(sorted(lacking)))}; SVG keeps every character")
    canvas.save()
    return file.getvalue()
