"""Two submissions side by side, with their matches linked."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.report import FoundDisguise
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission, split_place
from kato_engine.names.pseudonyms import Mask
from kato_tui.look.line import Line, spread
from kato_tui.review.stops import Stop
from kato_tui.views.alignment import aligned, level
from kato_tui.views.finds import Find, Finds
from kato_tui.views.overview_bar import HIT, ORDINARY, TELLING, overview_bar
from kato_tui.views.source import Row, Source, Spans

SEAM = 3
_SHORTEST_FILE_NAME = 7


def _files_in_step(stops: Sequence[Stop]) -> list[str]:
    """Lists the right side's files in the order in which the left side meets their rules."""
    met = defaultdict(list)
    for stop in stops:
        if stop.match and stop.linked:
            met[stop.match.b.path].append(stop.number)
    return sorted(met, key=lambda path: median(met[path]))


class Panes:
    def __init__(
        self,
        pair: tuple[Submission, Submission],
        mask: Mask,
        stops: Sequence[Stop] = (),
        disguises: Sequence[FoundDisguise] = (),
    ) -> None:
        self.sources = Source(pair[0], mask), Source(pair[1], mask, _files_in_step(stops))
        self.stops = list(stops)
        self.current: Stop | None = None
        self.finds = Finds()
        self._sought: Find | None = None  # to scroll to, once the rows are laid out
        self._overview: dict[int, int] = {}
        self._disguises = [_spans_by_path(disguises, submission.id) for submission in pair]
        self.matches_only = False
        self.top = 0
        self._links = [self._links_of(side) for side in (0, 1)]
        self._digits = max(len(str(source.last_line)) for source in self.sources)
        self._link_digits = len(str(max((stop.number for stop in stops if stop.match), default=0))) * bool(
            stops
        )
        self._sheets: tuple[list[Row | None], list[Row | None]] = ([], [])
        self._anchors: list[tuple[int, int]] = []
        self._owners: list[Stop] = []  # of each line, when only matches are shown
        self._unstriped: set[int] = set()
        self._width = self._place = 0
        self._height = 1
        self._stale = True

    def _links_of(self, side: int) -> dict[str, Spans[Stop]]:
        """Finds the stop that labels each rule: the strongest, where it is in several."""
        best: dict[str, dict[Span, Stop]] = defaultdict(dict)
        for stop in sorted(self.stops, key=lambda stop: (stop.linked, stop.strength, -stop.number)):
            if (place := stop.places[side]) and (stop.disguise or (stop.match and stop.linked)):
                best[place.path][place.span] = stop
        return {path: Spans(spans.items()) for path, spans in best.items()}

    @property
    def page(self) -> int:
        return max(self._height - 1, 1)

    def show(self, stop: Stop | None) -> None:
        self.current, self._stale = stop, True

    def show_finds(self, finds: Finds) -> None:
        """Marks these places, and goes to the current one. If no stop holds it, the sources show as typed."""
        self.finds, self._sought, self._stale = finds, finds.current, True
        if finds.current:
            stop = self.stop_with(finds.current)
            self.current, self.matches_only = stop or self.current, self.matches_only and stop is not None

    def stop_with(self, find: Find) -> Stop | None:
        holding = (
            stop
            for stop in self.stops
            if stop.covers(*find) and (stop.linked or stop.weight or stop.disguise)
        )
        return max(holding, key=lambda stop: (stop.weight, stop.strength), default=None)

    def scroll(self, lines: int) -> None:
        self.top = max(0, min(self.top + lines, len(self._sheets[0]) - self._height))

    def first_in_view(self) -> Stop | None:
        """Gives the stop that the left side shows, if the grader has scrolled away from the current one."""
        if self._stale or self.top <= self._place < self.top + self._height:
            return None
        rows = self._sheets[0][self.top : self.top + self._height]
        return next(filter(None, (self._stop_at(0, row) for row in rows)), None)

    def draw(self, width: int, height: int, titles: tuple[Line, Line]) -> list[Line]:
        """Draws the titles, and the rows in view with the overview at their right."""
        side_width = (width - SEAM - 1) // 2
        self._height = max(height - 1, 1)
        if width != self._width:
            self._wrap(side_width)
            self._width, self._stale = width, True
        if self._stale:
            self._arrange()
            self._note_places()
        self.scroll(0)
        bar = overview_bar(self._overview, len(self._sheets[0]), self.top, self._height)
        heads = [self._title(side, titles[side], side_width) for side in (0, 1)]
        lines = [(heads[0] + Line("─┬─", "muted") + heads[1]).fit(width, "─", "muted")]
        for at in range(self.top, self.top + self._height):
            rows = [sheet[at] if at < len(sheet) else None for sheet in self._sheets]
            owner = self._owners[at] if at < len(self._owners) else None
            a, b = (self._stop_at(side, rows[side], owner) for side in (0, 1))
            left, right = self._side(0, rows[0], a, side_width), self._side(1, rows[1], b, side_width)
            lines.append((left + _seam(a if a is b else None) + right).fit(width - 1) + bar[at - self.top])
        return lines

    def _marks(self, side: int, row: Row) -> list[tuple[Span, str]]:
        return []

    def _gutter(self) -> int:
        return self._digits + self._link_digits + 2

    def _wrap(self, side_width: int) -> None:
        for source in self.sources:
            source.wrap(max(side_width - self._gutter(), 4))
        self._anchors = sorted(self._anchor(stop) for stop in self.stops if stop.linked)

    def _anchor(self, stop: Stop) -> tuple[int, int]:
        """Gives the first rows of a stop. The empty side of a disguise follows the nearest match."""
        a, b = (p and s.row_at(p.path, p.span.start) for s, p in zip(self.sources, stop.places, strict=True))
        if a is not None and b is not None:
            return a, b
        side, row = (1, b or 0) if a is None else (0, a)
        nearest = min(self._anchors, key=lambda anchor: abs(anchor[side] - row), default=(0, 0))
        beside = min(max(nearest[1 - side] + row - nearest[side], 0), len(self.sources[1 - side].rows))
        return (beside, row) if side else (row, beside)

    def _note_places(self) -> None:
        """Works out the overview of the new layout, and scrolls to a place that was sought."""
        self._overview = {}
        for side, sheet in enumerate(self._sheets):
            files = self.sources[side].files
            for at, row in enumerate(sheet):
                if row is None or row.line == 0:
                    continue
                path = files[row.file].path
                stop = self._stop_at(side, row, self._owners[at] if self._owners else None)
                found = self.finds.within(side, path, row)
                if found or (stop and stop.linked):
                    mark = HIT if found else ORDINARY if stop and stop.dimmed else TELLING
                    self._overview[at] = max(mark, self._overview.get(at, 0))
                is_own = not self._owners or stop is self.current
                if is_own and any(self._sought == (side, path, span) for span in found):
                    self._sought = None
                    if not self.top <= at < self.top + self._height:
                        self.top = at - self._height // 3

    def _arrange(self) -> None:
        """Lays the rows out. The current match stays where it is if it shows whole, or goes near the top."""
        self._stale, before = False, self._sheets
        self._owners, self._unstriped = [], set()
        if self.matches_only and self.stops:
            self._list_matches()
        else:
            anchor = self._anchor(self.current) if self.current else (0, 0)
            left, right, self._place = aligned(
                self.sources[0].rows, self.sources[1].rows, anchor, self._anchors
            )
            self._sheets = left, right
        if not self.current or self._place >= len(self._sheets[0]):
            return
        side = 0 if self.current.places[0] else 1
        shown = before[side][self.top : self.top + self._height]
        row = self._sheets[side][self._place]
        tall = max(len(self._rows_of(self.current, each)) for each in (0, 1))
        if row in shown and shown.index(row) + tall <= self._height:
            self.top = self._place - shown.index(row)
        else:
            self.top = self._place - max(0, min(self._height // 8, self._height - tall))

    def _list_matches(self) -> None:
        self._sheets, self._unstriped = ([], []), set(map(id, self.stops[1::2]))
        for stop in self.stops:
            if stop is self.current:
                self._place = len(self._sheets[0])
            for side, sheet in enumerate(self._sheets):
                sheet += self._rows_of(stop, side)
            level(*self._sheets)
            self._owners += [stop] * (len(self._sheets[0]) - len(self._owners))

    def _rows_of(self, stop: Stop, side: int) -> list[Row]:
        place = stop.places[side]
        return self.sources[side].rows_of(place.path, place.span) if place else []

    def _title(self, side: int, title: Line, width: int) -> Line:
        """Names the file of the current match, or after scrolling the one at the top."""
        source = self.sources[side]
        at = self._place if self.top <= self._place < self.top + self._height else self.top
        row = next(filter(None, self._sheets[side][at : at + self._height]), None)
        name = source.files[row.file].name if row else "" if source.files else "no files"
        head = Line("─ ", "muted") + title.fit(min(title.width, width - 3))
        if (place := split_place(name)[1]) and head.width + len(name) + 3 > width:
            name = place[1:]  # without its cell or page, a line's number says nothing
        if name and width - head.width > _SHORTEST_FILE_NAME:
            head = head.add(f"  {name}").fit(min(head.width, width - 1))
        return head.add(" ").fit(width, "─", "muted")

    def _stop_at(self, side: int, row: Row | None, owner: Stop | None = None) -> Stop | None:
        if row is None or row.line == 0 or owner:
            return owner if row else None
        path = self.sources[side].files[row.file].path
        if self.current and (place := self.current.places[side]):
            start, end = place.span
            if place.path == path and start < max(row.end, row.start + 1) and row.start < end:
                return self.current
        links = self._links[side].get(path)
        return next((stop for _, stop in links.within(row)), None) if links else None

    def _side(self, side: int, row: Row | None, stop: Stop | None, width: int) -> Line:
        if row is None:
            return Line(" " * width)
        source = self.sources[side]
        file = source.files[row.file]
        if row.line == 0:
            return Line("── ", "muted").add(file.name + " ", "accent").fit(width, "─", "muted")
        found = self.finds.within(side, file.path, row)
        marks = self._marks(side, row) + [(span, "reverse") for span in found if self.finds.exact]
        gutter = Line(
            f"{'' if row.continued else row.line:>{self._digits}}", "warning reverse" if found else "muted"
        ).add(" ")
        disguises = [
            (span, each)
            for span, each in self._disguises[side].get(file.path, ())
            if span.start < row.end and row.start < span.end
        ]
        struck = [span for span, each in disguises if each.kind in _STRUCK]
        marks += [(span, "warning strike") for span in struck]
        room = width - self._gutter()
        if stop is None:
            code, note = source.code(row, marks), source.note(row)
            gutter.add(" " * self._link_digits).add(
                _NOTE_MARKS[note], "muted" if note == "starter" else "warning"
            )
            fits = note and code.width + len(note) < room
            return gutter + spread(code, Line(note if fits else "", "muted"), room)
        place, is_current = stop.places[side], stop is self.current
        assert place
        if stop.dimmed and not is_current:
            marks.insert(0, (place.span, "muted"))
        marks += [(span, "differs") for span in stop.differing(side) if span not in struck]
        name = str(stop.number) if stop.match else "%" if stop.comment else ""
        label = name if row.start <= place.span.start else ""
        role = _role(stop)
        gutter.add(
            f"{label:>{self._link_digits}}", f"{role} strong reverse" if is_current and label else role
        )
        if disguises:
            gutter.add("×", "warning strong")
        else:
            gutter.add("▌" if is_current else "·" if stop.dimmed else "┃" if stop.whole else "┆", role)
        # Where everything is a match, stripes tell one from the next.
        ground = "current" if is_current else "" if id(stop) in self._unstriped else "matched"
        code, kinds = source.code(row, marks), [each.kind for span, each in disguises if span.end <= row.end]
        note = kinds[0] if kinds and code.width + len(kinds[0]) < room else ""
        return gutter + spread(code, Line(note, "warning"), room).on(ground)


def _spans_by_path(
    disguises: Sequence[FoundDisguise], id_: str
) -> dict[str, list[tuple[Span, FoundDisguise]]]:
    by_path = defaultdict(list)
    for each in disguises:
        if each.submission == id_:
            by_path[each.path].append((each.span, each))
    return by_path


_STRUCK = (DisguiseKind.REDUNDANT_LITERAL, DisguiseKind.TRACE, DisguiseKind.TYPE_CHECK)
_NOTE_MARKS = {"": " ", "starter": "░", "not parsed": "!"}


def _role(stop: Stop) -> str:
    return "muted" if stop.dimmed else "flagged" if stop.whole else "accent"


def _seam(stop: Stop | None) -> Line:
    if stop is None or stop.disguise:
        return Line(" │ ", "muted")
    return Line(" = " if stop.whole else " ≈ ", f"{_role(stop)} strong")
