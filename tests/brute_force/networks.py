"""Spanning trees, and networks that must stay in one piece."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, product

from search import Edges, counts, maximises, minimises, partitions, subsets, upto

Costs = list[tuple[list[int], int]]


def reached(start: int, arcs: Collection[Sequence[int]]) -> set[int]:
    seen = {start}
    while more := {b for a, b in arcs if a in seen} - seen:
        seen |= more
    return seen


def joins(edges: Iterable[Sequence[int]], vertices: Collection[int]) -> bool:
    arcs = [arc for a, b in edges for arc in ((a, b), (b, a))]
    return reached(min(vertices), arcs).issuperset(vertices)


def networks(cost: Costs) -> Iterator[tuple[Edges, int]]:
    for chosen in subsets(range(len(cost))):
        yield [cost[i][0] for i in chosen], sum(cost[i][1] for i in chosen)


@counts
def spanning_trees(n: int, edges: Edges) -> Iterator[tuple[list[int], ...]]:
    return (kept for kept in combinations(edges, n - 1) if joins(kept, upto(n)))


@maximises
def leafy_tree(n: int, links: Edges) -> Iterator[int]:
    for tree in spanning_trees(n, links):
        yield sum(sum(station in link for link in tree) == 1 for station in upto(n))


@minimises
def steiner_tree(cost: Costs, terminals: list[int]) -> Iterator[int]:
    return (price for built, price in networks(cost) if joins(built, terminals))


@minimises
def reliable_network(n: int, cost: Costs) -> Iterator[int]:
    for laid, price in networks(cost):
        if all(joins((cable for cable in laid if cable != cut), upto(n)) for cut, _ in cost):
            yield price


@counts
def one_way_streets(n: int, streets: Edges) -> Iterator[object]:
    for ways in product(*([(a, b), (b, a)] for a, b in streets)):
        if all(len(reached(corner, ways)) == n for corner in upto(n)):
            yield ways


@minimises
def fair_districts(n: int, k: int, borders: Edges, people: list[int]) -> Iterator[int]:
    def is_one_piece(district: list[int]) -> bool:
        return joins((border for border in borders if set(border) <= set(district)), district)

    for districts in partitions(upto(n), lambda _: True, k):
        if len(districts) == k and all(map(is_one_piece, districts)):
            yield max(sum(people[county - 1] for county in district) for district in districts)
