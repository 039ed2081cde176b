"""Scenes as TikZ: a document that pdflatex compiles, around a picture that can be copied out."""

import unicodedata

from kandinsky.render.scene import Scene, number
from kandinsky.render.text import printable
from kandinsky_base.errors import quoted, warn

_LONGEST_SIDE = 8000  # TeX's dimensions end at 16,383 points

# Commands that need no package and mean the same in every font encoding.
_ESCAPES = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "-": "-{}",
    "…": r"\dots{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "¬": r"$\neg$",
    "∨": r"$\vee$",
    "∧": r"$\wedge$",
}
_LETTERS = "ßæÆœŒøØłŁı¡¿‘’“”"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def to_tikz(scene: Scene) -> str:
    scale = scene.scale(_LONGEST_SIDE)
    used = [c for shape in scene.shapes for c in (shape.style.stroke, shape.style.fill) if c]
    colours = sorted({*used, *(text.colour for text in scene.texts)})
    lines = [
        r"\documentclass{article}",
        r"\usepackage{tikz}",
        rf"\usepackage[paperwidth={number(scale * scene.width + 2)}bp,"
        rf"paperheight={number(scale * scene.height + 2)}bp,margin=0bp]{{geometry}}",
        r"\pagestyle{empty}",
        r"\begin{document}\noindent",
        rf"\begin{{tikzpicture}}[x={scale:.5f}bp,y={scale:.5f}bp,"
        r"every node/.style={anchor=base,inner sep=0,font=\sffamily}]",
        *(rf"\definecolor{{k{c[1:]}}}{{HTML}}{{{c[1:].upper()}}}" for c in colours),
        rf"\useasboundingbox (0,0) rectangle ({number(scene.width)},{number(scene.height)});",
    ]
    for points, (stroke, fill, width), _ in scene.shapes:
        options = [f"draw=k{stroke[1:]},line width={number(scale * width)}bp"] if stroke else []
        options += [f"fill=k{fill[1:]}"] if fill else []
        steps = [f"({number(x)},{number(y)})" for x, y in points] + ["cycle"] * bool(fill)
        rows = ("--".join(steps[i : i + 8]) for i in range(0, len(steps), 8))
        lines.append(rf"\path[{','.join(options)}] " + "\n  --".join(rows) + ";")
    for x, y, line, size, colour in scene.texts:
        lines.append(
            rf"\node[text=k{colour[1:]},scale={number(scale * size / 10)}] "
            rf"at ({number(x)},{number(y)}) {{{''.join(map(_escaped, printable(line)))}}};"
        )
    lacking = {c for text in scene.texts for c in printable(text.text) if "U+" in _escaped(c)}
    if lacking:
        warn(f"pdflatex cannot set {quoted(''.join(sorted(lacking)))}, so code points stand in")
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{document}", ""])


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    accented = base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS and character < "\u0180"
    if character.isascii() or character in _LETTERS or accented:
        return character
    return rf"{{\tiny U+{ord(character):04X}}}"
