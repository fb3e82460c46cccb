"""What the programs of programs/others and programs/hard must answer, found without Prolog or tables.

Each gives, for a size, the weight of every answer: the sum of its integers.
"""

import heapq
import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Model = Callable[[int], Iterable[int]]


def reachable(starts: Iterable[Node], following: Callable[[Node], Iterable[Node]]) -> set[Node]:
    seen = fresh = set(starts)
    while fresh := {after for node in fresh for after in following(node)} - seen:
        seen |= fresh
    return seen


def dijkstra(start: int, onward: Callable[[int, int], Iterable[tuple[int, int]]]) -> dict[int, int]:
    """`onward` gives the cost and the node of each way on, from a cost and a node."""
    best, queue = dict[int, int](), [(0, start)]
    while queue:
        cost, node = heapq.heappop(queue)
        if node not in best:
            best[node] = cost
            for entry in onward(cost, node):
                heapq.heappush(queue, entry)
    return best


def access(n: int) -> Iterator[int]:
    @cache
    def under(top: int) -> set[int]:
        return reachable([top], lambda f: range(4 * f + 1, 4 * f + 5) if f < 100 else ())

    for user in range(1, n + 1):
        groups = reachable([(user * k * 7 + k) % n for k in (1, 2, 3)], lambda g: [g // 3])
        tops = [(g * 5 + 3) % 400 for g in groups] + [(g * 11 + 50) % 400 for g in groups if g % 4 == 1]
        yield from (user + folder for folder in set[int]().union(*map(under, tops)))


def spelling(n: int) -> Iterator[int]:
    for nth in range(1, n + 1):
        seed, row = nth, list(range(10))
        for _ in range(5 + nth % 7):
            seed, above, row = (seed * 7919 + 104729) % 1000003, row, [row[0] + 1]
            for at, letter in enumerate("threshold"):
                row.append(
                    min(row[-1] + 1, above[at + 1] + 1, above[at] + (letter != "etaoinsrhldu"[seed % 12]))
                )
        yield nth + row[-1]


def matrices(n: int) -> list[int]:
    side = [5 + (i * i * 13 + i * 7) % 41 for i in range(n + 2)]
    cost = [[0] * (n + 1) for _ in range(n + 1)]
    for i in range(n, 0, -1):
        for j in range(i + 1, n + 1):
            ends = side[i] * side[j + 1]
            cost[i][j] = min(cost[i][k] + cost[k + 1][j] + ends * side[k + 1] for k in range(i, j))
    return [cost[1][n]]


def knights(n: int) -> list[int]:
    """On a board of five or more, 2n moves reach every square of the corner's colour."""
    return [x + y for x, y in product(range(1, n + 1), repeat=2) if (x + y) % 2 == 0]


def regex(n: int) -> Iterator[int]:
    text = "".join("abc"[i * i % 10007 % 3] if i % 40 else " " for i in range(n + 41))
    whole = re.compile("(a|b|ca|cb)*c(a|c)*").fullmatch
    for i in range(1, n + 1):
        yield from (i + j for j in range(i, text.index(" ", i) + 1) if whole(text, i, j))


def countdown(n: int) -> Iterator[int]:
    @cache
    def values(digits: tuple[int, ...]) -> set[int]:
        found = set(digits if len(digits) == 1 else ())
        for cut in range(1, len(digits)):
            for a, b in product(values(digits[:cut]), values(digits[cut:])):
                found |= {a + b, a - b, a * b, 0 if a % b else a // b}
        return {value for value in found if 0 < value < 1000}

    for first in range(3, 3 * n + 1, 3):
        yield from (first + v for v in values(tuple(i * i % 7 + 2 for i in range(first, first + 7))))


def chomp(n: int) -> Iterator[int]:
    losing = set[tuple[int, ...]]()
    for rows in sorted(each[::-1] for each in combinations_with_replacement(range(n + 1), 4))[1:]:
        bites = ((at, kept) for at in range(4) for kept in range(rows[at]))
        if not any((*rows[:at], *(min(row, kept) for row in rows[at:])) in losing for at, kept in bites):
            losing.add(rows)
            yield sum(rows)


def automata(n: int) -> list[int]:
    def read(pair: tuple[int, int]) -> list[tuple[int, int]]:
        a, b = pair
        return [(2 * a % n, (b + 1) % n), ((2 * a + 1) % n, (3 * b + 2) % n), (a // 2, b)]

    return [p + q for p, q in reachable([(0, 0)], read) if p % 5 == 0 and q % 5]


def rules(n: int) -> Iterator[int]:
    for x in range(2, n + 1):
        above = reachable([x], lambda y: [max(y * 2 // 3, 1)]) - {x}
        signers = [y for y in above if y % 3 == 1]
        yield from (x + y for y in reachable(signers, lambda y: [(y * 6 + 2) % n] * (y % 2)))


def flights(n: int) -> list[int]:
    def onward(landed: int, via: int) -> Iterator[tuple[int, int]]:
        for k in range(1, 6):
            to, leaves = (via * (k + 1) + k * k) % n, (via * 97 + k * 283) % 1440
            day = math.ceil((landed + 45 - leaves) / 1440)
            yield day * 1440 + leaves + 50 + (via + k * to) % 400, to

    return [to + time for start in range(10) for to, time in dijkstra(start, onward).items()]


def primes(n: int) -> Iterator[int]:
    composite = {k for d in range(2, math.isqrt(2 * n) + 1) for k in range(d * d, 2 * n + 1, d)}
    for even in range(4, 2 * n + 1, 2):
        yield next(p for p in range(2, even) if p not in composite and even - p not in composite)


def ladders(n: int) -> Iterator[int]:
    letters = range(97, 105)
    words = {bytes(w) for w in product(letters, repeat=4) if int_of(w, 31) % 1009 % 3 == 0}

    @cache
    def neighbours(word: bytes) -> set[bytes]:
        return {word[:at] + bytes([c]) + word[at + 1 :] for at in range(4) for c in letters} & words

    for nth in range(1, n + 1):
        yield from map(sum, reachable([bytes([97 + nth % 8, 97 + nth // 8, 98, 97])], neighbours))


def int_of(digits: tuple[int, ...], base: int) -> int:
    return sum(digit * base**place for place, digit in enumerate(reversed(digits)))


def lamps(n: int) -> list[int]:
    return [0] * int(3**n)


def stairs(n: int) -> list[int]:
    ways = [1]
    for height in range(1, n + 1):
        ways.append(sum(ways[-step] for step in (1, 2, 4, 6, 9, 13, 18, 24) if step <= height) % 999983)
    return ways[1:]


def grid(n: int) -> list[int]:
    def onward(cost: int, square: int) -> Iterator[tuple[int, int]]:
        a, b = divmod(square, n + 1)
        for x, y in (a, b + 1), (a + 1, b), (a, b - 1), (a - 1, b):
            if 1 <= x <= n and 1 <= y <= n:
                yield cost + 1 + (x * x * 31 + y**3 * 17 + x * y) % 9, x * (n + 1) + y

    return [dijkstra(n + 2, onward)[n * (n + 2)]]


def boards(n: int) -> list[int]:
    squares = list(product(range(1, 101), repeat=2))
    board = {k: [(k * x * x + k * k * y + x * y // k) % 3 for x, y in squares] for k in range(1, n + 1)}
    return [i + j for i in board for j in range(1, i + 1) if board[i] != board[j]]


def requests(n: int) -> list[int]:
    return [5] * n


def relay(n: int) -> range:
    return range(0, n + 1, 2)
