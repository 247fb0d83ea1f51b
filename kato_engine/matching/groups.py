"""Turns the grouping of literals into elements into arrays for one technique."""

from typing import NamedTuple

import numpy as np

from kato_engine.base.hashes import Hashes, mix, sorted_once, sum_by
from kato_engine.matching.arrays import Ints
from kato_engine.matching.hashing import Indices, starts


class Groups(NamedTuple):
    """Groups in the order of their rules, with their elements and those elements' literals."""

    rule: Indices  # by group
    frame: Indices
    group: Indices  # by element
    terms: Indices  # the element's tuple, as a literal of the table
    element: Indices  # by member
    literal: Indices

    def renumbered(self, rule: Indices, literal: Indices) -> "Groups":
        """Gives rules and literals the new numbers. One that an element then holds twice counts once."""
        groups = np.argsort(rule[self.rule], kind="stable")
        group = np.argsort(groups)[self.group]
        elements = np.argsort(group, kind="stable")
        members = sorted_once(
            np.argsort(elements)[self.element].astype(np.int64) << 32 | literal[self.literal]
        )
        return Groups(
            rule[self.rule][groups],
            literal[self.frame][groups],
            group[elements],
            self.terms[elements],
            members >> 32,
            members & 0xFFFFFFFF,
        )

    def surroundings(self, colour: Hashes, tuple_colour: Hashes) -> Hashes:
        """Returns for each literal a hash of the elements that it stands in, given hashes of their parts."""
        inside = sum_by(self.element, mix(colour[self.literal]), len(self.group))
        element = mix(inside, tuple_colour[self.terms], colour[self.frame][self.group])
        return sum_by(self.literal, element[self.element], len(colour))

    def tables(self, tuple_columns: Ints, tuple_form: Ints) -> tuple[Ints, Ints]:
        """Returns `groups` and `elements` of Programs, given the columns of the table's literals."""
        groups = np.zeros((len(self.rule) + 1, 2), np.int32)
        groups[:-1, 0], groups[:, 1] = self.frame, starts(self.group, len(self.rule))
        elements = np.zeros((len(self.group) + 1, 6), np.int32)
        elements[:-1, :5] = np.column_stack((tuple_columns[self.terms], tuple_form[self.terms]))
        elements[:, 5] = starts(self.element, len(self.group))
        return groups, elements
