"""The right answers, by the definitions and by brute force. A pair is (r, s, overlap, score)."""

import math
from collections import Counter
from fractions import Fraction

# Cosine is squared, to stay exact.
MEASURES = {
    "jaccard": lambda shared, r, s: Fraction(shared, r + s - shared),
    "cosine": lambda shared, r, s: Fraction(shared * shared, r * s),
    "dice": lambda shared, r, s: Fraction(2 * shared, r + s),
    "overlap": lambda shared, r, s: Fraction(shared),
    "containment": lambda shared, r, s: Fraction(shared, r),
    "overlap-coefficient": lambda shared, r, s: Fraction(shared, min(r, s)),
}


def idf(sets):
    count = sum(map(bool, sets))
    holders = Counter(token for each in sets for token in each)

    def rarity(held):
        return 1 + math.log((1 + count) / (1 + held))

    return {token: max(1, round(15 * (rarity(held) / rarity(1)) ** 2)) for token, held in holders.items()}


def ordered_pairs(r, s, threshold=0, measure="jaccard", weights=None, same=None, s_same=None):
    r_sets, s_sets = [set(each or ()) for each in r], [set(each or ()) for each in (r if s is None else s)]
    weight = idf(r_sets if s is None else r_sets + s_sets) if weights else {}
    least = Fraction(threshold) ** (2 if measure == "cosine" else 1)
    for i, a in enumerate(r_sets):
        for j, b in enumerate(s_sets):
            if not a & b or (s is None and i == j):
                continue
            if same is not None and (same[i] is None or same[i] != (same if s is None else s_same)[j]):
                continue
            shared, r_size, s_size = (sum(weight.get(token, 1) for token in each) for each in (a & b, a, b))
            value = MEASURES[measure](shared, r_size, s_size)
            if value >= least:
                yield i, j, shared, math.sqrt(value) if measure == "cosine" else float(value)


def join(r, s=None, **how):
    once = s is None and how.get("measure") != "containment"
    return [pair for pair in ordered_pairs(r, s, **how) if not once or pair[0] < pair[1]]


def best(r, s, k, **how):
    ranked = sorted(ordered_pairs(r, s, **how), key=lambda pair: (-pair[3], pair[1]))
    return [pair for i in range(len(r)) for pair in [each for each in ranked if each[0] == i][:k]]


def one_to_one(r, s, **how):
    taken = []
    for pair in sorted(ordered_pairs(r, s, **how), key=lambda pair: (-pair[3], pair[0], pair[1])):
        if all(pair[0] != other[0] and pair[1] != other[1] for other in taken):
            taken.append(pair)
    return sorted(taken)


def representatives(r, keep, **how):
    pairs = list(ordered_pairs(r, None, **how))
    merit = {
        "first": lambda _: 0,
        "longest": lambda i: len(set(r[i])),
        "central": lambda i: sum(p[1] == i for p in pairs),
    }
    kept = set()
    for i in sorted(range(len(r)), key=lambda i: (-merit[keep](i), i)):
        if not any(pair[0] == i and pair[1] in kept for pair in pairs):
            kept.add(i)
    return [
        i if i in kept else min((-p[3], p[1]) for p in pairs if p[0] == i and p[1] in kept)[1] for i in range(len(r))
    ]


def groups(r, **how):
    first = list(range(len(r)))
    for i, j, *_ in ordered_pairs(r, None, **how):
        low, high = sorted((first[i], first[j]))
        first = [low if each == high else each for each in first]
    return first
