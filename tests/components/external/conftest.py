"""Cases around the libraries of this folder."""

import h5py
import pytest
import yaml


@pytest.fixture
def counter(compiled, tmp_path):
    """Writes a case whose `ctl` is counter.c, built with `flags`, and returns its path."""

    def write(*flags, library=None, **sections):
        ctl = {
            "type": "external_controller",
            "library": str(library or compiled("counter.c", *flags)),
            "inputs": {"u": 1},
        }
        case = {
            "format": 1,
            "simulation": {"step": "50 us", "stop": "20 ms"},
            "components": {
                "grid": {"type": "source", "bus": "pcc"},
                "load": {"type": "load", "bus": "pcc", "p": 1},
                "ctl": ctl,
            },
            "record": {"signals": ["ctl.*", "pcc.va", "pcc.v"]},
        }
        path = tmp_path / "case.yaml"
        path.write_text(yaml.safe_dump(case | sections, sort_keys=False))
        return path

    return write


@pytest.fixture
def stored(tmp_path):
    """The attributes, the time and the events' texts of a result in `tmp_path`."""

    def read(name):
        with h5py.File(tmp_path / name) as file:
            return dict(file.attrs), file["time"][:], list(file["events/text"].asstr())

    return read
