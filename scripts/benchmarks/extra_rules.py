"""Measure what twenty extra rules cost: start-up right after an edit, and speed.

python scripts/benchmarks/extra_rules.py tagged.txt [--rules english]
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from partparse.formats.readers.tagged import split_slash
from partparse.parsing.runner import Runner, load_runner

RULES = """\
NNP[word=january/february/march/april/may/june] CD{?} -> DATE=NP
NNP{2,} -> NAME
IN[word=in] NN/FW[word=vitro/vivo] -> ADVP
NP PP[word=during] -> null
VB NNP NP[first_word=next/last] -> (VP VB (NP NNP) NP)
CD NN.*[word=mg/ml/kg/percent] -> MEASURE
CD SYM CD -> RANGE=CD
RB[word=as] RB[word=well] IN[word=as] -> CONJP
DT[word=the] JJS NN.*{+} -> NP
IN[word=because] IN[word=of] NP -> PP
| NP[word=figure/table] | CD -> null
NN.*[word=figure/table] CD -> REF=NP
IN[word=at] JJS[word=least] -> ADVP
DT{?} JJ{*} NN[word=gene/protein] -> TERM=NP
<edge> | RB[word=however/thus] | , -> ADVP
PRP$ JJ{*} NN.*{+} -> NP
MD RB{*} VB[word=be] VBN -> VG
JJ (, JJ){+} CC JJ -> ADJP
IN[word=for] NN[word=example/instance] -> (PP IN (NP NN))
EX -> NP
"""
ROUNDS = 9


def start_up(*options: str) -> float:
    """The CPU seconds of a process that parses one sentence."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "partparse", "parse", *options]
    subprocess.run(command, input=b"Rain/NN fell/VBD\n", stdout=subprocess.DEVNULL, check=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def seconds(parser: Runner, text: bytes) -> float:
    start = time.process_time()
    parser.parse_text(text, split_slash)
    return time.process_time() - start


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("tagged", type=Path, help="word/TAG text, a sentence a line")
    arguments.add_argument("--rules", default="english")
    given = arguments.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        extra, starts = Path(folder, "my.rules"), []
        for edit in range(ROUNDS // 3):
            extra.write_text(RULES.replace("VG", f"VG{edit}"))
            starts.append(
                [start_up("-r", given.rules, *more) for more in ([], [f"--extra-rules={extra}"])]
            )
        parsers = load_runner(given.rules), load_runner(given.rules, extra_rules=extra)
    print("start-up  {:.2f} s without, {:.2f} s with".format(*map(min, zip(*starts, strict=True))))
    text = given.tagged.read_bytes()
    times = [[seconds(parser, text) for parser in parsers] for _ in range(ROUNDS)]
    without, with_extra = map(min, zip(*times, strict=True))
    tokens = len(text.split())
    print(f"speed     {without / with_extra:.2f} of {tokens / without:,.0f} tokens a second")


if __name__ == "__main__":
    main()
