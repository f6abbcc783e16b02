"""`sailgauge compare`, `spec`, `qa` and `export`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sailgauge.cli import loft_options as shared
from sailgauge.cli.common import JUDGE, JsonFlag, PlotOption, print_json, say
from sailgauge.cli.loft_options import paragraph, show_grid, warn_all
from sailgauge.errors import InputError
from sailgauge.report.units import Units, UnitsOption

if TYPE_CHECKING:
    from sailgauge.loft.compare import Comparison
    from sailgauge.loft.qa import Inspection

_SAIL_OR_SPEC = "A photo, a saved result, or a spec of design figures."
_MOST_IN_FULL = 3
"""Of more sails than this, `qa` prints only the figures that do not pass."""

OneSail = Annotated[
    Path,
    typer.Argument(metavar="SOURCE", readable=False, help="A photo, a saved result, or a folder to combine."),
]


def register(app: typer.Typer) -> None:
    from sailgauge.cli.report import report

    for command in (compare, spec, qa, report, export):
        app.command(rich_help_panel=JUDGE)(command)


def compare(
    first: Annotated[Path, typer.Argument(metavar="FIRST", readable=False, help=_SAIL_OR_SPEC)],
    second: Annotated[Path, typer.Argument(metavar="SECOND", readable=False, help=_SAIL_OR_SPEC)],
    pairs: Annotated[
        str | None, typer.Option(metavar="N:N,...", help="Which stripes belong together, such as 1:1,3:2.")
    ] = None,
    sigmas: shared.SigmasOption = shared.DEFAULT_SIGMAS,
    rig: shared.RigOption = None,
    camera: shared.CameraOption = None,
    view: shared.ViewOption = None,
    sail: shared.SailOption = None,
    mark_m: shared.MarkOption = None,
    combine: shared.CombineFlag = False,
    plot: PlotOption = None,
    units: UnitsOption = Units.METRIC,
    as_json: JsonFlag = False,
) -> None:
    """Compare two sails, trims or dates, or a sail with its design, stripe by stripe.

    Each difference is the second less the first: in points of % for camber and draft, degrees or metres.

    Example: sailgauge compare samples/spec.toml samples/photos/foot.jpg --rig samples/photos/rig.toml
    """
    from sailgauge.loft.compare import compare_sides, read_side
    from sailgauge.loft.sources import PhotoOptions

    shared.require_sigmas(sigmas)
    shared.check_plot(plot)
    options = PhotoOptions(rig, camera, view, sail, mark_m, combine)
    sides = read_side(first, options), read_side(second, options)
    comparison = compare_sides(*sides, sigmas, pairs)
    if plot:
        from sailgauge.report.figure import save_figure
        from sailgauge.report.sail_plots import comparison_figure

        figure = comparison_figure(comparison, [side.result for side in sides], units)
        save_figure(figure, plot, [*sides[0].inputs, *sides[1].inputs])
    if as_json:
        print_json(comparison.model_dump())
    else:
        _print_comparison(comparison, units)
    warn_all(comparison.warnings)
    if not comparison.compared:
        raise typer.Exit(1)


def _print_comparison(comparison: Comparison, units: str) -> None:
    from sailgauge.report.loft_tables import comparison_grid

    shared.show_facts([("First", comparison.first), ("Second", comparison.second)])
    show_grid(comparison_grid(comparison, units))
    for side, numbers in (("first", comparison.unmatched_first), ("second", comparison.unmatched_second)):
        if numbers:
            paragraph(f"Only in the {side}: stripe {', '.join(map(str, numbers))}")
    if compared := comparison.compared:
        beyond = sum(bool(each.significant) for each in compared)
        paragraph(
            f"{beyond} of {len(compared)} differences exceed {comparison.sigmas:g} standard deviations."
        )
    else:
        paragraph("No figure could be compared.")


def spec(
    source: OneSail,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The new spec. Without it, print the text.")
    ] = None,
    tolerance: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIGURE=N", help="In the figure's unit, such as camber_pct=0.5. May be repeated."
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What the spec is called in reports.")
    ] = None,
    rig: shared.RigOption = None,
    camera: shared.CameraOption = None,
    view: shared.ViewOption = None,
    sail: shared.SailOption = None,
    mark_m: shared.MarkOption = None,
    combine: shared.CombineFlag = False,
    jobs: shared.JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Make a spec for `qa` from a known good sail, with targets and tolerances in %, degrees and metres.

    Example: sailgauge spec samples/photos/foot.jpg --rig samples/photos/rig.toml --tolerance camber_pct=0.5
    """
    from sailgauge.formats.atomic import write_text
    from sailgauge.formats.spec import spec_text
    from sailgauge.loft.design import chosen_tolerances, spec_from_sail
    from sailgauge.loft.sources import PhotoOptions, load, only_shot

    chosen = chosen_tolerances(tolerance or ())
    if out and os.path.lexists(out):
        raise InputError(out, "this exists already", "choose another file name, or delete it first")
    loaded = load([source], PhotoOptions(rig, camera, view, sail, mark_m, combine, jobs))
    result = only_shot(loaded, source).result
    made, notes = spec_from_sail(result, name or result.rig_name, chosen)
    text = made and spec_text(made)
    reason = None if made else result.reason or "it gives no figure that is sure enough for a target"
    if out and text:
        write_text(out, text)
    warnings = [*loaded.warnings, *result.warnings, *notes]
    if as_json:
        print_json({"file": text and out, "text": text, "reason": reason, "warnings": warnings})
    elif text:
        say(f"Wrote {out}. Edit its tolerances, then run: sailgauge qa PHOTOS --spec {out}" if out else text)
    warn_all(warnings)
    if reason:
        shared.fail(f"{source}: no spec was made: {reason}")


