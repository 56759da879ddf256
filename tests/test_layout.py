"""The layers of the package: imports go down, and a name has one meaning and one home."""

import ast
import doctest
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "partparse"

# From the bottom up. A package may import its own modules and those of lower layers.
LAYERS = [
    "errors drawing",
    "heads phrases support",
    "parallel",
    "tree",
    "formats",
    "grammar",
    "parsing",
    "scoring",
    "explaining text",
    "learning spelling report",
    "extraction teaching",
    "cli",
    "__main__",
]
# The same within a package. "*" stands for the modules that are not named.
INNER_LAYERS = {
    "formats": ["input", "*"],
    "parsing": ["kernel", "compiling", "*"],
    "text": [
        "english characters batch",
        "records markup",
        "tokens plain",
        "tagging",
        "pipeline",
        "*",
    ],
    "learning": ["*", "classic guide", "scaffold", "learner"],
}
PUBLIC_ANYWAY = {"_asdict", "_fields", "_make", "_replace", "_field_defaults", "_exit"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_name(path): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}


def imports(tree):
    """Each module of ours and the name taken from it, also in functions and for type checking."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for root, _, name in (name.partition(".") for name in names):
            if root == "partparse":
                module, _, last = name.rpartition(".")
                yield (name, "") if name in MODULES else (module or "__init__", last)


def goes_up(layers, source, target):
    levels = {
        package: level for level, packages in enumerate(layers) for package in packages.split()
    }
    source, target = (package if package in levels else "*" for package in (source, target))
    return source != target and levels[target] >= levels[source]


@pytest.mark.parametrize("module", sorted(set(MODULES) - {"__init__"}))
def test_imports_go_down(module):
    package, inner, *_ = f"{module}.".split(".")
    for target, _ in imports(MODULES[module]):
        other, target_inner, *_ = f"{target}.".split(".")
        assert not goes_up(LAYERS, package, other), target
        if package == other and package in INNER_LAYERS:
            assert not goes_up(INNER_LAYERS[package], inner, target_inner), target


def test_no_imports_run_in_a_circle():
    graph = {name: {target for target, _ in imports(tree)} for name, tree in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_two_classes_have_one_name():
    nodes = (node for tree in MODULES.values() for node in tree.body)
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert not [name for name, count in names.items() if count > 1]


@pytest.mark.parametrize("module", [m for m, tree in MODULES.items() if ">>> " in ast.dump(tree)])
def test_the_examples_in_docstrings_are_true(module):
    results = doctest.testmod(pytest.importorskip(f"partparse.{module}"))
    assert results.attempted and not results.failed


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in PUBLIC_ANYWAY


def test_no_module_reaches_for_the_private_names_of_another():
    reaches = []
    for module, tree in MODULES.items():
        nodes = list(ast.walk(tree))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        defined |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        names = [name for _, name in imports(tree)] + [
            node.attr
            for node in attributes
            if node.attr not in defined and ast.unparse(node.value) not in ("self", "super()")
        ]
        reaches += [(module, name) for name in names if is_private(name)]
    assert not reaches


def test_only_the_teacher_imports_its_extra():
    def libraries(tree):
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if hasattr(node, "module") else [n.name for n in node.names]
                yield from (name.partition(".")[0] for name in names)

    extra = {"torch", "transformers", "safetensors", "huggingface_hub", "filelock"}
    packages = {
        name.partition(".")[0] for name, tree in MODULES.items() if extra & {*libraries(tree)}
    }
    assert packages == {"teaching"}
