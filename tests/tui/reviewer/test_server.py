"""The engine's side of the pipe."""

import os
import threading

from kato_engine.model.events import Finished
from kato_engine.model.options import Options
from kato_engine.model.report import BEST
from kato_tui.worker.messages import Answer, Ask, Explain, Start, receive, send
from kato_tui.worker.server import Server
from tests.engine.evidence.programs import honest


def test_pairs_that_are_asked_for_at_once_are_answered_in_order_and_the_run_ends(tmp_path):
    for at, text in enumerate(honest(5)):
        (tmp_path / f"s{at}.lp").write_text(text)
    (requests, to_server), (replies, to_app) = (
        (os.fdopen(read, "rb"), os.fdopen(write, "wb")) for read, write in (os.pipe(), os.pipe())
    )
    server = threading.Thread(target=Server(to_app).serve, args=(requests,), daemon=True)
    with requests, replies, to_app:
        with to_server:
            send(to_server, Start(1, Options(source=tmp_path, no_cache=True)))
            for ticket in (2, 3, 4):
                send(to_server, Ask(ticket, Explain("s0", f"s{ticket}", BEST)))
            server.start()
            partners, finished = [], False
            while len(partners) < 3 or not finished:
                message = receive(replies)
                if isinstance(message, Answer):
                    partners.append(message.value.b.id)
                else:
                    finished |= isinstance(message.event, Finished)
        server.join()
    assert partners == ["s2", "s3", "s4"]
