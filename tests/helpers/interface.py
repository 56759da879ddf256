"""What partparse offers, as pairs of an owner and a word. tests/public_api.txt explains them."""

import inspect
from collections import defaultdict

import click

import partparse
from partparse.cli import partparse as program

ONLY_RETURNED = {"Grammar", "Score"}  # so their constructors are private
UNPACKED = {"Clause", "Phrase", "Span", "Token"}  # so not even a field can be added


def examples():
    """An instance of each class whose members are public, since some are set only on those."""
    parser = partparse.Parser("english")
    tree = parser.parse([("The", "DT"), ("dog", "NN"), ("barked", "VBD")])
    text_parser = partparse.TextParser("english")
    document = text_parser.parse("The dog barked.")
    sweep = partparse.sweep([tree], parser)
    return {
        "Grammar": partparse.learn([tree], 100, method="classic"),
        "InputError": partparse.InputError("cause", "path"),
        "Parse": tree,
        "Parser": parser,
        "Score": partparse.evaluate([tree], [tree]),
        "TextParser": text_parser,
        "TextParser.parse()": document,
        "TextParser.parse()[]": document[0],
        "Tree": partparse.Tree("TOP"),
        "sweep()": sweep,
        "sweep().at()": sweep.at(50),
    }


def python_interface(members):
    """`members` has the pairs such as ("Tree", ".label") to look for. Others are private."""
    for name in partparse.__all__:
        thing = getattr(partparse, name)
        yield "__all__", name
        if inspect.isclass(thing):
            bases = (base.__name__ for base in thing.__mro__[1:])
            known = (*partparse.__all__, "ValueError", "tuple")
            yield from ((name, f"is:{base}") for base in bases if base in known)
        if name in UNPACKED:
            yield name, f"length:{len(thing._fields)}"
        if name not in (*ONLY_RETURNED, "PartparseError"):
            yield from parameters(name, thing)
    instances = examples()
    for owner, member in members:
        if hasattr(instances[owner], member[1:]):
            yield owner, member
            if inspect.isroutine(method := getattr(instances[owner], member[1:])):
                yield from parameters(owner + member, method)


def parameters(owner, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        word = parameter.name
        if parameter.kind != parameter.KEYWORD_ONLY:
            word = f"{place}:{word}"
        if parameter.default is not parameter.empty:
            is_plain = isinstance(parameter.default, str | int | float | None)
            word += f"={parameter.default!r}" if is_plain else "=..."
        yield owner, word


def command_interface(command=program, owner="partparse"):
    context = click.Context(command)
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for place, argument in enumerate(arguments, 1):
        many, needed = "..." * (argument.nargs != 1), "!" * argument.required
        yield owner, f"{place}:{argument.name.upper()}{many}{needed}"
    for option in (p for p in command.params if isinstance(p, click.Option)):
        value, many = "=" * (not (option.is_flag or option.count)), "..." * option.multiple
        for flag in (*option.opts, *option.secondary_opts):
            yield owner, f"{flag}{value}{many}{'!' * option.required}"
        for choice in getattr(option.type, "choices", ()):
            yield f"{owner} {max(option.opts, key=len)}", choice
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield owner, name
            yield from command_interface(command.get_command(context, name), f"{owner} {name}")


def read_pairs(text):
    for line in text.splitlines():
        if line and not line.startswith("#"):
            owners, words = line.split(": ")
            yield from ((owner, word) for owner in owners.split(", ") for word in words.split())


def write_pairs(pairs):
    words, owners = defaultdict(list), defaultdict(list)
    for owner, word in pairs:
        words[owner].append(word)
    for owner in words:
        owners[" ".join(words[owner])].append(owner)
    return "\n".join(f"{', '.join(names)}: {line}" for line, names in owners.items())
