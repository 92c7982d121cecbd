"""A knapsack whose solutions never change: each move returns a new one.

An increment is None where an item does not fit. Some items are worth less than nothing, so the last
solution of a construction is not its best.
"""

import random
from dataclasses import dataclass


@dataclass(frozen=True)
class Bag:
    items: frozenset = frozenset()
    worth: int = 0
    room: int = 0

    def copy_solution(self):
        return self

    def objective_value(self):
        return -self.worth if self.room >= 0 else None


@dataclass
class Toggle:
    item: int
    worth: int
    weight: int

    def apply_move(self, bag):
        sign = -1 if self.item in bag.items else 1
        worth, room = bag.worth + sign * self.worth, bag.room - sign * self.weight
        return Bag(bag.items ^ {self.item}, worth, room)

    def objective_value_increment(self, bag):
        after = self.apply_move(bag)
        return bag.worth - after.worth if after.room >= 0 else None

    def lower_bound_increment(self, bag):
        return None if self.item in bag.items else self.objective_value_increment(bag)


class Knapsack:
    def __init__(self, items, room):
        self.toggles, self.room = [Toggle(i, *item) for i, item in enumerate(items)], room

    def empty_solution(self):
        return Bag(room=self.room)

    def construction_neighbourhood(self):
        return self

    def local_neighbourhood(self):
        return self

    def moves(self, bag):
        return self.toggles

    def random_move(self, bag):
        return random.choice(self.toggles) if self.toggles else None
