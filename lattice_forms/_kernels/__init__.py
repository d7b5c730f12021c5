"""Loops compiled by Numba. Only `field`, `pieces` and `loading` can be imported without it.

A kernel checks no argument and no index, allocates nothing, and does a bounded piece of work.
Numba converts a scalar to its declared type in silence, so a caller passes that very type.
"""
