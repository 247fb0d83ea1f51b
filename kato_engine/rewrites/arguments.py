"""The arguments of a renamed predicate are put in the order that its counterparts in the class have."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set

import numpy as np

from kato_engine.base.hashes import distinct_sum_by, hash_of, mix, numbered
from kato_engine.model.rules import Literal
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.occurrences import NUMBER, PREDICATE, Occurrences, batches
from kato_engine.rewrites.program import Program, Signature, signature_of
from kato_engine.rewrites.walk import map_rule, with_atom

_ROUNDS = 2
Roles = tuple[int, ...]  # what each argument is for, in the typed order


def align_arguments(
    programs: Sequence[Program], fixed: Set[Signature], notes: Sequence[Notes]
) -> list[Program]:
    """Gives each private predicate the order that most of its counterparts have, whose roles are the same.

    An order that two submissions have stays as it is, so that rules which match already go on matching.
    """
    counterparts: dict[Roles, list[tuple[Roles, int, Signature]]] = defaultdict(list)
    for index, signature, roles in _roles(programs):
        counterparts[tuple(sorted(roles))].append((roles, index, signature))
    orders: dict[int, dict[Signature, list[int]]] = defaultdict(dict)
    for members in counterparts.values():
        holders = Counter(roles for roles, _ in {member[:2] for member in members})
        if len(holders) == 1 or len({index for _, index, _ in members}) == 1:
            continue
        usual = max(holders, key=lambda roles: (holders[roles], roles))
        models = {member[1:] for member in members if member[0] == usual}
        owners, names = ({model[part] for model in models} for part in (0, 1))
        for roles, index, signature in members:
            if holders[roles] == 1 and index not in owners and signature not in names | fixed:
                own, wanted = (sorted(range(len(roles)), key=each.__getitem__) for each in (roles, usual))
                orders[index][signature] = [place for _, place in sorted(zip(wanted, own, strict=True))]
    for index, own_orders in orders.items():
        notes[index].orders = own_orders
    return [
        _reordered(each, orders[index]) if index in orders else each for index, each in enumerate(programs)
    ]


def _roles(programs: Sequence[Program]) -> Iterator[tuple[int, Signature, Roles]]:
    for batch in batches(programs):
        table = Occurrences([[clause.rule for clause in program] for program in programs[batch]])
        predicate, defined = table.own_predicates
        leaves = np.flatnonzero((defined & (table.arity > 1))[table.literal] & (table.argument > 0))
        literals = table.literal[leaves]
        places, firsts = numbered(mix(predicate[literals], table.argument[leaves]))
        labels, slots = table.labels(NUMBER), mix(table.argument, table.path)
        labels[table.sort == PREDICATE] = mix(defined[table.is_predicate])
        roles, found = np.zeros(len(firsts), np.uint64), []
        # Definitions alone come first, since they survive an edit to the rules that use the predicate.
        for chosen in (table.defines[literals], np.ones(len(leaves), np.bool_)):
            for _ in range(_ROUNDS):
                slots[leaves] = mix(roles[places], table.path[leaves])
                around = table.describe(labels, slots)[1][leaves] + labels[leaves]
                roles = mix(roles, distinct_sum_by(places[chosen], mix(around[chosen]), len(firsts)))
            found.append(roles.tolist())
        at = leaves[firsts]
        first_leaf = np.searchsorted(table.literal, table.literal[at])
        columns = (
            table.program[table.literal[at]],
            table.name[first_leaf],
            table.path[first_leaf],
            table.argument[at],
        )
        place_of = {
            key: place for place, key in enumerate(zip(*(each.tolist() for each in columns), strict=True))
        }
        for index, program in enumerate(programs[batch]):
            for name, arity in dict.fromkeys([each for clause in program for each in clause.defines]):
                if arity > 1 and (index, hashed := hash_of(name), arity, 1) in place_of:
                    own = [place_of[index, hashed, arity, argument + 1] for argument in range(arity)]
                    defining, full = (tuple(map(each.__getitem__, own)) for each in found)
                    yield batch.start + index, (name, arity), defining if len({*defining}) == arity else full


def _reordered(program: Program, orders: dict[Signature, list[int]]) -> Program:
    def reorder(literal: Literal) -> Literal:
        signature = signature_of(literal)
        if signature is None or signature not in orders or literal.atom.has_pool:
            return literal
        arguments = tuple([literal.atom.arguments[place] for place in orders[signature]])
        return with_atom(literal, literal.atom.with_arguments(arguments))

    return [
        clause
        if orders.keys().isdisjoint(clause.defines + clause.uses)
        else clause.with_rule(map_rule(clause.rule, reorder))
        for clause in program
    ]
