"""What every command has in common."""

import re


def test_the_version_goes_to_standard_output(gridwave):
    assert re.fullmatch(r"gridwave \d+\.\d+\.\d+\n", gridwave("--version").stdout)


def test_a_usage_error_exits_2_and_points_to_the_help(gridwave):
    assert "gridwave [OPTIONS] SUBCOMMAND" in gridwave(status=2).stderr
    assert "See 'gridwave --help'" in gridwave("simulate", status=2).stderr


def test_a_failed_write_to_standard_output_exits_4(gridwave):
    with open("/dev/full", "w") as full:
        assert "standard output" in gridwave("--help", stdout=full, status=4).stderr
