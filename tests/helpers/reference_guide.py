"""The guide's part in the reference parser. Odds are log odds in 256ths."""

import math
from array import array

from partparse.grammar.rules import OPEN, Structure
from partparse.parsing.compiling.compiler import compile_grammar, rule_odds
from partparse.parsing.kernel.network import GuideNetwork
from partparse.parsing.token_encoder import TokenEncoder

# These repeat the kernel's numbers, so that a change to one of those fails a test.
KEEP_HEAD_BONUS, UNARY_BONUS, PROTECTED_ODDS, ODDS_LIMIT = 128, 128, 256, 3072
WRAP_BONUS, MIN_WRAP_ODDS = 512, -1024
IS_STEP, IS_PHRASE = 0, 1  # the two outputs for each label


class ReferenceGuide:
    def __init__(self, grammar, sentence):
        self.grammar, self.labels, size = grammar, grammar.guide.labels, len(sentence)
        self.network = GuideNetwork(grammar.guide)
        rows = TokenEncoder(compile_grammar(grammar)).rows(sentence)
        self.network.load(memoryview(array("i", range(size + 1))), rows, size)
        self.network.read(1, size + 1)

    def score(self, row, start, width, label, output):
        first, end = (sum(len(node.tokens) for node in row[:at]) for at in (start, start + width))
        return self.network.score(first, end, 2 * self.labels.index(label) + output)

    def of_phrase(self, row, start, rule):
        node = row[start]
        if node.label not in self.labels or node.label in labels_over(node)[1:]:
            return bounded(rule_odds(0 if rule.trusted else rule.evidence.error))
        return bounded(self.score(row, start, 1, node.label, IS_PHRASE))

    def error(self, row, start, rule):
        """Return a match's error rate in percent, or None if it may not fire."""
        if (odds := self.of_step(row, start, rule)) is None:
            return None
        is_open_unary = rule.kind == OPEN and len(rule.substring) == 1
        wraps = is_open_unary and not only_element(rule.structure).spliced
        if wraps and odds < MIN_WRAP_ODDS and row[start].children:
            return None
        if wraps and odds > 0:
            odds += WRAP_BONUS
        else:
            odds = (odds + rule_odds(rule.evidence.error)) // 2
            odds += UNARY_BONUS * (len(rule.substring) == 1)
        return 100 / (1 + math.exp(bounded(odds) // 8 / 32))

    def of_step(self, row, start, rule):
        (label, children, *_), width = rule.structure, len(rule.substring)
        if label not in self.labels or (width == 1 and label in labels_over(row[start])):
            return rule_odds(rule.evidence.error)
        odds = self.score(row, start, width, label, IS_STEP)
        if any(isinstance(child, Structure) for child in children):
            return odds
        spliced = [index for index, child in enumerate(children) if child.spliced]
        names = [self.grammar.classes.get(name, [name])[0] for name in rule.substring]
        head = row[start + (spliced[0] if spliced else self.grammar.heads.head(label, names))]
        if head.pinned:
            return odds
        if not spliced:
            return odds + min(head.odds + KEEP_HEAD_BONUS, 0)
        if head.odds > max(PROTECTED_ODDS, odds):
            return None
        if width == 1:
            known = head.label in self.labels
            return odds - (self.score(row, start, 1, head.label, IS_STEP) if known else 0)
        return odds - max(head.odds + KEEP_HEAD_BONUS, 0)


def only_element(structure):
    [child] = structure.children
    return only_element(child) if isinstance(child, Structure) else child


def labels_over(node):
    """Return the labels of the brackets that cover just a node's tokens, outermost first."""
    if not node.children:
        return []
    return [node.label, *(labels_over(node.children[0]) if len(node.children) == 1 else [])]


def bounded(odds):
    return max(-ODDS_LIMIT, min(odds, ODDS_LIMIT))
