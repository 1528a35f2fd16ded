"""The right answers, by the definitions and by brute force."""

import collections
import itertools
import math
import re
import unicodedata
from fractions import Fraction

# Cosine is squared, to stay exact.
MEASURES = {
    "jaccard": lambda o, r, s: Fraction(o, r + s - o),
    "cosine": lambda o, r, s: Fraction(o * o, r * s),
    "dice": lambda o, r, s: Fraction(2 * o, r + s),
    "overlap": lambda o, r, s: Fraction(o),
    "containment": lambda o, r, s: Fraction(o, r),
    "overlap-coefficient": lambda o, r, s: Fraction(o, min(r, s)),
}


def ordered_pairs(r, s, measure, threshold):
    """All (i, j, score), with records numbered from 1, and none of a record with itself if s is None."""
    least = Fraction(threshold) ** (2 if measure == "cosine" else 1)
    for (i, a), (j, b) in itertools.product(enumerate(map(set, r), 1), enumerate(map(set, r if s is None else s), 1)):
        if a & b and (s is not None or i != j):
            value = MEASURES[measure](len(a & b), len(a), len(b))
            if value >= least:
                yield i, j, math.sqrt(value) if measure == "cosine" else float(value)


def join(r, s, measure, threshold):
    once = s is None and measure != "containment"
    return [(i, j, score) for i, j, score in ordered_pairs(r, s, measure, threshold) if not once or i < j]


def best(r, s, measure, threshold, k):
    by_record = itertools.groupby(ordered_pairs(r, s, measure, threshold), key=lambda pair: pair[0])
    return [pair for _, pairs in by_record for pair in sorted(pairs, key=lambda p: (-p[2], p[1]))[:k]]


def groups(r, measure, threshold):
    group = {i: i for i in range(1, len(r) + 1)}
    for i, j, _ in ordered_pairs(r, None, measure, threshold):
        low, high = sorted((group[i], group[j]))
        group = {record: low if old == high else old for record, old in group.items()}
    return list(group.items())


def dropped(r, measure, threshold, keep):
    """(i, j, score) for each record i that the kept record j stands for."""
    pairs = list(ordered_pairs(r, None, measure, threshold))
    matched = collections.Counter(j for _, j, _ in pairs)
    merit = {"first": lambda _: 0, "longest": lambda i: len(set(r[i - 1])), "central": lambda i: matched[i]}[keep]
    kept = set()
    for i in sorted(range(1, len(r) + 1), key=lambda i: (-merit(i), i)):
        if not any(a == i and b in kept for a, b, _ in pairs):
            kept.add(i)
    offers = sorted((i, -score, j) for i, j, score in pairs if i not in kept and j in kept)
    return [next((i, j, -score) for i, score, j in of_one) for _, of_one in itertools.groupby(offers, lambda o: o[0])]


def one_to_one(r, s, measure, threshold):
    taken = []
    for i, j, score in sorted(ordered_pairs(r, s, measure, threshold), key=lambda pair: (-pair[2], pair)):
        if all(i != other_i and j != other_j for other_i, other_j, _ in taken):
            taken.append((i, j, score))
    return sorted(taken)


def with_idf(r, s):
    """Both sides, with as many copies of each token as it weighs."""
    sets = [set(tokens) for tokens in r + (s or []) if tokens]
    holders = collections.Counter(token for tokens in sets for token in tokens)

    def rarity(count):
        return 1 + math.log((1 + len(sets)) / (1 + count))

    def copies(tokens):
        weights = {token: max(1, round(15 * (rarity(holders[token]) / rarity(1)) ** 2)) for token in tokens}
        return [(token, copy) for token, weight in weights.items() for copy in range(weight)]

    return [copies(tokens) for tokens in r], s and [copies(tokens) for tokens in s]


def within_blocks(sets, keys):
    """Sets that share no token across keys. One whose key is None shares none at all."""
    return [[] if key is None else [(key, token) for token in tokens] for tokens, key in zip(sets, keys, strict=True)]


def words(text):
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in folded).split()


def mixed(text):
    found = []
    for term in text.split():
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", " ".join(words(term))))
        runs = re.findall("[0-9]+|[^0-9 ]+", unicodedata.normalize("NFC", plain))
        if whole := "".join(runs):
            found += [*runs, whole, *(f"#{whole}$"[i : i + 3] for i in range(len(whole)))]
    return found


def tokens(text, kind):
    name, _, length = kind.partition(":")
    if name == "split":
        return text.split()
    if name == "mixed":
        return mixed(text)
    found = words(text)
    if name == "words" or not found:
        return found
    n = int(length)
    if name == "shingles":
        return [" ".join(found[i : i + n]) for i in range(max(1, len(found) - n + 1))]
    padded = "#" * (n - 1) + " ".join(found) + "$" * (n - 1)
    return [padded[i : i + n] for i in range(len(padded) - n + 1)]
