"""Sentences with Penn Treebank tags, to give examples for a grammar whose file has none."""

from partparse.tree import Token

_TEXT = """\
The/DT dog/NN barked/VBD ./.
Customer/NN service/NN is/VBZ good/JJ ./.
She/PRP saw/VBD the/DT end/NN of/IN the/DT film/NN ./.
We/PRP like/VBP cats/NNS and/CC dogs/NNS ./.
They/PRP want/VBP to/TO buy/VB a/DT small/JJ house/NN in/IN Rome/NNP ./.
He/PRP said/VBD that/IN it/PRP was/VBD very/RB cold/JJ ./.
I/PRP think/VBP it/PRP works/VBZ ./.
The/DT station/NN will/MD close/VB soon/RB ./.
It/PRP has/VBZ not/RB rained/VBN ./.
You/PRP should/MD n't/RB wait/VB for/IN me/PRP ./.
I/PRP know/VBP the/DT man/NN who/WP wrote/VBD it/PRP ./.
He/PRP went/VBD to/TO school/NN ./.
The/DT shop/NN sells/VBZ big/JJ red/JJ apples/NNS ./.
I/PRP came/VBD ;/: she/PRP left/VBD ./.
He/PRP smiled/VBD ,/, holding/VBG a/DT cup/NN ./.
When/WRB it/PRP rains/VBZ ,/, we/PRP stay/VBP at/IN home/NN ./.
She/PRP sang/VBD and/CC danced/VBD ./.
The/DT sun/NN rose/VBD ,/, and/CC the/DT birds/NNS sang/VBD ./.
Anna/NNP 's/POS brother/NN often/RB brings/VBZ fresh/JJ bread/NN ./.
In/IN May/NNP ,/, prices/NNS went/VBD up/RP ./.
He/PRP gave/VBD her/PRP a/DT book/NN ./.
She/PRP put/VBD the/DT cup/NN on/IN the/DT table/NN ./.
They/PRP left/VBD because/IN it/PRP rained/VBD ./.
We/PRP talked/VBD about/IN moving/VBG abroad/RB ./.
Paris/NNP ,/, the/DT capital/NN ,/, is/VBZ a/DT very/RB old/JJ city/NN ./.
The/DT letter/NN written/VBN by/IN Tom/NNP is/VBZ hard/JJ to/TO read/VB ./.
But/CC this/DT is/VBZ a/DT long/JJ -/HYPH term/NN plan/NN ./.
She/PRP is/VBZ proud/JJ of/IN her/PRP$ work/NN ./.
Now/RB we/PRP know/VBP where/WRB he/PRP lives/VBZ ./.
"""


def example_sentences() -> list[list[Token]]:
    return [[Token(*field.rsplit("/", 1)) for field in line.split()] for line in _TEXT.splitlines()]
