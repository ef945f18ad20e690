import io

import pytest

import lifetail as lt


def _file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


@pytest.fixture(scope="session")
def life():
    """Reads text or bytes as life data."""
    return lambda content, **options: lt.read_life_data(_file(content), **options)


@pytest.fixture(scope="session")
def log():
    """Reads text or bytes as a repair log."""
    return lambda content, **options: lt.read_repair_history(_file(content), **options)
