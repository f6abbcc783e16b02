"""A measured sail against a spec: each figure passes, fails or is undecided."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.sail.tolerance import Verdict, judge, overall
from sailgauge.errors import InputError
from sailgauge.formats.csv_out import write_csv
from sailgauge.formats.loft.spec import Limit, Spec, read_spec
from sailgauge.loft.design import design_sail
from sailgauge.loft.matching import Matching, match_stripes, twist_base, twist_from
from sailgauge.loft.shots import Shot
from sailgauge.record import Estimate, Mast, PhotoResult, Record, Stripe, stripe_numbers

_NOT_GIVEN = "the photo does not give this figure"
_OTHER_KIND = {"main": "seem to be the jib's", "jib": "it may be the mainsail"}
"""The finder's doubt, when the sail that was asked for is not the one that it sees."""
_OTHER_RIG = "contradicts the photo"
OTHER_SIZE_SHARE = 0.1
"""Lengths this far from the spec's, beyond their error, come from no fault of cutting or trim."""
OTHER_SIZE_SIGMAS = 3.0
_OF_EACH_STRIPE = (
    ("camber_pct",),
    ("draft_pct",),
    ("twist_deg", "relative_twist_deg"),
    ("chord_m",),
    ("entry10_deg", "entry_deg"),
    ("exit10_deg", "exit_deg"),
)
_OF_THE_SAIL = (("max_bend_m", "bend_m"), ("xi_pct", "xi_twisted_pct"))
"""What a reader takes a pass to cover. Any one figure of a group covers it."""


class Check(Record):
    """One figure against its limits."""

    figure: str
    stripe: int | None = None
    """By the spec's numbers; None for a figure of the whole sail."""
    eighth: int | None = None
    """For `bend_m`, how many eighths up the luff."""
    measured: Estimate | None
    target: float | None
    min: float | None
    max: float | None
    verdict: Verdict
    reason: str | None
    corrected: bool = False
    """A user placed or changed the stripe."""


class Unchecked(Record):
    """A figure that the verdict does not cover."""

    figure: str
    stripe: int | None = None
    reason: str


class Inspection(Record):
    """One sail against a spec."""

    file: str
    frame_s: float | None = None
    verdict: Verdict
    reason: str | None = None
    other_sail: str | None = None
    """What shows that the photo is of another sail than the spec's."""
    matched_by: str | None = None
    corrected_stripes: tuple[int, ...] = ()
    checks: tuple[Check, ...]
    unchecked: tuple[Unchecked, ...] = ()
    warnings: tuple[str, ...] = ()


def read_limits(path: Path) -> Spec:
    """Read a spec that has something to judge."""
    spec = read_spec(path)
    if all(limit.bounds == (None, None) for limit in spec.limits):
        cure = "give one, as in camber_pct = { target = 11, tolerance = 1 }, or use 'sailgauge compare'"
        raise InputError(path, "no figure has a tolerance, a min or a max", cure)
    return spec


@dataclass(frozen=True)
class _Reading:
    """What the photo gives of a figure that the spec lists."""

    figure: str
    limit: Limit
    measured: Estimate | None
    missing: str
    stripe: int | None = None
    eighth: int | None = None
    corrected: bool = False

    def excuse(self, view: str | None) -> str | None:
        """Why it is not judged in a photo from this view. A result of both views has None."""
        if self.limit.bounds == (None, None):
            return "the spec gives it no tolerance"
        if view and self.limit.view not in (None, view):
            return f"the spec has it checked in a {self.limit.view} photo"
        return self.missing if self.limit.optional and not self.measured else None


def _check(reading: _Reading, sigmas: float) -> Check:
    low, high = reading.limit.bounds
    verdict: Verdict = "undecided"
    reason: str | None = reading.missing
    if measured := reading.measured:
        verdict = judge(measured.value, sigmas * measured.sigma, low, high)
        side = "under the lower" if low is not None and measured.value < low else "over the upper"
        reasons = {"pass": None, "fail": f"{side} limit", "undecided": "the error bar straddles a limit"}
        reason = reasons[verdict]
    return Check(
        figure=reading.figure,
        stripe=reading.stripe,
        eighth=reading.eighth,
        measured=measured,
        target=reading.limit.target,
        min=low,
        max=high,
        verdict=verdict,
        reason=reason,
        corrected=reading.corrected,
    )


