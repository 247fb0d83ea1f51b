import pytest

from tests.engine.intake.downloads import read, zipped


@pytest.fixture(params=["folder", "zip"])
def download(request, write_class):
    """Reads {path: content} as a class, once from a folder and once from a zip."""

    def read_download(files, name="hw", **settings):
        if request.param == "folder":
            return read(write_class(files, name), **settings)
        return read(write_class({f"{name}.zip": zipped(files)}) / f"{name}.zip", **settings)

    return read_download
