"""Reaches the plain laws within mixtures and systems."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from lifetail.laws.base import Law


def leaves(law: Law) -> Iterator[Law]:
    parts = _parts_of(law)[1]
    if not parts:
        yield law
    for part in parts:
        yield from leaves(part)


def rebuilt(law: Law, convert: Callable[[Law], Law | None]) -> Law | None:
    """The same structure of converted laws, or None if one has no image."""
    name, parts = _parts_of(law)
    if not parts:
        return convert(law)
    images = [rebuilt(part, convert) for part in parts]
    return None if any(image is None for image in images) else type(law)(**{**law._arguments(), name: images})


def _parts_of(law: Law) -> tuple[str, tuple[Law, ...]]:
    """The constructor's argument that holds the laws, by name."""
    name = "laws" if hasattr(law, "laws") else "parts"
    return name, getattr(law, name, ())
