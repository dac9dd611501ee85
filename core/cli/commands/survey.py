"""What it is worth to know the providers of only some clients."""

import argparse
from dataclasses import asdict

import pandas as pd

from ...base import limits
from ...studies.partial.design import SurveyDesign
from ...studies.partial.findings import findings
from ...studies.partial.results import WAYS, Survey
from ...studies.partial.survey import run_survey
from ...workspace import settings
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `survey`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    options.add_group(parser, "survey", SurveyDesign)
    inputs.add_rules(parser)
    output.add_output(parser, "the shares captured")


def run(arguments: argparse.Namespace) -> None:
    """Print the share of the gain that is captured as more clients answer, and write it if asked."""
    given = inputs.gather(arguments)
    design = settings.pick(SurveyDesign, given.values)
    survey = run_survey(given.market(), given.rules(), design, limits.configured(limits.LOCAL))
    rulebook = survey.truth.rulebook
    notes = [*given.notes, *rulebook.market_notes, *rulebook.notes, *survey.notes]
    if arguments.output:
        output.write_table(arguments.output, survey.table(), "Survey")
    output.print_notes(notes)
    if arguments.json:
        output.print_json(_as_json(survey) | {"notes": notes})
        return
    print(survey.summary(), *(f"{finding.title}. {finding.detail}" for finding in findings(survey)), sep="\n")
    if survey.truth.has_gain:
        output.print_table(_as_text(survey))


def _as_json(survey: Survey) -> dict[str, object]:
    return {
        "summary": survey.summary(),
        "gain": survey.gain,
        "worth": survey.worth,
        "counts_only": survey.counts_only,
        "four_fifths": {way: survey.answers_needed(way) for way in WAYS},
        "draws": survey.draws,
        "points": [asdict(point) for point in survey.points],
    }


def _as_text(survey: Survey) -> pd.DataFrame:
    rows = [
        (f"{point.known:.0%}", f"{point.answers:,}", point.as_given.in_words(), point.filled_in.in_words())
        for point in survey.points
    ]
    return pd.DataFrame(rows, columns=["known", "answers", "as given", "filled in"])
