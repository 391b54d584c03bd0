"""OEIS entries, from the service's replies in any of their shapes."""

import json
import re
from dataclasses import dataclass
from typing import Any

from pfetool.algebra.scalars import integer

PUBLIC_URL = "https://oeis.org"


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    terms: tuple[int, ...]
    #: The index of the first term. The dump does not have it.
    offset: int | None
    #: "service", "cache", "stale cache", "dump" or "catalogue".
    source: str
    formulas: tuple[str, ...] = ()
    keywords: tuple[str, ...] = ()


def id_of(number: int) -> str:
    return f"A{number:06d}"


def split_terms(data: str) -> list[int]:
    """Read comma-separated integers of any length."""
    fields = data.strip(", \n").split(",") if data.strip(", \n") else []
    return list(map(int if len(data) < 4000 else lambda field: integer(field.strip()), fields))


def _entry(record: Any, source: str) -> Entry:
    if (
        not isinstance(record, dict)
        or type(record.get("number")) is not int
        or not isinstance(record.get("data", ""), str)
    ):
        raise ValueError("not an OEIS record")
    offset = re.match(r"\s*(-?\d+)", str(record.get("offset", "")))
    formulas = record.get("formula") or []
    return Entry(
        id_of(record["number"]),
        str(record.get("name", "")),
        tuple(split_terms(record.get("data", ""))),
        int(offset[1]) if offset else None,
        source,
        tuple(map(str, formulas if isinstance(formulas, list) else [formulas])),
        tuple(filter(None, str(record.get("keyword", "")).split(","))),
    )


def from_json(body: str, source: str) -> list[Entry]:
    """Read one bare record, a bare list, the envelope used until 2024, or null. Anything else is a ValueError."""
    reply = json.loads(body)
    if isinstance(reply, dict) and "results" in reply:
        reply = reply["results"]
    return (
        [] if reply is None else [_entry(record, source) for record in (reply if isinstance(reply, list) else [reply])]
    )


def too_many(body: str) -> bool:
    """Read a fmt=text reply, which tells no hits from too many. Anything else is a ValueError."""
    verdict = re.search(r"^(?:(No results)|Too many results|Showing \d+-\d+ of \d+)", body, re.MULTILINE)
    if verdict is None:
        raise ValueError("not a search reply")
    return not verdict[1]
