"""From a Kandinsky representation to integer coordinates."""

from kandinsky.layout.drawing import Drawing
from kandinsky.layout.geometry import check_drawing
from kandinsky.layout.placement import lay_out

__all__ = ["Drawing", "check_drawing", "lay_out"]
