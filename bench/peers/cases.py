"""The race's cases: for each field, its usual questions, and the fastest tool that its users have for them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """A threshold join, or with `k` the best matches. A side is FILE or FILE:ROWS; without `s` it is a self-join."""

    field: str
    subject: str
    peer: str
    r: str
    s: str | None = None
    measure: str = "jaccard"
    threshold: float = 0
    k: int = 0
    form: str = ""  # How both sides get the records, if not as the command's files of sets.

    @property
    def sides(self) -> list[str]:
        return [self.r, self.s] if self.s else [self.r]

    @property
    def title(self) -> str:
        question = f"best {self.k}" if self.k else "duplicates" if self.form else "pairs"
        return f"{self.subject}: {question}" + (f" at {self.threshold}" if self.threshold else "")


NAMES, TEXT, CHEMISTRY, GENOMES = "Names", "Near-duplicate text", "Chemistry", "Genomes"

CASES = [
    Case(NAMES, "Place names", "sp_matmul_rs", "cities-queries.sets", "cities.sets", "cosine", threshold=0.8, k=10),
    Case(NAMES, "Place names", "sp_matmul_rs", "cities-queries.sets", "cities.sets", "cosine", k=1),
    Case(NAMES, "Place names", "sp_matmul_rs", "cities-queries.sets", "cities.sets", "cosine", k=10),
    Case(TEXT, "5,000 Linux files", "datatrove", "source.sets:5000", threshold=0.8, form="file"),
    Case(TEXT, "Linux files as text", "rensa", "source.sets", threshold=0.8, form="text"),
    Case(TEXT, "Linux files as integers", "rensa", "source.sets", threshold=0.8, form="integers"),
    Case(TEXT, "Linux files as integers", "rensa", "source.sets", threshold=0.5, form="integers"),
    Case(TEXT, "Linux files as hashes", "rensa", "source.sets", threshold=0.8, form="hashes"),
    Case(TEXT, "Linux files", "SciPy", "source.sets", threshold=0.1),
    Case(CHEMISTRY, "Sparse fingerprints", "chemfp", "morgan-queries.sets", "morgan.sets", threshold=0.4),
    Case(CHEMISTRY, "Sparse fingerprints", "chemfp", "morgan-queries.sets", "morgan.sets", k=10),
    Case(CHEMISTRY, "Sparse fingerprints", "NumKong", "morgan-queries.sets", "morgan.sets", k=10, form="bits"),
    Case(CHEMISTRY, "Dense fingerprints", "chemfp", "rdkit-path.sets", threshold=0.8),
    Case(CHEMISTRY, "Dense fingerprints", "chemfp", "rdkit-path.sets:1000", "rdkit-path.sets", k=10),
    Case(CHEMISTRY, "Dense fingerprints", "NumKong", "rdkit-path.sets:1000", "rdkit-path.sets", k=10, form="bits"),
    Case(GENOMES, "RefSeq sketches", "sp_matmul_rs", "refseq.sets:5000", "refseq.sets", "cosine", k=10),
    Case(GENOMES, "RefSeq sketches", "SciPy", "refseq.sets", threshold=0.1),
    Case(GENOMES, "Generated sketches", "SciPy", "generated.sets", threshold=0.5),
    Case(GENOMES, "Generated sketches", "SciPy", "generated.sets", threshold=0.05),
]
