"""Measure what twenty extra rules cost: start-up right after an edit, and speed.

Usage: python scripts/benchmarks/extra_rules.py tagged.txt [--rules english]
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


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def start_up_seconds(*options: str) -> float:
    """Return the CPU time of a process that parses one sentence."""
    before = children_cpu_seconds()
    command = [sys.executable, "-m", "partparse", "parse", *options]
    subprocess.run(command, input=b"Rain/NN fell/VBD\n", stdout=subprocess.DEVNULL, check=True)
    return children_cpu_seconds() - before


def parse_seconds(runner: Runner, text: bytes) -> float:
    start = time.process_time()
    runner.parse_text(text, split_slash)
    return time.process_time() - start


def main() -> None:
    argument_parser = argparse.ArgumentParser(description=__doc__)
    argument_parser.add_argument("tagged", type=Path, help="word/TAG text, a sentence a line")
    argument_parser.add_argument("--rules", default="english")
    options = argument_parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        extra = Path(folder, "my.rules")
        starts_without, starts_with = [], []
        for edit in range(ROUNDS // 3):
            extra.write_text(RULES.replace("VG", f"VG{edit}"))  # an edit, so that no cache has it
            starts_without.append(start_up_seconds("-r", options.rules))
            starts_with.append(start_up_seconds("-r", options.rules, f"--extra-rules={extra}"))
        runners = load_runner(options.rules), load_runner(options.rules, extra_rules=extra)
    print(f"start-up  {min(starts_without):.2f} s without, {min(starts_with):.2f} s with")
    text = options.tagged.read_bytes()
    times = [[parse_seconds(runner, text) for runner in runners] for _ in range(ROUNDS)]
    without, with_extra = map(min, zip(*times, strict=True))
    tokens = len(text.split())
    print(f"speed     {without / with_extra:.2f} of {tokens / without:,.0f} tokens a second")


if __name__ == "__main__":
    main()
