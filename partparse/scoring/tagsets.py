"""Decides which tags are punctuation, and so are not scored.

`DEFAULT_PARAMS` names the punctuation of six tag sets. For any other tag set, it is inferred from
the gold tokens.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from partparse.formats.punctuation import find_punctuation
from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
# The six are recognised by these tags: the common ones, cut at any `-` or `+`, and those for
# symbols. None of them is punctuation.
_SCORED_TAGS = {
    "Penn": "NN NNS NNP NNPS DT IN JJ RB PRP PRP$ CC CD TO MD UH VB VBD VBG VBN VBP VBZ POS WDT WP "
    "WRB RP LS FW -LRB- -RRB- HYPH SYM NFP $ #",
    "Keyaki": "N NPR P VB VB0 VB2 AX AXD ADJI ADJN ADV PRO NUM CL D FN NEG INTJ PUL PUR",
    "KAIST": "ncn ncpa ncps nq nbn nbu nnc npp npd pvg paa px mag maj mma mmd jca jcm jco jcs jxt "
    "jxc jp ef ecx ecs ecc etm ep xsv xsn f su sy",
    "Sejong": "NNG NNB NP NR VV VA VX VCP MM MAG JKS JKO JKB JKG JX EP EF EC ETM XSV XSN SN SL SW",
    "Universal Dependencies": "NOUN PROPN VERB AUX ADJ ADP DET PRON PART CCONJ SCONJ X",
    "IcePaHC": "NS C CONJ Q VBPI VBDI VBPS VBDS BEPI BEDI MDPI MDDI VAN",
}
_KNOWN_TAGS = {tag for tags in _SCORED_TAGS.values() for tag in tags.split()}
_KNOWN_TAGS |= DEFAULT_PARAMS.delete_labels | DEFAULT_PARAMS.punctuation
_STOPS_AND_COMMAS = frozenset(".,?!。、，？！،؟।")


def fit_punctuation_to_trees(params: Params, gold: Iterable[Tree]) -> Params:
    """Call `fit_punctuation_to_tokens` on the tokens of trees, and log the tags that it finds."""
    fitted = fit_punctuation_to_tokens(
        params, Counter(token for tree in gold for token in tree.tokens())
    )
    if fitted != params:
        tags = " ".join(sorted(fitted.punctuation))
        _log.info("not scoring these tags, which are punctuation in the gold trees: %s", tags)
    return fitted


def fit_punctuation_to_tokens(params: Params, gold: Mapping[Token, int]) -> Params:
    """Return the settings with the punctuation tags of these gold tokens, given with their counts.

    Only `DEFAULT_PARAMS` is adapted, and only to an unfamiliar tag set. In German trees, for
    instance, "$," and "$." become punctuation.
    """
    if params is not DEFAULT_PARAMS or _is_known_tag_set(gold):
        return params
    inferred = find_punctuation(gold)
    if inferred <= params.punctuation | params.delete_labels:
        return params
    listed = params.punctuation & {token.tag for token in gold}
    return replace(params, punctuation=listed | inferred)


def _is_known_tag_set(tokens: Mapping[Token, int]) -> bool:
    # Many tag sets borrow Penn's tags for words, so the stops and commas must fit as well.
    stops = {token: count for token, count in tokens.items() if token.word in _STOPS_AND_COMMAS}
    return _known_share(tokens) >= 0.5 and _known_share(stops) >= 0.9


def _known_share(tokens: Mapping[Token, int]) -> float:
    """Return the share of tokens whose tag is from one of the six tag sets, or 1 for no tokens."""
    tags = {token.tag for token in tokens}
    known = {tag for tag in tags if tag in _KNOWN_TAGS or re.split("[-+]", tag)[0] in _KNOWN_TAGS}
    total = sum(tokens.values())
    return sum(n for token, n in tokens.items() if token.tag in known) / total if total else 1.0
