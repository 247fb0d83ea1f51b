"""Draws docs/screenshot.svg from the real app on the sample class.

usage: python -m tests.tui.reviewer.make_screenshot
"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from kato_tui.bundled import bundled
from tests.tui.reviewer.grader import reviewing

TARGET = Path(__file__).resolve().parents[3] / "docs" / "screenshot.svg"
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"


async def screenshot():
    async with reviewing(bundled("sample_corpus"), size=(132, 38), reviewer="tutor") as grader:
        pairs = grader.session.pairs
        while grader.pair != ("s09", "s12") and pairs.position < 5:
            await grader.saves("c", "j")
        assert pairs.go_to(("s09", "s12"))
        await grader.opens_pair()
        await grader.pilot.pause()
        return grader.app.export_screenshot(title="kato --demo")


def self_contained(svg):
    """Rich names fonts on the web, and some viewers drop its leading spaces."""
    svg = re.sub(r"@font-face\s*{.*?}", "", svg, flags=re.DOTALL)
    svg = re.sub(r"<!--.*?-->", "", svg).replace("Fira Code, monospace", FONTS)
    svg = svg.replace("font-size: 20px", "font-size: 20.26px")  # these fonts' letters then fill Rich's grid
    return svg.replace("<svg ", '<svg xml:space="preserve" ', 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": f"{home}/{kind}" for kind in ("DATA", "CONFIG", "STATE")})
        os.environ.pop("NO_COLOR", None)
        TARGET.write_text(self_contained(asyncio.run(screenshot())), encoding="utf-8")