def lowest_stripe(spec: Spec, result: PhotoResult, matching: Matching) -> Stripe | None:
    """The photo's stripe that is the spec's stripe 1, from which the spec counts twist."""
    if not matching.pairs:
        return None
    listed, found = matching.pairs[0]
    if spec.numbers[0] == 1:
        return result.stripes[found] if listed == 0 else None
    numbers = stripe_numbers(result)
    return result.stripes[0] if numbers[0] == 1 and numbers[found] == spec.numbers[listed] else None


def same_layout(spec: Spec, result: PhotoResult, matching: Matching) -> bool:
    """Whether the photo has just the stripes that the spec's ξ was meant for."""
    count = spec.stripe_count or max(spec.numbers, default=len(result.stripes))
    return len(matching.pairs) == len(spec.stripe) and len(result.stripes) == count


def _found(spec: Spec, result: PhotoResult, matching: Matching) -> dict[int, Stripe]:
    """The photo's stripes, by the spec's numbers."""
    return {spec.numbers[listed]: result.stripes[index] for listed, index in matching.pairs}


def _stripe_readings(spec: Spec, result: PhotoResult, matching: Matching) -> Iterator[_Reading]:
    found = _found(spec, result, matching)
    for number, wanted in zip(spec.numbers, spec.stripe, strict=True):
        stripe, counted_from = found.get(number), wanted.relative_twist_from or 1
        bases = {
            "twist_deg": (1, lowest_stripe(spec, result, matching)),
            "relative_twist_deg": (counted_from, found.get(counted_from)),
        }
        for figure, limit in wanted.limits.items():
            measured, missing = None, "no stripe of the photo is known to be this one"
            if stripe and figure not in bases:
                measured, missing = getattr(stripe, figure), stripe.reason or _NOT_GIVEN
            elif stripe and (base := bases[figure][1]):
                measured, missing = twist_from(stripe, base), stripe.reason or base.reason or _NOT_GIVEN
            elif stripe:
                missing = f"twist counts from stripe {bases[figure][0]}, which was not found"
            yield _Reading(figure, limit, measured, missing, number, None, bool(stripe and stripe.corrected))


def _sail_readings(spec: Spec, result: PhotoResult, matching: Matching) -> Iterator[_Reading]:
    mast = result.mast or Mast()
    if spec.max_bend_m:
        yield _Reading("max_bend_m", spec.max_bend_m, mast.max_bend_m, mast.reason or _NOT_GIVEN)
    bends = dict(enumerate(mast.bend_m or (), 1))
    for eighth, limit in enumerate(spec.bend_m or (), 1):
        yield _Reading("bend_m", limit, bends.get(eighth), mast.reason or _NOT_GIVEN, eighth=eighth)
    for figure in ("xi_pct", "xi_twisted_pct"):
        xi, missing = (getattr(result.circulation, name, None) for name in (figure, "reason"))
        if xi and not same_layout(spec, result, matching):
            xi, missing = None, "ξ compares only between like stripe layouts, and these differ"
        if getattr(spec, figure):
            yield _Reading(figure, getattr(spec, figure), xi, missing or _NOT_GIVEN)


def _read(spec: Spec, result: PhotoResult) -> tuple[list[_Reading], Matching]:
    matching = match_stripes(design_sail(spec), result, spec.stripe_count)
    return [*_stripe_readings(spec, result, matching), *_sail_readings(spec, result, matching)], matching


def readings(spec: Spec, result: PhotoResult) -> dict[tuple[str, int | None, int | None], Estimate | None]:
    """What a photo gives of each of the spec's figures, by the figure's name, stripe and eighth."""
    found = [] if _obstacle(spec, result) else _read(spec, result)[0]
    return {(each.figure, each.stripe, each.eighth): each.measured for each in found}


def _obstacle(spec: Spec, result: PhotoResult) -> str | None:
    if result.status == "failed":
        return result.reason or "the photo could not be measured"
    if spec.sail and result.sail and spec.sail != result.sail:
        return f"the spec is for a {spec.sail}, and the photo shows a {result.sail}; check --sail"
    return None


def _other_size(name: str, pairs: Sequence[tuple[Estimate | None, Estimate | None]]) -> str | None:
    """Words for lengths that are all far shorter than designed, or all far longer."""
    known = [(design.value, seen) for design, seen in pairs if design and seen and design.value > 0]
    shares = [seen.value / design - 1 for design, seen in known]
    errors = [OTHER_SIZE_SIGMAS * seen.sigma / design for design, seen in known]
    for way, word in ((1, "more"), (-1, "less")):
        if known and all(
            way * share - error > OTHER_SIZE_SHARE for share, error in zip(shares, errors, strict=True)
        ):
            return f"its {name} are {abs(sum(shares)) / len(shares):.0%} {word} than the spec's"
    return None