def qa(
    paths: shared.SailPaths,
    spec: Annotated[Path, typer.Option(metavar="FILE", help="Targets and tolerances (TOML).")],
    sigmas: shared.SigmasOption = shared.DEFAULT_SIGMAS,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every check to this CSV file.")
    ] = None,
    rig: shared.RigOption = None,
    camera: shared.CameraOption = None,
    view: shared.ViewOption = None,
    sail: shared.SailOption = None,
    mark_m: shared.MarkOption = None,
    combine: shared.CombineFlag = False,
    jobs: shared.JobsOption = None,
    units: UnitsOption = Units.METRIC,
    as_json: JsonFlag = False,
) -> None:
    """Check sails against a spec in %, degrees and metres: each figure passes, fails or is undecided.

    The exit status is 0 only if every sail passes.

    Example: sailgauge qa samples/photos --rig samples/photos/rig.toml --combine --spec samples/spec.toml
    """
    from analysis.sail.tolerance import overall
    from sailgauge.loft.qa import inspect, read_limits, write_checks
    from sailgauge.loft.sources import PhotoOptions, load

    shared.require_sigmas(sigmas)
    if out and out.suffix.lower() != ".csv":
        raise InputError(out, "qa writes CSV", "end the name in .csv, or use 'sailgauge report --spec'")
    limits = read_limits(spec)
    loaded = load(paths, PhotoOptions(rig, camera, view, sail, mark_m, combine, jobs).for_spec(limits))
    inspections = [inspect(shot, limits, sigmas) for shot in loaded.shots]
    verdict = overall(each.verdict for each in inspections)
    if out:
        write_checks(out, inspections, [spec, *loaded.inputs])
    if as_json:
        about = {"spec": spec, "name": limits.name, "sigmas": sigmas, "warnings": loaded.warnings}
        print_json({"verdict": verdict, **about, "sails": [each.model_dump() for each in inspections]})
    else:
        _print_inspections(inspections, units)
    warn_all(loaded.warnings)
    if verdict != "pass":
        raise typer.Exit(1)


def _print_inspections(inspections: Sequence[Inspection], units: str) -> None:
    from sailgauge.report.labels import corrected_note
    from sailgauge.report.loft_tables import check_grid, check_reasons, tally

    for each in inspections:
        name = each.file if each.frame_s is None else f"{each.file} at {each.frame_s:.1f} s"
        paragraph(f"{name}: {each.verdict.upper()} ({tally(check.verdict for check in each.checks)})")
        if not each.reason:
            brief = len(inspections) > _MOST_IN_FULL
            show_grid(check_grid((c for c in each.checks if not brief or c.verdict != "pass"), units))
        warnings = (f"Warning: {warning}" for warning in each.warnings)
        for note in (*check_reasons(each.checks), *corrected_note(each.corrected_stripes), *warnings):
            paragraph(note, "  ")
    if len(inspections) > 1:
        say(f"\n{len(inspections)} sails: {tally(each.verdict for each in inspections)}")


def export(
    source: OneSail,
    out: Annotated[list[Path], typer.Option(metavar="FILE", help="A .csv or a .dxf file. May be repeated.")],
    rig: shared.RigOption = None,
    camera: shared.CameraOption = None,
    view: shared.ViewOption = None,
    sail: shared.SailOption = None,
    mark_m: shared.MarkOption = None,
    combine: shared.CombineFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Export the measured stripes in 3D for a sail design program: metres, x aft, y to leeward, z up.

    Example: sailgauge export samples/photos/foot.jpg --rig samples/photos/rig.toml --out out/stripes.dxf
    """
    from sailgauge.formats.stripes_3d import require_export_name, write_stripes_3d
    from sailgauge.loft.sources import PhotoOptions, load, only_shot

    for path in out:
        require_export_name(path)
    loaded = load([source], PhotoOptions(rig, camera, view, sail, mark_m, combine))
    shot = only_shot(loaded, source)
    curves, left_out = shot.curves_m()
    for path in out if curves else ():
        write_stripes_3d(path, curves, loaded.inputs)
    warnings = [*loaded.warnings, *shot.result.warnings, *(left_out if curves else ())]
    reason = None if curves else shot.result.reason or next(iter(left_out), "no stripe was found")
    if as_json:
        print_json(
            {"files": out if curves else [], "stripes": list(curves), "reason": reason, "warnings": warnings}
        )
    elif curves:
        say(f"Wrote stripe {', '.join(map(str, curves))} to {' and '.join(map(str, out))}")
    warn_all(warnings)
    if reason:
        shared.fail(f"{source}: nothing was exported: {reason}")
