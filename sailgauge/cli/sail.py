"""`sailgauge circulation` and `sailgauge express`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sailgauge.cli import loft_options as shared
from sailgauge.cli.common import JUDGE, JsonFlag, PlotOption, print_json, say
from sailgauge.cli.loft_options import paragraph, show_facts, show_grid, warn_all
from sailgauge.errors import InputError
from sailgauge.report.units import Units, UnitsOption

if TYPE_CHECKING:
    from sailgauge.loft.cut import CutReview
    from sailgauge.loft.trims import Trims


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=JUDGE)(circulation)
    app.command(rich_help_panel=JUDGE)(express)


def circulation(
    source: Annotated[
        Path,
        typer.Argument(metavar="SOURCE", readable=False, help="A sheet in cm, a photo or a saved result."),
    ],
    strong: Annotated[
        Path | None,
        typer.Option(metavar="SOURCE", help="The same sail in strong-wind trim, for the flattening k."),
    ] = None,
    angle_deg: Annotated[
        str | None,
        typer.Option(
            metavar="DEG[,DEG...]", help="Angle of attack, for all sections or each; by default 20."
        ),
    ] = None,
    head_cm: Annotated[
        float | None, typer.Option(metavar="CM", help="Height of the head, for a sheet with heights.")
    ] = None,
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
    """Circulation by section, lift, and how near the loading is to the ellipse (xi, %).

    A sheet has the columns section, depth_cm, bend_cm and part_chord_cm, with section 1 at the top.

    Example: sailgauge circulation samples/sheets/finn-light.csv --strong samples/sheets/finn-strong.csv
    """
    from sailgauge.loft.sources import PhotoOptions
    from sailgauge.loft.trims import read_trims

    shared.check_plot(plot)
    options = PhotoOptions(rig, camera, view, sail, mark_m, combine)
    trims = read_trims([source, *filter(None, [strong])], options, _angles(angle_deg), head_cm)
    if plot:
        from sailgauge.report.figure import save_figure
        from sailgauge.report.sail_plots import loading_figure

        names = [Path(load.file).name for load in trims.loads]
        save_figure(loading_figure(trims.loads, names, units), plot, trims.inputs)
    if as_json:
        print_json(_trims_document(trims))
    else:
        _print_trims(trims, units)
    warn_all(trims.warnings)
    if any(all(gamma is None for gamma in load.gamma_cm) for load in trims.loads):
        raise typer.Exit(1)


def _angles(text: str | None) -> Sequence[float]:
    from sailgauge.formats.text import parse_number, quoted
    from sailgauge.formats.trim_sheet import STEEPEST_ANGLE_DEG

    typed = [] if text is None else [parse_number(part.strip().rstrip("°")) for part in text.split(",")]
    angles = [angle for angle in typed if angle is not None and 0 <= angle <= STEEPEST_ANGLE_DEG]
    if len(angles) < len(typed):
        cause = f"{quoted(text or '')} is not degrees from 0 to {STEEPEST_ANGLE_DEG:g}"
        raise InputError("--angle-deg", cause, "give one angle, or one for each section, such as 18,20,22.5")
    return angles


def _trims_document(trims: Trims) -> dict[str, Any]:
    flattening = trims.flattening
    return trims.loads[0].model_dump() | {
        "k": flattening and flattening.k,
        "k_sigma": flattening and flattening.sigma,
        "strong": flattening and trims.loads[1].model_dump(),
        "warnings": trims.warnings,
    }


def _print_trims(trims: Trims, units: str) -> None:
    from sailgauge.report.loft_tables import load_facts, load_grid

    for load, flattening in zip(trims.loads, (trims.flattening, None), strict=False):
        paragraph(f"{load.file} ({load.order})")
        if any(gamma is not None for gamma in load.gamma_cm):
            show_grid(load_grid(load, units, flattening))
        show_facts(load_facts(load, units))
        if load.reason:
            paragraph(f"Not given: {load.reason}")
        say()


def express(
    sheet: Annotated[
        Path,
        typer.Argument(metavar="SHEET", readable=False, help="Columns section, phi, pi, z and a, in mm."),
    ],
    spacing_cm: shared.SpacingOption = None,
    boat_class: Annotated[
        str | None,
        typer.Option("--class", metavar="NAME", help="Of the class table; by default the nearest in size."),
    ] = None,
    norm: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="soft-mast, laser, or a ratio a:P:Pi:Z; by default the nearer."),
    ] = None,
    reference: Annotated[
        Path | None, typer.Option(metavar="SHEET", help="The best known sail of the class.")
    ] = None,
    mast_from: Annotated[
        Path | None,
        typer.Option(metavar="SOURCE", help="Take the column a from a side photo or a saved result."),
    ] = None,
    rig: shared.RigOption = None,
    camera: shared.CameraOption = None,
    view: shared.ViewOption = None,
    mark_m: shared.MarkOption = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the faults of a sail's cut from three curves measured on the loft floor.

    The sheet has seven sections, section 1 at the foot, with offsets in mm.

    Example: sailgauge express samples/sheets/laser.csv --spacing-cm 65 --plot out/laser.png
    """
    from sailgauge.loft.cut import CutRequest, review_cut
    from sailgauge.loft.sources import PhotoOptions, load, mast_shot

    shared.check_plot(plot)
    loaded = load([mast_from], PhotoOptions(rig, camera, view, mark_m=mark_m)) if mast_from else None
    photo = mast_shot(loaded, mast_from).result if loaded and mast_from else None
    review = review_cut(CutRequest(sheet, spacing_cm, boat_class, norm, reference), photo)
    if plot:
        from sailgauge.report.cut_plot import cut_figure
        from sailgauge.report.figure import save_figure

        save_figure(cut_figure(review), plot, [sheet, reference, *(loaded.inputs if loaded else ())])
    if as_json:
        print_json(review.document())
    else:
        _print_review(review)
    warn_all([*review.warnings, *(loaded.warnings if loaded else ())])
    if review.mast_failure:
        raise typer.Exit(1)


def _print_review(review: CutReview) -> None:
    from sailgauge.report.loft_tables import cut_facts, cut_grid, finding_lines

    paragraph(f"{review.file}, in mm" + (f"; mast bend from {review.mast_from}" if review.mast_from else ""))
    show_grid(cut_grid(review))
    show_facts([*cut_facts(review), *(("Not given", reason) for reason in review.reasons)])
    say("\nFindings:" if review.findings else "\nNo findings.")
    for number, (title, detail) in enumerate(finding_lines(review), 1):
        paragraph(f"{number:2}. {title}")
        paragraph(detail, "    ")
