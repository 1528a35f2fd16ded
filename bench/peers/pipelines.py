"""datatrove's MinHash pipeline against the command, each from a file of JSON lines to one without its duplicates."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from cases import Case
from chart import Outcome
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components


def run_datatrove(inputs: Path, work: Path) -> tuple[float, set[int]]:
    """Its four stages with their defaults, but for splitting words at spaces, which is faster than its own spaCy."""
    os.environ["TQDM_DISABLE"] = "1"
    from datatrove.pipeline.dedup import minhash
    from datatrove.pipeline.readers import JsonlReader
    from datatrove.pipeline.writers import JsonlWriter
    from datatrove.utils.logging import logger
    from datatrove.utils.word_tokenizers import WordTokenizer

    logger.remove()
    members: dict[str, Any] = dict.fromkeys(
        ("word_tokenize", "sent_tokenize", "span_tokenize"), staticmethod(str.split)
    )
    splitter = type("Splitter", (WordTokenizer,), members)()
    signatures, buckets, dropped, kept = (str(work / name) for name in ("signatures", "buckets", "dropped", "kept"))
    config = minhash.MinhashConfig()
    start = perf_counter()
    minhash.MinhashDedupSignature(signatures, config, splitter).run(JsonlReader(str(inputs)).run())
    for bucket in range(config.num_buckets):
        minhash.MinhashDedupBuckets(signatures, buckets, config=config).run(None, bucket, config.num_buckets)
    minhash.MinhashDedupCluster(buckets, dropped, config).run()
    staying = minhash.MinhashDedupFilter(dropped).run(JsonlReader(str(inputs)).run())
    ids = {int(document.id) for document in JsonlWriter(kept, compression=None).run(staying)}
    return perf_counter() - start, ids


def exact_groups(sets: csr_matrix, threshold: float) -> Any:
    shared, sizes = (sets @ sets.T).tocoo(), np.diff(sets.indptr)
    is_match = shared.data / (sizes[shared.row] + sizes[shared.col] - shared.data) >= threshold
    links = csr_matrix((np.ones(is_match.sum()), (shared.row[is_match], shared.col[is_match])), shape=shared.shape)
    return connected_components(links, directed=False)[1]


def datatrove(program: str, case: Case, lines: list[str], sets: csr_matrix) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source, output = folder / "in" / "texts.jsonl", folder / "kept.jsonl"
        source.parent.mkdir()
        source.write_text(
            "".join(json.dumps(json.loads(line) | {"id": str(at)}) + "\n" for at, line in enumerate(lines))
        )
        theirs, their_kept = run_datatrove(source.parent, folder)
        options = ["--column", "text", "--tokens", "shingles:5", "-t", str(case.threshold), "--threads", "1", "--quiet"]
        start = perf_counter()
        subprocess.run([program, "dedupe", source, *options, "-o", output], check=True)
        ours = perf_counter() - start
        kept = [int(json.loads(line)["id"]) for line in output.read_text().splitlines()]
    groups = exact_groups(sets, case.threshold)
    their_dropped = sorted(set(range(len(lines))) - their_kept)
    lone = int((np.bincount(groups)[groups[their_dropped]] == 1).sum())
    remark = f"{lone} of the {len(their_dropped)} that it drops match nothing; setjoin drops {len(lines) - len(kept)}"
    return Outcome(theirs, ours, answers_agree=kept == sorted(np.unique(groups, return_index=True)[1]), remark=remark)
