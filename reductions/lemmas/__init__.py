"""Machine checks of the paper's statements, each with its strength."""

from reductions.lemmas.statements import Verdict, check_lemmas

__all__ = ["Verdict", "check_lemmas"]
