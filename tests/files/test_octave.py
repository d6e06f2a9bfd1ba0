"""The chapter's MATLAB script in real Octave, between the two commands that the chapter gives."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import twdm
from twdm.cli import main
from twdm.figures.mine import my_scheme

pytestmark = pytest.mark.octave

SCRIPT = Path(__file__).parents[2] / "book" / "mine.m"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def octave(*words):
    assert shutil.which("octave-cli"), "this test needs GNU Octave: apt-get install octave"
    return subprocess.run(["octave-cli", "--norc", *words], capture_output=True, text=True, check=True).stdout


def command(*words):
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(
    "keys", [{}, {"rician_k_db": 3, "antennas_alice": 5, "antennas_eve": 3, "ris_elements": 60, "trials": 1}]
)
def test_twdm_gives_the_script_s_design_the_score_that_the_script_computes(keys):
    command("channels", *(f"--set={key}={value}" for key, value in keys.items()), "--out", "legs.mat")
    printed = float(octave(SCRIPT).split()[-1])
    score = json.loads(command("evaluate", "--channels", "legs.mat", "--design", "design.mat", "--json"))[
        "ssr"
    ]
    assert printed > 10
    assert score == pytest.approx(printed, abs=1e-6)
    assert twdm.compare(twdm.Scenario(**keys), {"": my_scheme})["ssr"].item() == pytest.approx(
        printed, abs=1e-6
    )


def test_octave_finds_draws_last_and_a_comparison_by_its_axes():
    scenario = twdm.Scenario(rician_k_db=0, trials=3)
    legs = twdm.Channels.of(scenario, range(3))
    legs.save("legs.mat")
    grid = twdm.compare(scenario, {"Max-SV": "max-sv", "Mine": my_scheme}, power_dbm=[10, 20, 30])
    twdm.export.write(grid, "grid.mat")
    picks = "imag(ris1_bob(2, 70, 3)), ssr(strcmp(scheme, 'Mine'), power_dbm == 30)"
    printed = octave("--eval", f"load legs.mat; load grid.mat; printf('%.17g ', {picks})")
    assert np.array_equal(np.array(printed.split(), float), [legs.ris1_bob[2, 1, 69].imag, grid["ssr"][1, 2]])


@pytest.mark.parametrize("option", ["", "-binary", "-zip", "-hdf5"])
def test_each_of_octave_s_own_formats_is_refused_with_the_cure(option):
    octave("--eval", f"alice_bob = 1; save {option} legs.mat")
    with pytest.raises(ValueError, match=r"save.*'-v7'"):
        twdm.Channels.load("legs.mat")
