"""Every name, signature, engine and flag of a release still works.

released.txt holds them, one a line. `python -m tests.test_released` prints the lines for the
library as it is; add those that are new at each release, and never remove one.
"""

import inspect
import io
import pkgutil
import re
from contextlib import redirect_stdout, suppress
from pathlib import Path

import pytest

import lattice_forms
from lattice_forms import ArgumentError, IntegerMatrix, PolyMatrix
from lattice_forms._cli import main

LINES = Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()


def released(kind):
    return [line.split(" ", 2)[1:] for line in LINES if line.startswith(f"{kind} ")]


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("lattice_forms")


def spelled(function):
    """The signature without its annotations."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def names(path, value):
    """(path, signature) for a function or a class, and for the members of a class."""
    has_signature = is_ours(value.__init__ if inspect.isclass(value) else value)
    is_tuple = inspect.isclass(value) and issubclass(value, tuple)
    yield path, spelled(value) if callable(value) and (has_signature or is_tuple) else "-"
    if inspect.isclass(value):
        for name in sorted({name for base in filter(is_ours, value.mro()) for name in vars(base)}):
            member = getattr(value, name, None)
            is_operator = name.startswith("__") and inspect.isfunction(member) and is_ours(member)
            if not name.startswith("_") or (
                is_operator and not re.search("reduce|state|init|new", name)
            ):
                yield from names(f"{path}.{name}", member)


def public_names():
    found = pkgutil.walk_packages(lattice_forms.__path__, "lattice_forms.", onerror=id)
    seen = set()
    for path in ["lattice_forms", *(module.name for module in found if "._" not in module.name)]:
        module = pkgutil.resolve_name(path)
        own = [
            name for name, value in vars(module).items() if getattr(value, "__module__", "") == path
        ]
        for name in getattr(module, "__all__", [name for name in own if not name.startswith("_")]):
            value = getattr(module, name)
            # A second path to the same object needs only to resolve.
            yield from (
                [(f"{path}:{name}", "-")] if id(value) in seen else names(f"{path}:{name}", value)
            )
            seen.add(id(value))


def engines():
    """The names that each method takes, from the error that an unknown one gets."""
    for A in IntegerMatrix([[2]]), PolyMatrix([["x"]]):
        for name, method in inspect.getmembers(A, inspect.ismethod):
            parameters = inspect.signature(method).parameters
            if "algorithm" in parameters and not name.startswith("_"):
                given = [A] * ("other" in parameters) + [2] * (name == "howell_form")
                with pytest.raises(ArgumentError) as caught:
                    method(*given, algorithm="")
                yield (
                    f"{type(A).__name__}.{name}",
                    set(re.findall("'([a-z-]+)'", str(caught.value))),
                )


def command_words():
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        main(["--help"])
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*|(?<=\n  )[a-z]+(?= )", text.getvalue()))


@pytest.mark.parametrize(
    ("path", "signature"), [pytest.param(*pair, id=pair[0]) for pair in released("name")]
)
def test_a_released_call_still_binds(path, signature):
    value = pkgutil.resolve_name(path)
    if signature == "-":
        return
    # A function may gain arguments with defaults: keyword-only ones, or at the end.
    known = set(re.findall(r"\w+", signature))
    parameters = inspect.signature(value).parameters.values()
    kept = list(parameters)
    while kept and kept[-1].name not in known and kept[-1].default is not kept[-1].empty:
        kept.pop()
    kept = [p for p in kept if p.name in known or p.kind != p.KEYWORD_ONLY or p.default is p.empty]
    assert str(inspect.Signature([p.replace(annotation=p.empty) for p in kept])) == signature


def test_engine_names_stay():
    now = dict(engines())
    assert [
        method for method, old in released("engines") if not now[method] >= set(old.split())
    ] == []


def test_the_commands_words_stay():
    assert command_words() >= {word for _, words in released("command") for word in words.split()}


if __name__ == "__main__":
    for pair in public_names():
        print("name", *pair)
    for method, known in engines():
        print("engines", method, *sorted(known))
    print("command lattice-forms", *sorted(command_words()))
