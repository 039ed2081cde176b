"""Machine checks of the paper's statements, each with its strength."""

from reductions.lemmas.statements import NOT_CHECKED, Verdict, check_lemmas

__all__ = ["NOT_CHECKED", "Verdict", "check_lemmas"]
