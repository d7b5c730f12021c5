"""Tables and elements as nested lists of integers, whose text both GP and JSON read."""

from _differential.tables import Table

_TABLES = {"product", "hermite", "hermite_by_lll", "popov", "howell", "power", "approximants"}


def encoded(value, ring):
    if isinstance(value, Table):
        return value.map(ring.encode).rows
    return ring.encode(value) if isinstance(value, type(ring.one)) else value


def decoded(question, reply, A):
    decode = A.ring.decode
    if question in _TABLES:
        return A.like(reply, len(reply[0]) if reply else A.n).map(decode)
    if question == "factors":
        return list(map(decode, reply))
    return decode(reply) if question == "det" else reply


def has_entries(*arguments):
    """An empty list would lose a table's shape."""
    return all(A.m and A.n for A in arguments if isinstance(A, Table))
