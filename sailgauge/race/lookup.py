"""Boats and fleets, by whatever the user calls them."""

import difflib
import re
from collections.abc import Callable, Sequence

from analysis.race.series import Entry, Fleet
from sailgauge.errors import InputError
from sailgauge.formats.table import heading_key
from sailgauge.formats.text import quoted

_MOST_LISTED = 8


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:_MOST_LISTED])) + (", ..." if len(names) > _MOST_LISTED else "")


def _labels(entry: Entry) -> list[str]:
    return [label for label in (entry.name, entry.sail, entry.boat, entry.helm) if label]


def _words(text: str) -> set[str]:
    return set(map(heading_key, re.findall(r"\d+|[^\W\d_]+", text)))


def choose_fleets(fleets: Sequence[Fleet], wanted: str | None) -> list[Fleet]:
    """All the fleets, or the one with this name, or those with these words in their names."""
    if wanted is None:
        return list(fleets)
    chosen = [fleet for fleet in fleets if fleet.name.casefold() == wanted.casefold()]
    chosen = chosen or [fleet for fleet in fleets if _words(wanted) <= _words(fleet.name)]
    if not chosen:
        names = [fleet.name for fleet in fleets]
        raise InputError("--fleet", f"no fleet is called {quoted(wanted)}", f"choose from {_listed(names)}")
    return chosen


def matching_boats(fleets: Sequence[Fleet], wanted: str) -> list[Entry]:
    """The boats with this sail number, name or helm; failing that, with these whole words in one of them."""
    key, words = heading_key(wanted), _words(wanted)
    tests: tuple[Callable[[str], bool], ...] = (
        lambda label: label == wanted,
        lambda label: bool(key) and heading_key(label) == key,
        lambda label: bool(words) and words <= _words(label),
    )
    entries = [entry for fleet in fleets for entry in fleet.entries]
    found = ([entry for entry in entries if any(map(test, _labels(entry)))] for test in tests)
    return next(filter(None, found), [])


def find_boat(fleets: Sequence[Fleet], wanted: str, option: str) -> list[Entry | None]:
    """The boat meant in each fleet, None where she is not entered. She must be in one, and twice in none."""
    matches = {id(entry) for entry in matching_boats(fleets, wanted)}
    if not matches:
        labels = [label for fleet in fleets for entry in fleet.entries for label in _labels(entry)]
        nearest = difflib.get_close_matches(wanted[:100], labels, n=1)
        cure = f"did you mean {quoted(nearest[0])}?" if nearest else "give a sail number, a boat or a helm"
        where = f" in {quoted(fleets[0].name)}" if len(fleets) == 1 else ""
        raise InputError(option, f"no boat{where} is called {quoted(wanted)}", cure)
    by_fleet = [[entry for entry in fleet.entries if id(entry) in matches] for fleet in fleets]
    for entries in by_fleet:
        if len(entries) > 1:
            cause = f"{quoted(wanted)} could be {_listed([entry.name for entry in entries])}"
            raise InputError(option, cause, "give one of these in full")
    return [entries[0] if entries else None for entries in by_fleet]


def only_fleet(fleets: Sequence[Fleet], boats: Sequence[str]) -> Fleet:
    """The fleet that has the first of these boats, and more of the others than any other fleet has."""
    ours = [
        fleet for fleet, entry in zip(fleets, find_boat(fleets, boats[0], "--boat"), strict=True) if entry
    ]
    counts = [sum(bool(matching_boats([fleet], boat)) for boat in boats) for fleet in ours]
    best = [fleet for fleet, count in zip(ours, counts, strict=True) if count == max(counts)]
    if len(best) > 1:
        cause = f"{quoted(boats[0])} is scored in {_listed([fleet.name for fleet in best])}"
        raise InputError("--boat", cause, "choose one with --fleet")
    return best[0]


def split_names(fleets: Sequence[Fleet], lists: Sequence[str]) -> list[str]:
    """The boats in lists separated by commas, where a name such as "Smith, Ann" stays whole."""
    labels = {label.casefold() for fleet in fleets for entry in fleet.entries for label in _labels(entry)}
    parts = (part for text in lists for part in ([text] if text.casefold() in labels else text.split(",")))
    return [part.strip() for part in parts if part.strip()]
