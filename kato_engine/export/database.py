"""Connects to the database that a URL names, without ever showing its password."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from kato_engine.base.files import cannot_write
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.rows import PairRows
from kato_engine.store.verdicts import Verdicts

if TYPE_CHECKING:
    from sqlalchemy import URL

PASSWORD_VARIABLE = "KATO_DATABASE_PASSWORD"
_USUAL_DRIVERS = {"mysql": "mysql+pymysql", "mariadb": "mariadb+pymysql", "postgres": "postgresql"}
_NEEDS_EXTRA = "Exporting to a database needs SQLAlchemy and PyMySQL. Install Kato with its extra: kato[sql]."


def check_database_url(url: str) -> str:
    """Fails early, without connecting, on a URL that cannot work. Gives the URL as it may be shown."""
    return _shown(_parsed(url))


def write_database(url: str, pairs: PairRows, verdicts: Verdicts) -> str:
    """One transaction that replaces what the database held about these pairs. Gives the URL to show."""
    address = _parsed(url)
    from sqlalchemy import create_engine
    from sqlalchemy.exc import SQLAlchemyError
    from sqlalchemy.pool import NullPool

    from kato_engine.export.database_rows import write_rows

    complete = _completed(address)
    _create_private_file(complete)
    try:
        with create_engine(complete, poolclass=NullPool, hide_parameters=True).begin() as connection:
            write_rows(connection, pairs, verdicts)
    # Drivers raise the last three for options in the URL that they do not know, and for missing ciphers.
    except (SQLAlchemyError, OSError, TypeError, ValueError, RuntimeError) as error:
        cause = _without_secrets(str(getattr(error, "orig", None) or error).partition("\n")[0], complete)
        raise KatoError(
            f"Cannot export to {_shown(address)}: {cause.rstrip('.')}. No rows were changed. Check the URL, "
            f"the password (which {PASSWORD_VARIABLE} can hold), and that you may create and fill tables."
        ) from None
    return _shown(address)


def _parsed(url: str) -> "URL":
    try:
        from sqlalchemy import make_url
        from sqlalchemy.exc import ArgumentError
    except ImportError:
        raise KatoError(_NEEDS_EXTRA) from None
    try:
        address = make_url(url)
        # The rest of a password with an @ in it would be taken for the host, and shown.
        if (
            address.password is not None
            and "@" in url.partition("://")[2].partition(":")[2].partition("@")[2]
        ):
            raise ValueError
        _completed(address).get_dialect().import_dbapi()
    except (ArgumentError, ValueError):
        raise OptionError(
            "The database URL cannot be read. Give one such as mysql://USER@HOST/DATABASE or sqlite:///FILE, "
            f"with the password in {PASSWORD_VARIABLE}."
        ) from None
    except ImportError as error:
        cure = _NEEDS_EXTRA if error.name == "pymysql" else "Install it beside Kato."
        raise KatoError(f"{_shown(address)} needs the driver {error.name}. {cure}") from None
    if not address.database or address.database == ":memory:":
        raise OptionError(f"{_shown(address)} names no database. Add its name after the last slash.")
    return address


def _completed(address: "URL") -> "URL":
    address = address.set(drivername=_USUAL_DRIVERS.get(address.drivername, address.drivername))
    backend = address.get_backend_name()
    if backend != "sqlite" and not address.password and os.environ.get(PASSWORD_VARIABLE):
        address = address.set(password=os.environ[PASSWORD_VARIABLE])
    if backend in ("mysql", "mariadb"):
        address = address.update_query_dict({"charset": "utf8mb4"})
    return address


def _shown(address: "URL") -> str:
    """Without the query too, which may hold a password."""
    user = f"{address.username}@" if address.username else ""
    port = f":{address.port}" if address.port else ""
    return f"{address.drivername}://{user}{address.host or ''}{port}/{address.database or ''}"


def _without_secrets(text: str, address: "URL") -> str:
    secrets = [
        value for name, values in address.normalized_query.items() if "pass" in name for value in values
    ]
    for secret in filter(None, (address.password, *secrets)):
        text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
    return text


def _create_private_file(address: "URL") -> None:
    if address.get_backend_name() == "sqlite" and address.database and "uri" not in address.query:
        try:
            with suppress(FileExistsError):
                Path(address.database).touch(0o600, exist_ok=False)
        except OSError as error:
            raise cannot_write(Path(address.database), error) from error
