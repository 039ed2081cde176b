"""The list of statements, and the run that checks them."""

import time
from collections.abc import Callable, Collection
from typing import Literal, NamedTuple

from kandinsky_base import CheckError, InputError
from kandinsky_base.clock import progress
from kandinsky_base.errors import quoted
from reductions.lemmas import gadget_checks as g
from reductions.lemmas import theorem_checks as t
from reductions.lemmas.interfaces import replacements

NOT_CHECKED = ("lemma-13", "corollary-2", "corollary-3", "corollary-4")
"""Besides these, no running time and no membership in NP is checked."""

Strength = Literal["exhaustive", "bounded", "tested"]


class Verdict(NamedTuple):
    """The outcome of one check."""

    name: str
    claim: str
    strength: Strength
    """A finite claim proved, a claim proved up to a bound, or one tested on a family."""
    scope: str
    cases: int
    """The states or instances that were found as claimed."""
    holds: bool
    fault: str | None
    seconds: float


class _Statement(NamedTuple):
    name: str
    claim: str
    check: Callable[[int], g.Cases]
    strength: Strength = "exhaustive"
    scope: str = "all states"
    bounds: tuple[int, int] = (0, 0)
    """The number in ``scope``: by default, and when thorough."""


_S = _Statement
_LABELLED = "all labellings of {} small graphs"
_WHEELS = "wheels and K(2,k), k <= {}"
_STATEMENTS = (
    _S(
        "lemma-1",
        "a connected network with room has a flow",
        g.flows,
        "bounded",
        "trees of <= {} nodes, demands -2..2",
        (4, 5),
    ),
    _S(
        "lemma-2",
        "G[a,b] takes just the rotations a..b",
        g.intervals,
        "bounded",
        "|a|, |b| <= {}",
        (5, 10),
    ),
    _S("lemma-3", "the building blocks pass their state on", g.blocks),
    _S("lemma-4", "a variable has opposite outputs", g.variables),
    _S("lemma-5", "a duplicator copies its input", g.duplicators),
    _S("lemma-6", "a k-pipe copies and turns by -k..k", g.pipes, "bounded", "k <= {}", (4, 8)),
    _S("lemma-7", "a clause needs a true input", g.clauses),
    _S("lemma-8", "a corner blocker has 2 bends or more", g.blocker_bends),
    _S(
        "lemma-9",
        "depth d costs 2d, or 3d with no corner",
        g.blocker_corners,
        "bounded",
        "d <= {}",
        (2, 4),
    ),
    _S("lemma-10", "with no corner: 3 bends, rotation 1 or -1", g.one_bend),
    _S(
        "lemma-11",
        "equal interfaces can be swapped",
        replacements,
        "tested",
        "3 small graphs, <= {} spare bends",
        (1, 2),
    ),
    _S(
        "lemma-12",
        "a vertex has 18 states, a shared one 330",
        t.counts,
        scope="the two counts only",
    ),
    _S(
        "lemma-14",
        "paths in faces have bounded rotation",
        t.rotation_bounds,
        "tested",
        _WHEELS,
        (6, 10),
    ),
    _S(
        "theorem-1",
        "G(S) is a yes iff S is satisfiable",
        t.sweep,
        "tested",
        "all S of < {0} variables; of {0}, <= 3 clauses",
        (3, 4),
    ),
    _S(
        "theorem-2",
        "pendants or a free outer face do as well",
        t.variants,
        "tested",
        _LABELLED + ", small G(S)",
        (2, 3),
    ),
    _S(
        "theorem-3",
        "so does a subdivided 3-connected graph",
        t.triconnected,
        "tested",
        _LABELLED,
        (2, 3),
    ),
    _S(
        "corollary-1",
        "so does 0-embeddability, embedding free",
        t.zero_embeddings,
        "tested",
        "{} small graphs, <= one 1-edge",
        (1, 3),
    ),
    _S(
        "theorem-4",
        "G' meets its budget iff G is a yes",
        t.bend_minimisation,
        "tested",
        _LABELLED + ", 2 G(S)",
        (2, 3),
    ),
    _S(
        "theorem-5",
        "also with empty faces or 1 bend an edge",
        t.restricted_models,
        "tested",
        _LABELLED + ", 2 G(S)",
        (2, 3),
    ),
    _S("theorem-6", "the DP finds the optimum", t.optimal_by_dp, "tested", _WHEELS, (6, 8)),
    _S(
        "variable-tree",
        "outputs carry their literals",
        g.trees,
        "bounded",
        "<= {} outputs a sign",
        (3, 5),
    ),
    _S("one-bend-costs", "its table of costs; never below 2", g.one_bend_costs),
    _S(
        "compact-pipes",
        "a pipe turns by just -left..right",
        g.uneven_pipes,
        "bounded",
        "left, right <= {}",
        (3, 6),
    ),
    _S(
        "compact-headings",
        "outputs keep their headings",
        g.headings,
        "bounded",
        "<= {} outputs",
        (5, 9),
    ),
    _S("compact-clauses", "each slack fits each satisfied state", g.clause_slack),
    _S("compact-corner", "a flat corner with a blocker costs 2 more", g.flat_corner),
    _S("errata", "three claims fail as written", g.errata, scope="their counterexamples"),
)


def check_lemmas(names: Collection[str] = (), *, thorough: bool = False) -> list[Verdict]:
    """Run the named checks, by default all. ``thorough`` raises the bounds."""
    known = [statement.name for statement in _STATEMENTS]
    for name in names:
        if name not in known:
            raise InputError(f"there is no check {quoted(name)}; use one of {', '.join(known)}")
    return [_verdict(s, s.bounds[thorough]) for s in _STATEMENTS if not names or s.name in names]


def _verdict(statement: _Statement, bound: int) -> Verdict:
    name, claim, check, strength, scope, _ = statement
    progress(f"checking {name}")
    start, cases, fault = time.monotonic(), 0, None
    try:
        for count in check(bound):
            cases += count
    except CheckError as error:
        fault = str(error)
    seconds = round(time.monotonic() - start, 2)
    return Verdict(name, claim, strength, scope.format(bound), cases, fault is None, fault, seconds)
