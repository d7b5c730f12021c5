"""How often a case has each size. Most are small; the rare ones are large enough for kernels."""

from typing import NamedTuple


class Size(NamedTuple):
    weight: float
    # For each kind of ring, choices of the least order, the greatest, and the bits or degrees.
    integers: tuple = ()
    finite_fields: tuple = ()
    rationals: tuple = ()


_BITS = [1, 1, 2, 2, 4, 4, 8, 8, 16, 25, 26, 27, 31, 32, 52, 53, 54, 62, 63, 64, 65, 200]

# A check takes these, and names the other sizes, the large ones, that it takes too.
ORDINARY = ("small", "medium")
SIZES = {
    "small": Size(
        964,
        integers=((1, 3, [*_BITS, 3000]), (1, 4, _BITS), (1, 6, _BITS), (2, 8, _BITS[:12])),
        finite_fields=((1, 2, [0, 1, 2, 3, 7]), (1, 3, [0, 1, 1, 2, 3]), (1, 4, [1, 1, 1, 2])),
        rationals=((1, 2, [0, 1, 2, 3, 5]), (1, 3, [0, 1, 1, 2])),
    ),
    "medium": Size(
        32,
        integers=(
            (5, 10, [*_BITS, 1000]),
            (7, 16, _BITS),
            (7, 20, _BITS[:12]),
            (20, 36, [1, 2, 4]),
        ),
        finite_fields=((2, 4, [7, 15]), (3, 6, [1, 2, 3]), (5, 9, [1, 2])),
        rationals=((2, 3, [3, 4]), (3, 4, [1, 2]), (4, 5, [1])),
    ),
    "wide": Size(1, integers=((40, 70, [1, 2, 4, 8, 16]), (66, 100, [1, 2, 4, 8]))),
    "high order": Size(0.2, integers=((150, 160, [1, 2, 4, 8]), (160, 210, [1, 4, 8]))),
    "huge": Size(0.06, integers=((384, 400, [1, 2, 4, 8]),)),
    "long entries": Size(
        0.6, integers=((3, 8, [2000, 8000]), (8, 14, [1000, 3000]), (12, 20, [1000, 2000]))
    ),
    "long and wide": Size(0.1, integers=((20, 28, [3000, 6000]), (32, 44, [1000, 2000]))),
    "longest": Size(0.06, integers=((10, 13, [30_000, 50_000]), (16, 20, [12_000]))),
    "packed": Size(
        2,
        finite_fields=((2, 3, [200]), (3, 5, [50]), (6, 9, [14]), (13, 16, [3])),
        rationals=((4, 5, [100]), (8, 9, [24])),
    ),
    # The check builds its own input.
    "special": Size(0.2, integers=((2, 5, [1, 1, 2]),)),
}