def _other_sail(spec: Spec, result: PhotoResult, matching: Matching, verdict: Verdict) -> str | None:
    """Shape is no sign of it, since trim and age change that. Kind, size and the number of stripes are."""
    if result.status == "failed":
        return None
    if spec.sail and result.sail and spec.sail != result.sail:
        return f"it is a {result.sail}, and the spec is for a {spec.sail}"
    if spec.sail and verdict != "pass" and any(_OTHER_KIND[spec.sail] in doubt for doubt in result.doubts):
        return f"it does not look like a {spec.sail}"
    design, whole = design_sail(spec).stripes, sum(stripe.whole for stripe in result.stripes)
    pairs = [(design[listed], result.stripes[index]) for listed, index in matching.pairs]
    if len(result.stripes) == (spec.stripe_count or max(spec.numbers, default=0)):
        pairs = [
            (each, result.stripes[number - 1]) for number, each in zip(spec.numbers, design, strict=True)
        ]
    for figure, name in (("chord_m", "chords"), ("height_m", "stripes' heights")):
        if words := _other_size(name, [(getattr(ours, figure), getattr(its, figure)) for ours, its in pairs]):
            return words
    if any(_OTHER_RIG in warning for warning in result.warnings):
        return "it does not fit the lengths recorded for this one"
    if spec.stripe_count and whole > spec.stripe_count and not matching.pairs:
        return f"it has {whole} stripes, and the spec's has {spec.stripe_count}"
    return None


def _unlisted(spec: Spec, result: PhotoResult, listed: Sequence[_Reading]) -> Iterator[Unchecked]:
    """The usual figures that the spec is silent on."""
    count = spec.stripe_count or max(*spec.numbers, len(result.stripes), 0)
    bases = {1, twist_base(design_sail(spec))}
    places: list[tuple[int | None, tuple[str, ...]]] = [
        (number, group)
        for group in _OF_EACH_STRIPE
        for number in range(1, count + 1)
        if not (number in bases and "twist_deg" in group)
    ]
    for number, group in (*places, *((None, group) for group in _OF_THE_SAIL)):
        if not any(each.stripe == number and each.figure in group for each in listed):
            yield Unchecked(figure=group[0], stripe=number, reason="the spec does not hold it")


def inspect(shot: Shot, spec: Spec, sigmas: float) -> Inspection:
    """Judge every figure that the spec limits, with error bars of `sigmas` standard deviations."""
    obstacle = _obstacle(spec, shot.result)
    result = PhotoResult(file=shot.result.file, status="failed") if obstacle else shot.result
    listed, matching = _read(spec, result)
    excuses = [(each, each.excuse(result.view)) for each in listed]
    checks = [_check(each, sigmas) for each, excuse in excuses if not excuse]
    if obstacle:
        checks = [check.model_copy(update={"reason": obstacle}) for check in checks]
    excused = (Unchecked(figure=each.figure, stripe=each.stripe, reason=why) for each, why in excuses if why)
    verdict = overall(check.verdict for check in checks)
    return Inspection(
        file=result.file,
        frame_s=shot.result.frame_s,
        verdict=verdict,
        reason=obstacle or (None if checks else "this photo gives no figure that the spec has it checked on"),
        other_sail=_other_sail(spec, shot.result, matching, verdict),
        matched_by=matching.basis,
        corrected_stripes=tuple(shot.corrected),
        checks=tuple(checks),
        unchecked=(*dict.fromkeys(excused), *_unlisted(spec, result, listed)),
        warnings=(*filter(None, [matching.note]), *result.warnings),
    )


def write_checks(path: Path, inspections: Iterable[Inspection], inputs: Iterable[Path | None] = ()) -> None:
    """Every check as a row of a CSV file."""
    fields = [name for name in Check.model_fields if name != "measured"]
    rows = (
        [
            each.file,
            each.frame_s,
            each.verdict,
            *(getattr(check, name) for name in fields),
            *(getattr(check.measured, name, None) for name in ("value", "sigma")),
        ]
        for each in inspections
        for check in each.checks
    )
    write_csv(path, ["file", "frame_s", "sail_verdict", *fields, "value", "sigma"], rows, inputs)
