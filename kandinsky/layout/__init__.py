"""From a Kandinsky representation, or a networkx graph, to integer coordinates."""

from kandinsky.layout.drawing import Drawing
from kandinsky.layout.geometry import check_drawing
from kandinsky.layout.graphs import GraphDrawing, draw
from kandinsky.layout.placement import lay_out

__all__ = ["Drawing", "GraphDrawing", "check_drawing", "draw", "lay_out"]
