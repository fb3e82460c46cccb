"""What the programs of programs/unseen must answer, found without Prolog or tables.

Each gives, for a size, the weight of every answer: the sum of its integers.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product

from models import dijkstra, reachable

PRIME = 1000003


def components(n: int) -> Iterator[int]:
    @cache
    def imports(a: int) -> list[int]:
        return [a - a % 50 + (a * a * k + 7 * a + k) % 1013 % 50 for k in (1, 2)] + [a // 9] * (a % 50 == 7)

    @cache
    def needs(a: int) -> set[int]:
        return reachable([a], imports)

    return (a + min(b for b in needs(a) if a in needs(b)) for a in range(1, n + 1))


def lookahead(n: int) -> list[int]:
    """Token t is the symbol -t, and 1 << t in a set."""
    rules = [(a, [-(a * a % 97 + 1), (a + 1) % n]) for a in range(n)]
    rules += [(a, [(a * 5 + 2) % n, a // 2, -(a % 89 + 1)]) for a in range(n) if a % 3]
    rules += [(a, [a // 3, (a * 7 + 3) % n]) for a in range(1, n, 4)]
    nullable = set(range(0, n, 5))
    first = defaultdict(int, {-t: 1 << t for t in range(1, 98)})
    follow = defaultdict(int, {0: 1})
    before = None
    while before != (before := (len(nullable), sum(first.values()), sum(follow.values()))):
        for head, body in rules:
            starts, vanishes = 0, True
            for symbol in reversed(body):
                follow[symbol] |= starts | follow[head] * vanishes
                starts = first[symbol] | starts * (symbol in nullable)
                vanishes &= symbol in nullable
            first[head] |= starts
            if vanishes:
                nullable.add(head)
    return [a + t for a in range(n) for t in range(98) if follow[a] >> t & 1]


def partitions(n: int) -> list[int]:
    ways = [1] + [0] * n
    for part in range(1, n + 1):
        for total in range(part, n + 1):
            ways[total] += ways[total - part]
    return [each % PRIME for each in ways[1:]]


def materials(n: int) -> list[int]:
    bills = [Counter({i % 40: 1}) for i in range(n + 1)]
    for level in range(1, 6):
        lower, bills = bills, [Counter() for _ in bills]
        for i, k in product(range(n + 1), (1, 2, 3)):
            for raw, each in lower[(i * (2 * k + 1) + k * k * level) % n].items():
                bills[i][raw] += (1 + (i + k) % 4) * each
    return [raw + total for bill in bills[1:] for raw, total in bill.items()]


def prover(n: int) -> list[int]:
    """By truth tables, with a bit for each of the sixteen rows."""

    def truth(depth: int, seed: int) -> int:
        if depth == 0:
            return (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)[seed % 4]
        a, b = truth(depth - 1, (seed * 7919 + 13) % PRIME), truth(depth - 1, (seed * 4801 + 77) % PRIME)
        return (a | b, ~a | b, ~(a ^ b))[seed % 3] & 0xFFFF

    return [k for k in range(1, n + 1) if truth(4, k) == 0xFFFF]


def rewriting(n: int) -> list[int]:
    """The rules reach every binary tree over the tables, in every order."""

    @cache
    def plans(tables: frozenset[int]) -> list[tuple[int, int]]:
        found = [(10 + t * t % 90, 0) for t in tables if len(tables) == 1]
        for size in range(1, len(tables)):
            for left in map(frozenset, combinations(tables, size)):
                for (a, a_cost), (b, b_cost) in product(plans(left), plans(tables - left)):
                    found.append((a * b // 20, a_cost + b_cost + a + a * b // 20))
        return found

    return [k + cost for k in range(1, n + 1) for _, cost in plans(frozenset(range(k, k + 5)))]


def salesman(n: int) -> list[int]:
    """A node is ten times the set of places visited, plus the last of them."""

    def shortest(day: int) -> int:
        places = [((i * i * 17 + day * i * 5) % 101, (i * 43 + day * i * i) % 103) for i in range(10)]

        def onward(cost: int, node: int) -> Iterator[tuple[int, int]]:
            visited, at = divmod(node, 10)
            x, y = places[at]
            for to, (u, v) in enumerate(places):
                if not visited >> to & 1 and (to < 9 or visited == 511):
                    yield cost + abs(x - u) + abs(y - v), (visited | 1 << to) * 10 + to

        return dijkstra(9, onward)[1023 * 10 + 9]

    return [day + shortest(day) for day in range(1, n + 1)]


def schedule(n: int) -> list[int]:
    tasks, gaps = range(1, n + 1), (7, 12, 31, 50, 113)
    links = [(task, task + g) for task in tasks for g in gaps if task * g % 1009 % 3 and task + g <= n]
    lasts = [1 + task * task % 19 for task in range(n + 1)]
    start, finish = [0] * (n + 1), [3 * n] * (n + 1)
    for earlier, later in links:
        start[later] = max(start[later], start[earlier] + lasts[earlier])
    for earlier, later in reversed(links):
        finish[earlier] = min(finish[earlier], finish[later] - lasts[later])
    return [task + finish[task] - lasts[task] - start[task] for task in tasks]


def sentences(n: int) -> Iterator[int]:
    """The parses in which `on_verb` of the phrases attach to the verb are counted by a ballot number."""
    for k in range(1, n + 1):
        phrases = k % 6
        for on_verb in range(phrases + 1):
            parses = math.comb(2 * phrases - on_verb, phrases) * (on_verb + 1) // (phrases + 1)
            yield from [k + on_verb] * parses


def ctl(n: int) -> list[int]:
    states = set(product(range(n + 1), range(n + 1)))
    after = {state: set[tuple[int, int]]() for state in states}
    before = {state: set[tuple[int, int]]() for state in states}
    for a, b in states:
        for to in states.intersection(
            [(a - 1, b + 1)] + [(a + 1, b)] * (a % 8 < 7) + [(a, b - 5)] * (b % 16 == 15)
        ):
            after[a, b].add(to)
            before[to].add((a, b))
    calm = {(a, b) for a, b in states if (a * a + 3 * b) % 7}
    full = {(a, n) for a in range(n + 1)}
    goals = {(0, b) for b in range(n + 1) if after[0, b] & calm}
    inevitable = fresh = {state for state in states if after[state] & full}
    while fresh := {s for to in fresh for s in before[to] if after[s] <= inevitable} - inevitable:
        inevitable |= fresh
    first, third = (reachable(ends, lambda to: before[to] & calm) for ends in (full, goals))
    return [k + a + b for k, found in enumerate((first, inevitable, third), 1) for a, b in found]


def tilings(n: int) -> Iterator[int]:
    """Square by square, with a bit for each of the next eight that is covered."""
    ways = {0: 1}
    for _ in range(n):
        for row in range(8):
            earlier, ways = ways, defaultdict(int)
            for covered, each in earlier.items():
                if covered & 1:
                    ways[covered >> 1] += each
                    continue
                ways[covered >> 1 | 128] += each
                if row < 7 and not covered & 2:
                    ways[covered >> 1 | 1] += each
        ways = {covered: each % PRIME for covered, each in ways.items()}
        yield ways[0]


def merges(n: int) -> Iterator[int]:
    @cache
    def parents(c: int) -> list[int]:
        return [max(c - 4, 0)] * (c > 0) + [c - 1 - c % 3] * (c > 4 and c * c % 101 % 4 == 0)

    for a in range(1, n + 1):
        common = reachable([a], parents) & reachable([a * a % n], parents)
        yield from (a + c for c in common.difference(*map(parents, common)))
