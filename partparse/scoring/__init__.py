"""PARSEVAL scores, counted as evalb counts them.

params      the scorer's settings, and evalb's parameter files
tagsets     finding the punctuation tags of an unfamiliar tag set
alignment   pairing test trees with gold trees, and their tokens
brackets    matching and crossing in one sentence
score       the counts, and the figures computed from them
evaluation  `evaluate`, which puts these together
sweep       `sweep`, for the scores at every θ, and calibration
"""

from partparse.scoring.brackets import GoldBrackets
from partparse.scoring.evaluation import evaluate, score_sentence
from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.scoring.score import DEFAULT_BETA, Counts, Score
from partparse.scoring.tagsets import fit_punctuation_to_tokens, fit_punctuation_to_trees

__all__ = [
    "DEFAULT_BETA",
    "DEFAULT_PARAMS",
    "Counts",
    "GoldBrackets",
    "Params",
    "Score",
    "evaluate",
    "fit_punctuation_to_tokens",
    "fit_punctuation_to_trees",
    "score_sentence",
]
