import pytest

from partparse.explaining.prose import RuleDescriber
from partparse.explaining.roles import RuleRoles
from partparse.grammar.file.reader import parse_grammar
from partparse.grammar.file.rule_lines import read_user_rules
from partparse.grammar.model import Grammar
from partparse.heads import HeadTable
from partparse.parsing.loading import load_grammar

CLASSES = {"VB+": ("VB", "VBD"), "NN+": ("NN", "CD"), "ncn+": ("ncn", "nq")}
GRAMMAR = Grammar([], HeadTable("none", {}), tags=("IN",), classes=CLASSES)
EXAMPLES = {
    "NP PP[word=of] -> NP": "A noun phrase and a prepositional phrase headed by “of” form a noun "
    "phrase.",
    "DT{?} JJ{*} NN.*{+} -> NP": "An optional determiner, any number of adjectives and one or more "
    "nouns form a noun phrase.",
    "<edge> | DT NP | _ VB+ -> (NP DT *NP)": "At the start of the sentence and two places before a "
    "verb: a determiner and a noun phrase form a larger noun phrase.",
    "[last_tag=<edge>/IN] | NP | -> X": "A noun phrase forms an X at the start of the sentence "
    "or after an element ending with a preposition.",
    "IN[word=in] NN+ -> (PP IN (NP NN+))": "The preposition “in” and a noun-like word form a "
    "prepositional phrase, with the noun-like word as a noun phrase.",
    "NP -> (X *NP) finally": "In the finished parse, a noun phrase becomes an X.",
    "NP -> null finally": "In the finished parse, a noun phrase has no bracket.",
    "| DT JJ | [label!=NN/JJ] -> NP": "A determiner and an adjective form a noun phrase, except "
    "before a singular noun or an adjective.",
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
    assert RuleDescriber(RuleRoles(GRAMMAR)).sentence(rule) == sentence


def test_every_learned_rule_is_one_sentence(sample_rules):
    grammar = load_grammar(sample_rules)
    describer = RuleDescriber(RuleRoles(grammar))
    for rule in grammar.rules:
        sentence = describer.sentence(rule, "x")
        assert (
            sentence[0].isupper()
            and sentence.endswith(", as in “x”.")
            and (" form" in sentence or " left without" in sentence)
        )


@pytest.mark.parametrize(
    ("tags", "rule", "ending"),
    [
        ("CC NN", "CC NN -> NP  {sure, error 1%, used 9, right 9}", "form part of a noun phrase."),
        ("CC NN", "NN NN -> NP  {sure, error 1%, used 9, right 9}", "noun form a noun phrase."),
        ("CC NN", "NN NN -> NP  {open, share 9%, used 9, right 9}", "can form a noun phrase."),
        ("CC NN", "CC NN -> NP", "noun form a noun phrase."),
        ("p n", "p n -> NP  {9 of 9, error 1%}", "form all or part of a noun phrase."),
    ],
)
def test_a_rule_claims_no_more_than_it_does(tags, rule, ending):
    growing = "NP NP -> (NP NP *NP)  {9 of 9, error 1%}"
    grammar = parse_grammar(f"partparse rules 3\ntags {tags}\n{rule}\n{growing}\nend", "x")
    assert RuleDescriber(RuleRoles(grammar)).sentence(grammar.rules[0]).endswith(ending)
