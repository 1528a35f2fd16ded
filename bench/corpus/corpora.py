"""Makes the sharded corpora, as JSON Lines with the field "text". Each is kept once it is whole."""

import itertools
import json
import random
import tarfile
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from supplies import HOME, Unavailable, note, succeeds

Numbers = NDArray[np.uint64]

SHARDS = 16
WORDS_PER_SENTENCE = 12
DOCUMENTS_PER_STEP = 2000


def made(name: str, make: Callable[[Path], None]) -> Path:
    folder = HOME / "corpora" / name
    if not folder.exists():
        note(f"Making the corpus {folder}")
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as unfinished:
            Path(unfinished, name).mkdir()
            make(Path(unfinished, name))
            Path(unfinished, name).rename(folder)
    return folder


def write_texts(path: Path, texts: Iterable[str]) -> None:
    with path.open("w") as file:
        file.writelines(json.dumps({"text": text}) + "\n" for text in texts)


def linux(folder: Path) -> None:
    """All text files of Linux, in their order, as shards of about one size."""
    whole = folder / "_whole"
    with tempfile.TemporaryDirectory() as package:
        if not succeeds("sh", "-c", 'cd "$0" && apt-get download -qq linux-source-6.1 && dpkg-deb -x *.deb .', package):
            raise Unavailable("apt-get cannot download linux-source-6.1; on Debian 12, run apt-get update first")
        with tarfile.open(Path(package, "usr/src/linux-source-6.1.tar.xz"), "r|xz") as archive:
            contents = (file.read() for entry in archive if entry.isfile() and (file := archive.extractfile(entry)))
            write_texts(whole, (each.decode(errors="replace") for each in contents if b"\0" not in each))
    size = whole.stat().st_size
    with whole.open("rb") as lines:
        for shard in range(SHARDS):
            with (folder / f"{shard:02}.jsonl").open("wb") as file:
                while lines.tell() < size * (shard + 1) // SHARDS:
                    file.write(lines.readline())
    whole.unlink()


def questions_about(corpus: Path) -> Callable[[Path], None]:
    """10,000 questions of 30 words. One in ten is a passage of the corpus, and the others are shuffled passages."""

    def make(folder: Path) -> None:
        rng, passages = random.Random(1), []
        for shard in sorted(corpus.iterdir()):
            with shard.open() as lines:
                for line in itertools.islice(lines, 0, None, 3):
                    words = json.loads(line)["text"][:20_000].split()
                    if len(words) > 300:
                        first = rng.randrange(100, len(words) - 30)
                        passages.append(words[first : first + 30])
        chosen = enumerate(rng.sample(passages, 10_000))
        write_texts(
            folder / "questions.jsonl", (" ".join(rng.sample(words, 30) if at % 10 else words) for at, words in chosen)
        )

    return make


def _hashed(numbers: Numbers, salt: int) -> Numbers:
    mixed = (numbers + np.uint64(salt << 56)) * np.uint64(0x9E3779B97F4A7C15)
    hashed: Numbers = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    return hashed


def _shares(numbers: Numbers, salt: int) -> NDArray[np.float64]:
    return (_hashed(numbers, salt) >> np.uint64(11)).astype(np.float64) / 2.0**53


def _packed(text: bytes) -> int:
    return int.from_bytes(text, "little")


def _documents(first: int, words: Numbers) -> bytes:
    """Each number gives its document, so that a near-copy needs only the number of its original."""
    own = np.arange(first, first + DOCUMENTS_PER_STEP, dtype=np.uint64)
    original = np.where(_shares(own, 1) < 0.1, (_shares(own, 2) * own).astype(np.uint64), own)
    lengths = (5 * 30 ** _shares(original, 3)).astype(np.int64)
    ends = np.cumsum(lengths)
    place = (np.arange(ends[-1]) - np.repeat(ends - lengths, lengths)).astype(np.uint64)
    inherited, fresh = (np.repeat(each, lengths) * np.uint64(256) + place for each in (original, own))
    sentences = np.where(_shares(fresh, 4) < 0.04, fresh, inherited)
    stock = (2.0 ** (24 * _shares(sentences, 6))).astype(np.uint64) + np.uint64(1 << 48)
    sentences = np.where(_shares(sentences, 5) < 0.1, stock, sentences)
    slots = sentences[:, None] * np.uint64(16) + np.arange(WORDS_PER_SENTENCE, dtype=np.uint64)
    text = words[(_hashed(slots, 7) >> np.uint64(44)).astype(np.intp)]
    text[ends - lengths, :2] = _packed(b'{"text":'), _packed(b'"')
    text[ends - 1, -1] = _packed(b'"}\n')
    return text.astype("<u8", copy=False).tobytes().translate(None, b"\0")


def generated(gigabytes: float) -> Callable[[Path], None]:
    """Documents of 60 to 1,800 words that follow Zipf's law. A tenth of the documents are near-copies of an earlier
    one, and a tenth of the sentences are from a stock that follows that law too."""

    def make(folder: Path) -> None:
        rng = random.Random(1)
        ranks = (100_000 ** np.linspace(0, 1, 1 << 20, endpoint=False)).astype(np.int64)
        spelled = [bytes(rng.choices(range(97, 123), k=min(2 + len(str(rank)), 7))) + b" " for rank in range(100_000)]
        words = np.array([_packed(word) for word in spelled], np.uint64)[ranks]
        steps = itertools.count(0, DOCUMENTS_PER_STEP)
        for shard in range(SHARDS):
            with (folder / f"{shard:02}.jsonl").open("wb") as file:
                while file.tell() < gigabytes * 1e9 / SHARDS:
                    file.write(_documents(next(steps), words))

    return make


def chain() -> Iterator[str]:
    """200,000 pages in no order, each of which overlaps the next in another."""
    links = random.Random(1).sample(range(200_000), 200_000)
    return (" ".join(f"w{word}" for word in range(15 * link, 15 * link + 200)) for link in links)


def copies() -> Iterator[str]:
    return itertools.repeat(" ".join(f"w{word}" for word in range(100)), 1_000_000)


def short_sets() -> Iterator[str]:
    rng = random.Random(1)
    return (" ".join(f"w{int(20_000 ** rng.random())}" for _ in range(8)) for _ in range(500_000))
