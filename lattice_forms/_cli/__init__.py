"""The `lattice-forms` command: read matrices, call one method, write the result."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from lattice_forms._cli import inputs, outputs
from lattice_forms._cli.operations import OPERATIONS
from lattice_forms._core.messages import located
from lattice_forms._formats import files
from lattice_forms._formats.registry import FORMATS
from lattice_forms.errors import AmbiguousInputWarning, LatticeFormsError
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rings import ZZ
from lattice_forms.rings.parsing import as_ring, under_fractions

PROGRAM = "lattice-forms"
# The flags that only some operations take.
_FLAGS = ("side", "algorithm", "modulus")
_READING = ("header", "index", "decimal", "skiprows")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: {message} (see --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=PROGRAM,
        description="Exact linear algebra over the integers and over F[x].",
        epilog="operations:\n" + "\n".join(f"  {k:9} {v.summary}" for k, v in OPERATIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("operation", choices=OPERATIONS, metavar="OPERATION", help="one of those listed below")
    add(
        "files", nargs="+", metavar="FILE", help="a matrix in any known format; - is standard input"
    )
    add("--ring", help="ZZ, QQ[x], GF(7)[s], ...; by default what the files show")
    add("-o", "--output", metavar="FILE", help="write here, in the format that the suffix names")
    add("--format", choices=FORMATS, help="the format of the output")
    add("--side", choices=("right", "left"), help="for kernel and solve: left is X A = B")
    add("--modulus", metavar="N", help="work modulo this integer or polynomial, such as 2^64")
    add("--algorithm", metavar="NAME", help="the engine; an unknown name lists the others")
    equations = (
        f"{k}: {v.decomposition.summary}" for k, v in OPERATIONS.items() if v.decomposition
    )
    add("--transform", action="store_true", help=f"with the transforms ({', '.join(equations)})")
    add("--version", action="version", version=f"{PROGRAM} {_version()}")
    add = parser.add_argument_group("input that is ambiguous").add_argument
    add("--input-format", choices=FORMATS, metavar="FORMAT", help="one of those of --format")
    add("--skiprows", type=int, metavar="N", help="drop the first N lines")
    add("--header", action=argparse.BooleanOptionalAction, help="the first row holds labels")
    add("--index", action=argparse.BooleanOptionalAction, help="the first column holds labels")
    add("--delimiter", metavar="MARK", help="what stands between cells")
    add("--decimal", metavar="MARK", help="the decimal mark, . or ,")
    return parser


def _version() -> str:
    try:
        return metadata.version(PROGRAM)
    except metadata.PackageNotFoundError:
        return "(not installed)"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0, 1 for a failure, 2 for wrong usage or 130 for Ctrl-C."""
    parser = _parser()
    args = parser.parse_intermixed_args(arguments)
    if problem := _misuse(args):
        parser.error(problem)
    try:
        _run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has what it wanted. This keeps Python's own last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except MemoryError:
        return _fail("out of memory")
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except LatticeFormsError as error:
        return _fail(_with_flags(str(error)))
    return 0


def _misuse(args: argparse.Namespace) -> str | None:
    count = len(args.files)
    operation = OPERATIONS[args.operation]
    several_results = count > 1 and not operation.joint
    if args.operation == "solve" and count != 2:
        return f"solve: expected the 2 files A and B, got {count}"
    if args.operation == "howell" and args.modulus is None:
        return "howell: expected --modulus"
    if args.files.count("-") > 1:
        return "expected standard input once, got - twice"
    if several_results and (args.output not in (None, "-") or args.format == "npy"):
        return f"expected one FILE for one output, got {count}"
    for flag in _FLAGS:
        if getattr(args, flag) is not None and flag not in operation.flags:
            takers = [name for name, other in OPERATIONS.items() if flag in other.flags]
            return f"--{flag}: expected {_listed(takers)}, got {args.operation}"
    if args.transform:
        if operation.decomposition is None:
            takers = [name for name, other in OPERATIONS.items() if other.decomposition]
            return f"--transform: expected {_listed(takers)}, got {args.operation}"
        if args.algorithm not in (None, "auto") and not operation.decomposition.flags:
            return f"--algorithm: expected none, since {args.operation} --transform has one engine"
        if (args.format or files.format_of(Path(args.output or ""))) == "npy":
            return "--transform: expected a format that holds several matrices, got npy"
    if args.output not in (None, "-") and not (args.format or files.format_of(Path(args.output))):
        return f"--output: expected a suffix such as .csv or .json, or --format, got {args.output}"
    return None


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]}"


def _say(message: str) -> None:
    print(f"{PROGRAM}: {' '.join(message.splitlines())}", file=sys.stderr)


def _fail(message: str, status: int = 1) -> int:
    _say(message)
    return status


def _with_flags(message: str) -> str:
    """The library's advice in the command's terms."""
    message = re.sub(r"\b(header|index)=True", r"--\1", message)
    message = re.sub(r"\b(header|index)=False", r"--no-\1", message)
    message = re.sub(r"\bformat='(\w+)'", r"--input-format \1", message)
    message = message.replace("howell_form", "howell")
    message = re.sub(r"parse_all reads (?:them all|several)", "a file for each reads them", message)
    message = re.sub(r"\b(delimiter|decimal|skiprows|ring)=(?=['0-9])", r"--\1 ", message)
    return re.sub(r"\b(delimiter|decimal|skiprows|ring)=", r"--\1", message)


def _run(args: argparse.Namespace) -> None:
    operation = OPERATIONS[args.operation]
    matrices = _read_all(args, operation.joint, operation.fractions)
    operation = operation.decomposition if args.transform and operation.decomposition else operation
    given = {flag: getattr(args, flag) for flag in operation.flags}
    flags = {flag: value for flag, value in given.items() if value is not None}
    path = None if args.output == "-" else args.output
    if operation.joint:
        outputs.emit(operation.compute(*matrices, **_over(matrices[0], flags)), path, args.format)
        return
    for k, (name, A) in enumerate(zip(args.files, matrices, strict=True)):
        try:
            result = operation.compute(A, **_over(A, flags))
        except LatticeFormsError as error:
            raise located(error, inputs.display(name)) from None
        if k and not outputs.is_scalar(result):
            print()
        outputs.emit(result, path, args.format)


def _over(A: Any, flags: dict[str, str]) -> dict[str, Any]:
    """The flags for this matrix. Over F[x] the modulus may stay text."""
    if "modulus" not in flags or A.ring != ZZ:
        return flags
    return {**flags, "modulus": inputs.integer(flags["modulus"])}


def _read_all(args: argparse.Namespace, over_one_ring: bool, fractions: bool) -> list[Any]:
    ring = (
        None
        if args.ring is None
        else as_ring(under_fractions(args.ring) if fractions else args.ring)
    )
    options: Any = {name: getattr(args, name) for name in _READING}
    options["delimiter"] = {"tab": "\t", "\\t": "\t"}.get(args.delimiter, args.delimiter)
    options["format"] = args.input_format
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", AmbiguousInputWarning)
        matrices = [inputs.read(name, ring, options, fractions) for name in args.files]
    for doubt in doubts:
        _say(f"warning: {_with_flags(str(doubt.message))}")
    common = next((A.ring for A in matrices if A.ring != ZZ), None)
    if common is None or not over_one_ring:
        return matrices
    return [PolyMatrix(A, common) if A.ring == ZZ else A for A in matrices]
