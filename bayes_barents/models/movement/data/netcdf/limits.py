"""How much is read. Each limit is checked before the values that it counts are loaded."""

from typing import NamedTuple

from bayes_barents.errors import InputError


class Limit(NamedTuple):
    most: int
    what: str
    remedy: str

    def require(self, count: int, where: str) -> None:
        if count > self.most:
            raise InputError(
                f"{where}: has {count:,} {self.what}, and the limit is {self.most:,}. {self.remedy}"
            )


_THIN = "Thin its grid or its levels. The model's squares are 20 km wide."
FILES = Limit(2_000, "files", "Give only those of the year, or monthly means.")
TIMES = Limit(100_000, "times", "Keep only those of the year, or give monthly means.")
LEVELS = Limit(1_000, "levels", "Keep fewer. Only the upper 200 m are used.")
POINTS = Limit(20_000_000, "grid points", "Cut it down to 60–86°N.")
NEAR_POINTS = Limit(4_000_000, "grid points around the Barents Sea", _THIN)
VALUES = Limit(1_000_000_000, "values to read after cropping", _THIN)
# A chunk, like a gzipped file, is unpacked whole however little of it is wanted.
CHUNK_BYTES = Limit(2**30, "bytes in a chunk", "Write it with smaller chunks.")
GZIP_BYTES = Limit(2**27, "bytes of gzip", "Unpack it first.")
