"""Sparse matrices: pivots from the pattern, Schur complements, and dense engines on the rest."""
