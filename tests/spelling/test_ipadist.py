from partparse.spelling.ipadist import Ipadist, sound_distance
from partparse.spelling.pronunciation import Pronouncer, align, learn_rules, read_cmudict

WORDS = "cat cot cut city cent cell phone photo fat fit sit sell tone not pot"


def small_pronouncer():
    dictionary = read_cmudict()
    rules = learn_rules(align(word, dictionary[word][0].split()) for word in WORDS.split())
    return Pronouncer(dictionary, rules)


def test_rules_sound_out_new_words_by_their_context():
    pronouncer = small_pronouncer()
    assert pronouncer.guess("phat") == "F AE T"
    assert pronouncer.guess("cit") == "S IH T"
    assert pronouncer.guess("ж") == "ж"


def test_words_that_sound_alike_are_at_no_distance():
    distance = Ipadist(small_pronouncer()).distance
    assert distance("crews", "cruise") == distance("read", "red") == distance("read", "reed") == 0
    assert distance("phit", "fit") == distance("cellphone", "cell phone") == 0
    assert 0 < distance("pat", "bat") < distance("pat", "gat") <= distance("pat", "at") + 2


def test_like_sounds_are_cheaper_to_exchange():
    costs = [sound_distance(["T"], [other]) for other in ("T", "D", "G", "AA")]
    assert costs == sorted(set(costs))
    assert sound_distance([], ["T", "AA"]) == sound_distance(["T", "AA"], []) > costs[-1]


def test_it_ranks_suggestions(english):
    assert english.suggest("fotograf", 1, "ipadist") == ["photograph"]
