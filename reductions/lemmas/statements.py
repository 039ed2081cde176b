"""The list of statements, and the run that checks them."""

import time
from collections.abc import Callable, Collection
from typing import Literal, NamedTuple

from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import progress
from kandinsky_base.errors import quoted
from reductions.lemmas import gadget_checks as g
from reductions.lemmas import running_times as r
from reductions.lemmas import theorem_checks as t
from reductions.lemmas.cases import Cases
from reductions.lemmas.interfaces import replacements
from reductions.lemmas.merging import compatible_choices

Strength = Literal["exhaustive", "bounded", "tested", "counted"]


class Verdict(NamedTuple):
    """The outcome of one check."""

    name: str
    claim: str
    strength: Strength
    """A finite claim is proved; one with a parameter is proved up to a bound; a general one is
    tested on a family; or a running time is compared with the steps counted on a family."""
    scope: str
    cases: int
    """The states or instances that were found as claimed."""
    holds: bool
    fault: str | None
    measured: str | None
    """How the counted steps compare with their bound."""
    seconds: float


class _Method(NamedTuple):
    strength: Strength
    scope: str
    default: int = 0
    thorough: int = 0
    """The number that goes into ``scope`` and to the check."""


_ALL = _Method("exhaustive", "all states")
_EXAMPLES = _Method("exhaustive", "their counterexamples")
_TREES = _Method("bounded", "trees of <= {} nodes, demands -2..2", 4, 5)
_RANGES = _Method("bounded", "|a|, |b| <= {}", 5, 10)
_LENGTHS = _Method("bounded", "k <= {}", 4, 8)
_DEPTHS = _Method("bounded", "d <= {}", 2, 4)
_FANS = _Method("bounded", "<= {} outputs a sign", 3, 5)
_TURNS = _Method("bounded", "left, right <= {}", 3, 6)
_OUTPUTS = _Method("bounded", "<= {} outputs", 5, 9)
_SWAPS = _Method("tested", "subgraphs of 3 small graphs, <= {} bends", 1, 2)
_MERGES = _Method("tested", "18 and 330 in full; merges of <= {} bends", 2, 3)
_PATHS = _Method("tested", "wheels and K(2,k), k <= {}; b-bend tables", 6, 10)
_SWEEP = _Method("tested", "all S of < {0} variables; of {0}, <= 3 clauses", 3, 4)
_LABELLED = _Method("tested", "all labellings of {} small graphs", 2, 3)
_WITH_FORMULAS = _LABELLED._replace(scope=_LABELLED.scope + ", small G(S)")
_BOTH_SIZES = _LABELLED._replace(scope=_LABELLED.scope + ", 2 G(S); also paper size")
_FLIPS = _Method("tested", "{} small graphs, <= one 1-edge", 1, 3)
_UNPRUNED = _Method("counted", "2 x {} small graphs, unpruned", 2, 3)
_WHEELS = _Method("counted", "wheels and K(2,k), k <= {}", 8, 16)
_SERIES = _Method("counted", "random graphs, n <= {}", 160, 1280)
_GRIDS = _Method("counted", "square and triangular grids, side <= {}", 5, 7)

_STATEMENTS: dict[str, tuple[str, Callable[[int], Cases], _Method]] = {
    "lemma-1": ("a connected network with room has a flow", g.flows, _TREES),
    "lemma-2": ("G[a,b] takes just the rotations a..b", g.intervals, _RANGES),
    "lemma-3": ("the building blocks pass their state on", g.blocks, _ALL),
    "lemma-4": ("a variable has opposite outputs", g.variables, _ALL),
    "lemma-5": ("a duplicator copies its input", g.duplicators, _ALL),
    "lemma-6": ("a k-pipe copies and turns by -k..k", g.pipes, _LENGTHS),
    "lemma-7": ("a clause needs a true input", g.clauses, _ALL),
    "lemma-8": ("a corner blocker has 2 bends or more", g.blocker_bends, _ALL),
    "lemma-9": ("depth d costs 2d, or 3d with no corner", g.blocker_corners, _DEPTHS),
    "lemma-10": ("with no corner: 3 bends, rotation 1 or -1", g.one_bend, _ALL),
    "lemma-11": ("just equal interfaces can be swapped", replacements, _SWAPS),
    "lemma-12": ("a merge has (2ρ+1)^(1.5k-1) 330^k choices", compatible_choices, _MERGES),
    "lemma-13": ("as many steps give the union's table", r.merging_time, _UNPRUNED),
    "lemma-14": ("interface paths have bounded rotation", r.rotation_bounds, _PATHS),
    "theorem-1": ("G(S) is a yes iff S is satisfiable", t.sweep, _SWEEP),
    "theorem-2": ("pendants or a free outer face do as well", t.variants, _WITH_FORMULAS),
    "theorem-3": ("so does a subdivided 3-connected graph", t.triconnected, _LABELLED),
    "corollary-1": ("so does 0-embeddability, embedding free", t.zero_embeddings, _FLIPS),
    "theorem-4": ("G' meets its budget iff G is a yes", t.bend_minimisation, _BOTH_SIZES),
    "theorem-5": ("also with empty faces or 1 bend an edge", t.restricted_models, _BOTH_SIZES),
    "theorem-6": ("the DP finds the optimum in n such merges", r.algorithm, _WHEELS),
    "corollary-2": ("also with ρ from the face degrees", r.bounded_faces, _UNPRUNED),
    "corollary-3": ("series-parallel graphs take O(n³)", r.series_parallel, _SERIES),
    "corollary-4": ("plane graphs take 2^O(√n log n)", r.subexponential, _GRIDS),
    "variable-tree": ("outputs carry their literals", g.trees, _FANS),
    "one-bend-costs": ("its table of costs; never below 2", g.one_bend_costs, _ALL),
    "compact-pipes": ("a pipe turns by just -left..right", g.uneven_pipes, _TURNS),
    "compact-headings": ("outputs keep their headings", g.headings, _OUTPUTS),
    "compact-clauses": ("each slack fits each satisfied state", g.clause_slack, _ALL),
    "compact-corner": ("a flat corner with a blocker costs 2 more", g.flat_corner, _ALL),
    "errata": ("four claims fail as written", g.errata, _EXAMPLES),
}


def check_lemmas(names: Collection[str] = (), *, thorough: bool = False) -> list[Verdict]:
    """Run the named checks, by default all. ``thorough`` raises the bounds."""
    for name in names:
        if name not in _STATEMENTS:
            known = ", ".join(_STATEMENTS)
            raise InputError(f"there is no check {quoted(name)}; use one of {known}")
    return [_verdict(name, thorough) for name in _STATEMENTS if not names or name in names]


def _verdict(name: str, thorough: bool) -> Verdict:
    claim, check, method = _STATEMENTS[name]
    bound = method.thorough if thorough else method.default
    progress(f"checking {name}")
    start, cases, fault, measured = time.monotonic(), 0, None, None
    try:
        for found in check(bound):
            if isinstance(found, str):
                measured = found
            else:
                cases += found
    except CheckError as error:
        fault = str(error)
    scope, seconds = method.scope.format(bound), round(time.monotonic() - start, 2)
    return Verdict(name, claim, method.strength, scope, cases, not fault, fault, measured, seconds)
