"""``twdm evaluate``"""

import dataclasses
import json
import math

import click

import twdm
from twdm.cli.console import note, reporting_errors, say
from twdm.cli.settings import read_changes, read_scenario, set_option
from twdm.inputs.errors import located
from twdm.runner import forecast
from twdm.runner.progress import showing_progress

JSON_FORMAT_VERSION = 1

_RATE = "bit/s/Hz"
_LINES = {
    "ssr": f"{_RATE}  secrecy sum rate",
    "ssr_stderr": f"{_RATE}  its standard error over the random phases",
    "rate_alice": f"{_RATE}  received by Alice",
    "rate_bob": f"{_RATE}  received by Bob",
    "rate_eve": f"{_RATE}  leaked to Eve",
    "beta_alice": "          share of Alice's power in her message",
    "beta_bob": "          share of Bob's power in his message",
}


@click.command(short_help="Print the rates of one scenario.")
@click.argument("file", required=False)
@set_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON: the result's fields, and the scenario.")
def evaluate(file: str | None, assignments: tuple[str, ...], as_json: bool) -> None:
    """Print the rates of one scenario.

    FILE is a parameter file, or the name of a shipped set such as paper. Without it the defaults apply.

    \b
    Example:
      twdm evaluate --set ris_elements=500 --set power_allocation=hicf
    """
    with reporting_errors():
        scenario = read_scenario(file, read_changes(assignments))
        if long := forecast.of_sweep("this scenario", scenario, {}):
            note(long)
        with located(file or ""), showing_progress("scenario"):
            result = dataclasses.asdict(twdm.evaluate(scenario))
        if as_json:
            # One trial has no standard error, and JSON has no NaN.
            fields = {name: None if math.isnan(value) else value for name, value in result.items()}
            content = {"format_version": JSON_FORMAT_VERSION, **fields, "scenario": scenario.model_dump()}
            say(json.dumps(content, indent=2))
            return
        for name, meaning in _LINES.items():
            if name != "ssr_stderr" or scenario.phases == "random":
                say(f"{name:<11}{result[name]:>9.4f} {meaning}")
