"""Replace the small pieces of a program by what they can contribute. The cost is ignored.

Without some *hub* rows, the columns fall into pieces. The rest of the program sees only the table
of what a piece can add to the hubs, and that is computed once for each distinct piece. This turns
G' back into G(S), from the bare graph.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, hstack

from kandinsky.plane import Bools, Ints, components
from kandinsky.solvers.folding import hashed
from kandinsky.solvers.program import Program
from kandinsky.solvers.tables import Piece, Table, table
from kandinsky_base.clock import Deadline

_MOST_COLUMNS, _WIDEST_COLUMN = 1000, 8
_ROUNDS, _TIES = 4, 16


class _Copies(NamedTuple):
    """Equal pieces. Each has a line in ``columns`` and one in ``rows``."""

    piece: Piece
    columns: Ints
    rows: Ints


class Pieces:
    """``program`` has a solution exactly if ``whole`` does. All columns start at 0."""

    def __init__(self, whole: Program, hubs: Bools, deadline: Deadline) -> None:
        self._kept = np.ones(len(whole.cost), np.bool_)
        self._solved: list[tuple[Table, Ints]] = []
        bound, rows_kept = whole.bound.copy(), np.ones(len(whole.bound), np.bool_)
        blocks, highs = [], []
        for piece, columns, rows in _distinct(whole, hubs):
            deadline.check()
            if (found := table(piece)) is None:
                continue
            self._solved.append((found, columns))
            self._kept[columns] = rows_kept[rows[:, ~piece.shared]] = False
            shared = rows[:, piece.shared]
            np.subtract.at(bound, shared, np.broadcast_to(found.base, shared.shape))
            for step, high in zip(found.steps, found.high, strict=True):
                blocks.append(_columns(step, shared, len(bound)))
                highs.append(np.full(len(columns), high))
        matrix = csr_array(hstack([whole.matrix[:, self._kept], *blocks]))[rows_kept]
        high = np.concatenate([whole.high[self._kept], *highs])
        self.program = Program(
            csc_array(matrix), bound[rows_kept], whole.equal[rows_kept], 0 * high, 0 * high, high
        )

    def lifted(self, x: Ints) -> Ints:
        """The solution of the whole that goes with a solution of ``program``."""
        whole, start = np.zeros(len(self._kept), np.int64), int(self._kept.sum())
        whole[self._kept] = x[:start]
        for found, columns in self._solved:
            stop = start + len(found.high) * len(columns)
            whole[columns] = found.witness[tuple(x[start:stop].reshape(-1, len(columns)))]
            start = stop
        return whole


def _columns(step: Ints, rows: Ints, height: int) -> "csc_array[np.int64]":
    """One column for each line of ``rows``, with the entries ``step``."""
    rows, step = rows[:, step != 0], step[step != 0]
    starts = len(step) * np.arange(len(rows) + 1)
    return csc_array((np.tile(step, len(rows)), rows.ravel(), starts), shape=(height, len(rows)))


def _distinct(program: Program, hubs: Bools) -> Iterator[_Copies]:
    """Pieces count as equal only if all their numbers are, so the hashes cannot mislead."""
    entries, (height, width) = program.matrix.tocoo(), program.matrix.shape
    inner = ~hubs[entries.row]
    piece = components(width + height, entries.col[inner], width + entries.row[inner])[:width]
    # Each piece gets its own copy of each hub that it touches.
    pairs, row = np.unique(
        piece[entries.col].astype(np.int64) * height + entries.row, return_inverse=True
    )
    owner, origin = np.divmod(pairs, max(height, 1))
    matrix = csr_array((entries.data, (row, entries.col)), shape=(len(pairs), width))
    shared = hubs[origin]
    row_data = np.stack([program.bound[origin] * ~shared, program.equal[origin], shared], axis=1)
    row_colour, column_colour = _colours(matrix, row_data, program.high, piece)
    rows, columns = np.lexsort((row_colour, owner)), np.lexsort((column_colour, piece))
    matrix = csr_array(matrix[rows][:, columns]).sorted_indices()
    row_data, high, origin = row_data[rows], program.high[columns], origin[rows]
    numbers = np.arange(piece.max(initial=-1) + 2)
    top, left = np.searchsorted(owner[rows], numbers), np.searchsorted(piece[columns], numbers)

    local = matrix.tocoo()
    home = piece[columns][local.col]
    cells = np.stack([local.row - top[home], local.col - left[home], local.data], axis=1)
    first, sizes, kinds = matrix.indptr[top], np.diff(left), dict[tuple[bytes, ...], list[int]]()
    for p in np.flatnonzero((sizes > 1) & (sizes <= _MOST_COLUMNS) & (np.diff(top) > 0)).tolist():
        parts = cells[first[p] : first[p + 1]], row_data[top[p] : top[p + 1]]
        key = (*(part.tobytes() for part in parts), high[left[p] : left[p + 1]].tobytes())
        kinds.setdefault(key, []).append(p)
    for copies in kinds.values():
        down, across = (slice(*starts[copies[0] : copies[0] + 2]) for starts in (top, left))
        if high[across].max() <= _WIDEST_COLUMN:
            bound, equal, hub = row_data[down].T
            yield _Copies(
                Piece(matrix[down, across].toarray(), bound, equal > 0, hub > 0, high[across]),
                columns[left[copies, None] + np.arange(across.stop - across.start)],
                origin[top[copies, None] + np.arange(down.stop - down.start)],
            )


def _colours(
    matrix: "csr_array[np.int64]", row_data: Ints, high: Ints, piece: Ints
) -> tuple[Ints, Ints]:
    """Colour refinement. Sorted by colour, equal pieces nearly always come out in one order."""
    rows, columns, transposed = hashed(row_data.dot([4, 2, 1])), hashed(high), matrix.T
    for _ in range(_TIES):
        for _ in range(_ROUNDS):
            rows = hashed(rows + matrix @ columns)
            columns = hashed(columns + transposed @ rows)
        # A symmetry leaves ties. Singling out one column of each piece breaks it.
        order = np.lexsort((columns, piece))
        tied = order[1:][(np.diff(columns[order]) == 0) & (np.diff(piece[order]) == 0)]
        if not len(tied):
            break
        columns[tied[np.unique(piece[tied], return_index=True)[1]]] += 1
    return rows, columns
