import pytest

from partparse.explaining.prose import RuleDescriber
from partparse.grammar.file.rule_lines import read_user_rules
from partparse.parsing.loading import load_grammar

CLASSES = {"VB+": ("VB", "VBD"), "NN+": ("NN", "CD"), "ncn+": ("ncn", "nq")}
EXAMPLES = {
    "NP PP[word=of] -> NP": "A noun phrase and a prepositional phrase headed by “of” form a noun "
    "phrase.",
    "DT{?} JJ{*} NN.*{+} -> NP": "An optional determiner, any number of adjectives and one or more "
    "nouns form a noun phrase.",
    "<edge> | DT NP | _ VB+ -> (NP DT *NP)": "At the start of the sentence and two places before a "
    "verb, a determiner and a noun phrase form a larger noun phrase.",
    "IN[word=in] NN+ -> (PP IN (NP NN+))": "The preposition “in” and a noun-like word form a "
    "prepositional phrase, with the noun-like word as a noun phrase.",
    "ncn+ jca -> null": "A ncn+ and a jca form no phrase.",
    "jca -> IP=S": "A jca forms an IP that counts as a clause.",
    "NP (CC NP){2,} -> NP": "A noun phrase and a conjunction followed by a noun phrase (2 or more "
    "times) form a noun phrase.",
    "IN[word!=of] NP[length=1/2] -> PP": "A preposition other than “of” and a noun phrase of "
    "length 1 or 2 form a prepositional phrase.",
}


@pytest.mark.parametrize(("text", "sentence"), EXAMPLES.items())
def test_a_rule_in_words(text, sentence):
    [rule] = read_user_rules([(1, text)], "x", CLASSES)
    assert RuleDescriber(["IN"], CLASSES).sentence(rule) == sentence


def test_every_learned_rule_is_one_sentence(sample_rules):
    grammar = load_grammar(sample_rules)
    for rule in grammar.rules:
        sentence = RuleDescriber(grammar.tags, grammar.classes).sentence(rule, "x")
        assert sentence[0].isupper() and sentence.endswith(", as in “x”.") and " form" in sentence
