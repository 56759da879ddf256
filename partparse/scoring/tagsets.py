"""Which punctuation to ignore: by name in six tag sets, and in any other as the gold trees show."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from partparse.formats.punctuation import find_punctuation
from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
# The common tags of the six, up to any `-` or `+`, and their tags for symbols, which are scored.
_SCORED = {
    "Penn": "NN NNS NNP NNPS DT IN JJ RB PRP PRP$ CC CD TO MD UH VB VBD VBG VBN VBP VBZ POS WDT WP "
    "WRB RP LS FW -LRB- -RRB- HYPH SYM NFP $ #",
    "Keyaki": "N NPR P VB VB0 VB2 AX AXD ADJI ADJN ADV PRO NUM CL D FN NEG INTJ PUL PUR",
    "KAIST": "ncn ncpa ncps nq nbn nbu nnc npp npd pvg paa px mag maj mma mmd jca jcm jco jcs jxt "
    "jxc jp ef ecx ecs ecc etm ep xsv xsn f su sy",
    "Sejong": "NNG NNB NP NR VV VA VX VCP MM MAG JKS JKO JKB JKG JX EP EF EC ETM XSV XSN SN SL SW",
    "Universal Dependencies": "NOUN PROPN VERB AUX ADJ ADP DET PRON PART CCONJ SCONJ X",
    "IcePaHC": "NS C CONJ Q VBPI VBDI VBPS VBDS BEPI BEDI MDPI MDDI VAN",
}
_KNOWN = {tag for tags in _SCORED.values() for tag in tags.split()}
_KNOWN |= DEFAULT_PARAMS.delete_labels | DEFAULT_PARAMS.punctuation
_STOPS = frozenset(".,?!。、，？！،؟।")


def fit_to_trees(params: Params, gold: Iterable[Tree]) -> Params:
    """As `fit_to_tokens`, with a notice of the tags that were found."""
    fitted = fit_to_tokens(params, Counter(token for tree in gold for token in tree.tokens()))
    if fitted != params:
        tags = " ".join(sorted(fitted.punctuation))
        _log.info("not scoring these tags, which are punctuation in the gold trees: %s", tags)
    return fitted


def fit_to_tokens(params: Params, gold: Mapping[Token, int]) -> Params:
    """The settings for gold trees with these counts of tokens. Only the defaults ever change."""
    if params is not DEFAULT_PARAMS or _is_known(gold):
        return params
    found = find_punctuation(gold)
    if found <= params.punctuation | params.delete_labels:
        return params
    named = params.punctuation & {token.tag for token in gold}
    return replace(params, punctuation=named | found)


def _is_known(tokens: Mapping[Token, int]) -> bool:
    """Many tag sets borrow Penn's tags for words, so the stops and commas must fit as well."""
    stops = {token: count for token, count in tokens.items() if token.word in _STOPS}
    return _known_share(tokens) >= 0.5 and _known_share(stops) >= 0.9


def _known_share(tokens: Mapping[Token, int]) -> float:
    tags = {token.tag for token in tokens}
    known = {tag for tag in tags if tag in _KNOWN or re.split("[-+]", tag)[0] in _KNOWN}
    total = sum(tokens.values())
    return sum(n for token, n in tokens.items() if token.tag in known) / total if total else 1.0
