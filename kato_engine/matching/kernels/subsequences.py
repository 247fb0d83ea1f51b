"""The lengths of the longest common subsequences of one text with LANES others, all in one pass.

It is Hyyrö's bit-parallel method (2004), with one of the other texts in each lane. A word has a bit for each
of 63 characters, and its top bit takes the carry. Each carry out of a text's last word adds 1 to the length.
"""

from kato_engine.matching.arrays import BLOCK_WORDS, LANES, Subsequences
from kato_engine.matching.kernels.jit import inlined
from kato_engine.matching.kernels.lanes import in_every_lane, read_row, write_row

_BITS = 63
_ONES = (1 << _BITS) - 1
_BLOCK = BLOCK_WORDS * _BITS


def measure_subsequences(job: Subsequences) -> None:
    """Fills job.lengths. Python calls this."""
    start = job.text_start
    for group in range(len(job.texts)):
        first, end = start[job.texts[group]], start[job.texts[group] + 1]
        longest = 0
        for lane in range(LANES):
            other = job.others[group, lane]
            longest = max(longest, start[other + 1] - start[other])
        for position in range(end - first):
            write_row(job.carries, position, in_every_lane(0))
        for offset in range(0, longest, _BLOCK):
            _mark_characters(job, group, offset, True)
            _pass_through_block(job, first, end)
            if len(job.places) <= _BLOCK * LANES // 2:
                for row in range(len(job.places)):
                    write_row(job.places, row, in_every_lane(0))
            else:  # with so many different characters, it is quicker to take out just those that were entered
                _mark_characters(job, group, offset, False)
        lengths = in_every_lane(0)
        for position in range(end - first):
            lengths = lengths + read_row(job.carries, position)
        write_row(job.lengths, group, lengths)


@inlined
def _mark_characters(job: Subsequences, group: int, offset: int, present: bool) -> None:
    """Enters in job.places where each character stands in one block of the others, or takes it out."""
    for lane in range(LANES):
        other = job.others[group, lane]
        for word in range(BLOCK_WORDS):
            first = job.text_start[other] + offset + word * _BITS
            for bit in range(min(_BITS, job.text_start[other + 1] - first)):
                row = job.characters[first + bit] * BLOCK_WORDS + word
                job.places[row, lane] = job.places[row, lane] | 1 << bit if present else 0


@inlined
def _pass_through_block(job: Subsequences, first: int, end: int) -> None:
    """Takes each character's carry from the block before, and leaves that for the next."""
    ones, top = in_every_lane(_ONES), in_every_lane(_BITS)
    for word in range(BLOCK_WORDS):
        write_row(job.unmatched, word, ones)
    for position in range(end - first):
        row, carry = job.characters[first + position] * BLOCK_WORDS, read_row(job.carries, position)
        for word in range(BLOCK_WORDS):
            unmatched = read_row(job.unmatched, word)
            matched = unmatched & read_row(job.places, row + word)
            # The top bit is cleared only here, where the processor can do it beside the line above.
            total = (unmatched & ones) + matched + carry
            carry = total >> top
            write_row(job.unmatched, word, total | (unmatched ^ matched))
        write_row(job.carries, position, carry)
