import ast

import pytest

from tests.support import ROOT

LAYERS = ["kandinsky_base", "sat", "kandinsky", "gadgets", "reductions", "figures", "kandinsky_cli"]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    higher = set(LAYERS[LAYERS.index(layer) + 1 :])
    for file in (ROOT / layer).rglob("*.py"):
        if file.name != "__main__.py":
            nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
            modules = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
            modules += [
                a.name for node in nodes if isinstance(node, ast.Import) for a in node.names
            ]
            assert not higher & {module.split(".")[0] for module in modules}, file
