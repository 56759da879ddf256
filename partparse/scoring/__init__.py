"""PARSEVAL scores, counted as evalb counts them."""

from partparse.scoring.brackets import Gold, judge
from partparse.scoring.evaluation import evaluate, score_sentence
from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.scoring.score import DEFAULT_BETA, Counts, Score
from partparse.scoring.tagsets import fit_to_tokens, fit_to_trees

__all__ = [
    "DEFAULT_BETA",
    "DEFAULT_PARAMS",
    "Counts",
    "Gold",
    "Params",
    "Score",
    "evaluate",
    "fit_to_tokens",
    "fit_to_trees",
    "judge",
    "score_sentence",
]
