"""The colours and weights of every picture. Those of edges and gadgets follow the paper."""

from kandinsky.labels import Role

INK = "#1b1f24"
PAPER = "#ffffff"
BLUE = "#1f5fd6"
GREEN = "#12924a"
GREY = "#98a0aa"

LINE = 0.17
BOX_LINE = 0.14
BOX_FILL = "#e9f0fa"

EDGE: dict[int, tuple[str, str]] = {
    Role.ZERO: (INK, "0-edge"),
    Role.ONE: (BLUE, "1-edge"),
    Role.INTERVAL: (GREEN, "edge of an interval gadget"),
    Role.PENDANT: (GREY, "pendant edge"),
    Role.BLOCKER: (GREY, "edge of a corner blocker"),
    Role.ONE_BEND: ("#8fb0ee", "edge of a one-bend gadget"),
    Role.BENDING_PATH: (BLUE, "bending path of a one-bend gadget"),
}
"""The colour and the description of each role."""

PART = {
    "variable": "#b9d7f7",
    "duplicator": "#f5a9a3",
    "zig-zag": "#fbe78c",
    "clause": "#cdb8ee",
}
"""The tint of each kind of gadget."""
OTHER_PART = "#e3e6ea"
