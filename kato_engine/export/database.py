"""Connects to the database that a URL names, without ever showing its password."""

import os
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from kato_engine.base.files import cannot_write
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.rows import PairRows
from kato_engine.export.sharing import share_with_group
from kato_engine.store.verdicts import Verdicts

if TYPE_CHECKING:
    from sqlalchemy import URL, Connection

PASSWORD_VARIABLE = "KATO_DATABASE_PASSWORD"
_USUAL_DRIVERS = {"mysql": "mysql+pymysql", "mariadb": "mariadb+pymysql", "postgres": "postgresql"}
_NEEDS_EXTRA = "Exporting to a database needs SQLAlchemy and PyMySQL[rsa]. Install Kato's extra: kato[sql]."
_CHECK_ACCESS = (
    f"Check the URL, the password (which {PASSWORD_VARIABLE} can hold), "
    "and that you may create and fill tables."
)
_ACCESS_DENIED = 1045


def check_database_url(url: str) -> str:
    """Fails early, without connecting, on a URL that cannot work. Gives the URL as it may be shown."""
    return _shown(_parsed(url))


def write_database(url: str, pairs: PairRows, verdicts: Verdicts) -> str:
    """Replaces, in one transaction, what the database held about these pairs. Gives the URL to show."""
    address = _parsed(url)
    from sqlalchemy.exc import SQLAlchemyError

    from kato_engine.export.database_rows import write_rows

    complete = _completed(address)
    created = _create_private_file(complete)
    try:
        with _connected(complete) as connection, connection.begin():
            write_rows(connection, pairs, verdicts)
    # Drivers raise the last three for options in the URL that they do not know, and for missing ciphers.
    except (SQLAlchemyError, OSError, TypeError, ValueError, RuntimeError) as error:
        cause = _cause(error, complete)
        cure = _NEEDS_EXTRA if isinstance(error, RuntimeError) else _CHECK_ACCESS
        raise KatoError(
            f"Cannot export to {_shown(address)}: {cause}. No rows were changed. {cure}"
        ) from None
    if created and verdicts.reviewed.options.share_with_group:
        share_with_group(created)
    return _shown(address)


def _connected(address: "URL") -> "Connection":
    """Connects to the database, giving PyMySQL the password as UTF-8, as the server's own client does.

    Given text, it would send Latin-1. That is tried second, for a password that was set that way.
    """
    from sqlalchemy import create_engine
    from sqlalchemy.exc import OperationalError
    from sqlalchemy.pool import NullPool

    def connect(**arguments: bytes) -> "Connection":
        return create_engine(
            address, poolclass=NullPool, hide_parameters=True, connect_args=arguments
        ).connect()

    password = address.normalized_query.get("password", (address.password or "",))[-1]
    if address.get_driver_name() != "pymysql" or password.isascii():
        return connect()
    try:
        return connect(password=password.encode(errors="surrogateescape"))
    except OperationalError as error:
        if error.orig and error.orig.args[:1] == (_ACCESS_DENIED,) and max(password) <= "\xff":
            return connect()
        raise


def _cause(error: BaseException, address: "URL") -> str:
    """The first line of a driver's complaint, without any part of the password."""
    error = getattr(error, "orig", None) or error
    if isinstance(error, UnicodeError):  # its message quotes the character
        return "the driver cannot encode a character of the URL or the password"
    return _without_secrets(str(error).partition("\n")[0], address).rstrip(".")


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
        if not isinstance(error, ModuleNotFoundError) or not error.name:
            cause = _without_secrets(" ".join(str(error).split()), address).rstrip(".")
            raise KatoError(f"The driver for {_shown(address)} cannot be loaded: {cause}.") from None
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
    """The URL without its password, and without its query, which may hold one."""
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


def _create_private_file(address: "URL") -> Path | None:
    """Creates the file of an SQLite database, which SQLite would let everyone read. Gives it if it is new."""
    if address.get_backend_name() != "sqlite" or not address.database or "uri" in address.query:
        return None
    path = Path(address.database)
    try:
        path.touch(0o600, exist_ok=False)
    except FileExistsError:
        return None
    except OSError as error:
        raise cannot_write(path, error) from error
    return path
